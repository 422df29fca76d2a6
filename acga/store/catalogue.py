"""A folder's configurations as `acga results` lists, selects and names them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from acga.errors import AcgaError
from acga.store.dropped import read_drops
from acga.store.labels import (
    BUDGET,
    SUPERSEDED,
    Defaults,
    as_typed,
    configuration_labels,
    stored_settings,
)
from acga.store.names import read_names, write_names
from acga.store.schema import KEY, REPLICATIONS, row_tuples
from acga.store.store import Store, distinct_rows
from acga.store.versions import superseded_configurations
from acga.text import listed, visible

_MAX_NAME = 100  # characters
# Names head columns of the report's tables, beside these.
_HEADINGS = {*REPLICATIONS.names, "configuration", "group", "instances", "jobs", "target_gap"}


@dataclass(frozen=True)
class Listed:
    id: str
    label: str  # made from its settings, whether or not it has a name
    name: str | None
    runs: int
    instances: int = 0

    def __str__(self) -> str:
        return f"{self.name or self.label} ({self.id})"


def stored_configurations(store: Store, defaults: Defaults) -> list[Listed]:
    """Sorted by label. Those that a sweep asked for are included, even if they have no run."""
    settings, records = stored_settings(store, defaults), store.records()
    labels = {one.config_id: as_typed(one.requested.get("algo")) for one in records}
    labels |= configuration_labels(settings, defaults)
    for config_id in superseded_configurations(settings, records):
        labels[config_id] += SUPERSEDED
    keys = distinct_rows(store.replications(KEY))
    runs = Counter(keys["config_id"].to_pylist())
    cells = set(row_tuples(keys, ("config_id", "instance_id")))
    instances, names = Counter(config_id for config_id, _ in cells), read_names(store.folder)
    return [
        Listed(key, labels[key], names.get(key), runs[key], instances[key])
        for key in sorted(labels, key=lambda key: (labels[key], key))
    ]


def dropped_configurations(store: Store) -> list[Listed]:
    names, drops = read_names(store.folder), read_drops(store.folder)
    return [Listed(key, one.label, names.get(key), one.runs) for key, one in drops.items()]


def select(selector: str, among: Sequence[Listed], kind: str = "configuration") -> Listed:
    """The only one that has this id, name or label, or else whose id starts so."""
    text = " ".join(selector.split())
    start = text.removeprefix("#")  # as the report writes an id
    found = [one for one in among if text in (one.id, one.name, " ".join(one.label.split()))]
    found = found or [one for one in among if one.label == text + SUPERSEDED]
    found = found or [one for one in among if re.sub(r"@[0-9a-f]{8}", "", one.label) == text]
    found = found or [one for one in among if start and one.id.startswith(start)]
    if not found:
        known = listed(map(str, among)) or "none"
        raise AcgaError(f"No {kind} has the id, name or label {selector!r}. There are: {known}.")
    if len(found) > 1:
        raise AcgaError(f"{selector!r} fits {listed(map(str, found))}. Give one whole id.")
    return found[0]


def rename(store: Store, chosen: Listed, name: str, defaults: Defaults) -> str:
    """Hold the lock. An empty name removes the present one. Returns the name as it is stored."""
    name = " ".join(name.split())
    if len(name) > _MAX_NAME:
        raise AcgaError(f"A name has at most {_MAX_NAME} characters, and this has {len(name):,}.")
    if visible(name) != name:
        raise AcgaError(f"The name {name!r} has a character that cannot be shown.")
    if name in _HEADINGS:
        raise AcgaError(f"{name!r} is a column of the report's tables. Choose another name.")
    names = read_names(store.folder)
    names.pop(chosen.id, None)
    if name:
        # The report leaves the budget out of a label where it compares each budget on its own.
        short = configuration_labels(stored_settings(store, defaults), defaults, ignore=BUDGET)
        for other in *stored_configurations(store, defaults), *dropped_configurations(store):
            taken = [other.id, other.name, other.label]
            if not other.name and short.get(other.id) != short.get(chosen.id):
                taken.append(short.get(other.id))
            if other.id != chosen.id and name in taken:
                raise AcgaError(f"{name!r} already stands for {other}. Choose another name.")
        names[chosen.id] = name
    write_names(store.folder, names)
    return name
