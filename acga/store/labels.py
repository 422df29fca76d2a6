"""The labels of configurations, as the report, MLflow and the closing table all show them."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from acga.store.names import read_names
from acga.store.records import RunRecord
from acga.store.schema import PARAMETER_KEYS, configuration_values, is_imported, row_tuples
from acga.store.store import Store, distinct_rows
from acga.store.versions import superseded_configurations
from acga.text import camel_case, visible

BUDGET = ("evaluations", "time_limit", "stop_at", "clock")
VERSION = "search_version"
SUPERSEDED = " (superseded)"  # ends the label of what ran with an earlier version of its code
SETTINGS_COLUMNS = ("config_id", "parameters", VERSION)

Settings = Mapping[str, Any]  # by parameter name
Defaults = Mapping[str, Settings]  # by built-in algorithm


def built_in_defaults() -> Defaults:
    """Callers pass these on as data, so that the tracking process need not load numba."""
    from acga.algorithms.configuration import ALGORITHMS, default_parameters

    return {algo: default_parameters(algo) for algo in ALGORITHMS}


def command_keys(defaults: Defaults) -> dict[str, str]:
    """The command line's key for each built-in setting. The user's own keep their names."""
    parameters = (name for own in defaults.values() for name in own)
    return {name: camel_case(name) for name in (*PARAMETER_KEYS, *parameters, *BUDGET, VERSION)}


def configuration_settings(rows: Iterable[Sequence], defaults: Defaults) -> dict[str, Settings]:
    """The settings of each `config_id`, from distinct rows of the `SETTINGS_COLUMNS`."""
    settings: dict[str, Any] = {}
    for config_id, parameters, version in rows:
        stored = configuration_values(json.loads(parameters))
        if version is not None and not math.isnan(version):
            stored[VERSION] = int(version)
        # Rows that were stored before a parameter existed lack it, and ran with its default.
        settings.setdefault(config_id, dict(defaults.get(stored["algo"], {}))).update(stored)
    return settings


def stored_settings(store: Store, defaults: Defaults) -> dict[str, Settings]:
    """The settings of each configuration that has rows, in the order of their first rows."""
    rows = distinct_rows(store.replications(SETTINGS_COLUMNS))
    return configuration_settings(row_tuples(rows, SETTINGS_COLUMNS), defaults)


def setting_names(settings: Iterable[Settings]) -> list[str]:
    """The paper's parameters in its order, the others by name, then the budget and the version."""
    first = [name for name in PARAMETER_KEYS if name not in BUDGET]
    others = {name for own in settings for name in own} - {*first, *BUDGET, VERSION}
    return [*first, *sorted(others), *BUDGET, VERSION]


def configuration_labels(
    settings: Mapping[str, Settings],
    defaults: Defaults,
    ignore: Collection[str] = (),
    names: Mapping[str, str] | None = None,
) -> dict[str, str]:
    """The algorithm and the settings that tell it from the others, as in "acga startingGen=200".

    Labels are equal where only the settings in `ignore` differ. One of the `names`, which are by
    `config_id`, takes the place of a label.
    """
    computed = {
        config_id: {
            name: as_typed(value)
            for name, value in own.items()
            if value is not None and name not in ignore
        }
        for config_id, own in settings.items()
        if not is_imported(own)
    }
    by_algo = defaultdict(list)
    for items in {frozenset(own.items()) for own in computed.values()}:
        by_algo[dict(items)["algo"]].append(dict(items))
    varying = [name for name in setting_names(computed.values()) if _varies(name, by_algo)]
    implied = {
        algo: _implied_settings(same, defaults.get(algo, {})) for algo, same in by_algo.items()
    }
    keys = command_keys(defaults)

    labels = {config_id: visible(own["algo"]) for config_id, own in settings.items()}
    for config_id, own in computed.items():
        for name in varying:
            if name in own and (name, own[name]) not in implied[own["algo"]]:
                labels[config_id] += _word(keys.get(name, name), own[name])
    return labels | {key: visible(name) for key, name in (names or {}).items() if key in labels}


def _varies(name: str, by_algo: Mapping[str, Sequence[Settings]]) -> bool:
    """A missing value counts as a difference only in the budget, or within one algorithm."""
    values = [{own.get(name) for own in same} for same in by_algo.values()]
    overall = set().union(*values)
    if name not in BUDGET:
        overall.discard(None)
    return len(overall) > 1 or any(len(own) > 1 for own in values)


def _implied_settings(same_algo: Sequence[Settings], defaults: Settings) -> set[tuple[str, str]]:
    """Settings that the algorithm's name implies: its only version, or a default that most use."""
    uses = Counter(item for own in same_algo for item in own.items())
    usual = {(name, as_typed(value)) for name, value in defaults.items()}
    return {
        (name, value)
        for (name, value), count in uses.items()
        if ((name, value) in usual and 2 * count > len(same_algo))
        or (name in ("algo", VERSION) and count == len(same_algo))
    }


def record_labels(store: Store, records: Sequence[RunRecord], defaults: Defaults) -> dict[str, str]:
    """A distinct label for each record's id.

    It is the label that the record's configuration has among all those of the folder. Where the
    records differ in their seeds or instances, it names those too, as in "acga seed=1".
    """
    settings = stored_settings(store, defaults)
    by_config = configuration_labels(settings, defaults, names=read_names(store.folder))
    for config_id in superseded_configurations(settings, store.records()):
        by_config[config_id] += SUPERSEDED
    keys = command_keys(defaults)

    labels, others = {}, {}
    for record in records:
        own = record_settings(record)
        # A record may have no rows yet.
        labels[record.id] = by_config.get(record.config_id, own.get("algo", record.config_id))
        named = {"algo", *(keys.get(name, name) for name in settings.get(record.config_id, ()))}
        if not record.is_imported:
            others[record.id] = {key: value for key, value in own.items() if key not in named}
    # A parameter that the algorithm ignores is named only to tell equal labels apart.
    by_label = defaultdict(list)
    for record_id, own in others.items():
        by_label[labels[record_id]].append(own)
    differing = {label: _differing_keys(same) for label, same in by_label.items()}
    always_named = _differing_keys(list(others.values())) - set(keys.values())
    for record_id, own in others.items():
        shown = always_named | differing[labels[record_id]]
        labels[record_id] += "".join(
            _word(key, value) for key, value in own.items() if key in shown and value != "null"
        )
    # Two records can have equal settings, if an instance file changed in between.
    uses = Counter(labels.values())
    return {
        record_id: f"{label} #{record_id[:6]}" if uses[label] > 1 else label
        for record_id, label in labels.items()
    }


def _differing_keys(settings: Sequence[Settings]) -> set[str]:
    keys = {key for own in settings for key in own}
    return {key for key in keys if len({own.get(key, "null") for own in settings}) > 1}


def record_settings(record: RunRecord) -> dict[str, str]:
    """The Hydra job's settings, defaults included, spelled as on the command line."""
    seed = {} if record.is_imported else {"seed": record.sweep_seed}
    settings = {**record.defaults, **record.requested, **seed}
    return {key: as_typed(value) for key, value in settings.items()}


def _word(key: str, value: str) -> str:
    """Cuts the middle out of a long value, because paths tend to differ at their end."""
    return f" {key}={value}" if len(value) <= 63 else f" {key}={value[:20]}...{value[-40:]}"


def as_typed(value: object) -> str:
    """A value as it is typed on the command line."""
    if isinstance(value, list | tuple):
        return f"[{','.join(map(as_typed, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{without_float_noise(value):.15g}"
    return "null" if value is None else visible(str(value))


def without_float_noise(value: float) -> float:
    """0.3 for 0.30000000000000004, which Hydra's `range` yields and older rows hold."""
    rounded = float(f"{value:.12g}")
    return rounded if math.isclose(rounded, value, rel_tol=1e-14) else value
