"""Finds the instances that a table names, in the output folder or in a chosen suite."""

import glob
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from acga.analysis.results import instances_of
from acga.datasets import Suite, load_suite
from acga.datasets.source import folded, some_of, suggestion
from acga.datasets.suites import SUITES
from acga.errors import AcgaError
from acga.importing.table import Entry
from acga.problems import Instance
from acga.shop_options import OPTIONS
from acga.store import Store

_COLUMNS = (
    *("instance", "instance_id", "n_jobs", "weights", "parameters"),
    *("reference", "reference_proven", "objective"),
)
_FILE_ENDING = re.compile(r"\.(csv|tsv|txt|dat|xlsx|xlsm|xls|ods|jsonl?)$", re.IGNORECASE)
_OWN_SUITES = ("files", "custom")
# The folder may be someone else's. Loading these runs no code and downloads nothing.
_SAFE_SUITES = ("builtin", "files")
_KEYWORDS = {option.key(): name for name, option in OPTIONS.items()}  # by key


@dataclass(frozen=True)
class SuiteChoice:
    """The user's options for `load_suite`. Without a name, the folder's instances are used."""

    name: str | None = None
    weights: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class KnownInstance:
    name: str
    label: str  # as in a report, where it tells instances of one name apart
    id: str
    n_jobs: int
    weights: str | None
    parameters: Mapping[str, Any]
    reference: float | None
    proven: bool
    problem: Instance | None = None  # where it has been loaded


def find_instances(
    entries: Sequence[Entry], store: Store, choice: SuiteChoice, notes: list[str]
) -> dict[str, KnownInstance]:
    """The instance for each name in the table. Those that have sequences are loaded."""
    first_use = {entry.instance: entry for entry in reversed(entries)}
    first_use = dict(sorted(first_use.items(), key=lambda item: item[1].index))
    stored = _stored(store)
    if choice.name:
        found = _from_suite(first_use, choice, notes)
        return {name: _beside_stored(one, stored, notes) for name, one in found.items()}
    if not stored:
        raise AcgaError(
            f"{store.folder} holds no results whose instances could be matched. Name the "
            "instances with --suite, or with --path for your own files."
        )
    candidates = [one for one in stored if choice.weights in (None, one.weights)]
    advice = "For an instance that the folder lacks, add --suite or --path."
    found = {name: _named(entry, candidates, advice) for name, entry in first_use.items()}
    wanted = {found[e.instance].id: found[e.instance] for e in entries if e.sequence is not None}
    loaded = _from_records(store, wanted)
    return {name: replace(one, problem=loaded.get(one.id)) for name, one in found.items()}


def _stored(store: Store) -> list[KnownInstance]:
    rows = store.replications(_COLUMNS).to_pandas()
    if rows.empty:
        return []
    table = instances_of(rows)
    names = rows[["instance", "instance_id"]].drop_duplicates()  # one content may have two names
    return [
        KnownInstance(
            name=name,
            label=row["label"] if name == row["instance"] else name,
            id=at,
            n_jobs=int(row["n_jobs"]),
            weights=row["weights"] if isinstance(row["weights"], str) else None,
            parameters=row["settings"],
            reference=float(row["reference"]) if row["has_reference"] else None,
            proven=bool(row["has_reference"] and row["reference_proven"]),
        )
        for name, at in names.itertuples(index=False)
        for row in [table.loc[at]]
    ]


def _named(entry: Entry, candidates: Sequence[KnownInstance], advice: str) -> KnownInstance:
    """By label or name as they stand, or else in any case and without a file's ending."""
    name = entry.instance
    loose = {folded(name), folded(_FILE_ENDING.sub("", name))}
    found = [one for one in candidates if name in (one.name, one.label)] or [
        one for one in candidates if loose & {folded(one.name), folded(one.label)}
    ]
    if not found:
        names = list(dict.fromkeys(one.name for one in candidates))
        known = f"There are {some_of(names)}. {advice}".strip()
        raise entry.refusal("instance", f"matches no instance.{suggestion(name, names)} {known}")
    if len({one.id for one in found}) > 1:
        raise entry.refusal(
            "instance",
            f"could be {some_of(one.label for one in found)}. Write one of those in the table, "
            "or choose with --weights, --suite or --path.",
        )
    return found[0]


def _from_suite(
    first_use: Mapping[str, Entry], choice: SuiteChoice, notes: list[str]
) -> dict[str, KnownInstance]:
    def load(only: str | None) -> list[KnownInstance]:
        suite = load_suite(str(choice.name), only=only, weights=choice.weights, **choice.options)
        notes.extend(note for note in suite.notes if note not in notes)
        return list(_known(suite))

    if choice.name in _OWN_SUITES or choice.name not in SUITES:
        candidates = load(None)
        return {name: _named(entry, candidates, "") for name, entry in first_use.items()}
    found = {}
    for name, entry in first_use.items():  # one at a time, so that no other file is downloaded
        try:
            found[name] = load(glob.escape(_FILE_ENDING.sub("", name)))[0]
        except AcgaError as error:
            raise entry.refusal("instance", f"cannot be loaded. {error}") from None
    return found


def _known(suite: Suite) -> Iterator[KnownInstance]:
    for case in suite.cases:
        problem = case.instance
        yield KnownInstance(
            name=problem.name,
            label=problem.name,
            id=problem.digest,
            n_jobs=problem.n_jobs,
            weights=suite.weights,
            parameters=suite.parameters,
            reference=case.reference,
            proven=case.proven,
            problem=problem,
        )


def _beside_stored(
    loaded: KnownInstance, stored: Sequence[KnownInstance], notes: list[str]
) -> KnownInstance:
    """A suite's instance, with the folder's reference if only that one is known or proven."""
    same = next((one for one in stored if one.id == loaded.id), None)
    if same is None and any(one.name == loaded.name for one in stored):
        notes.append(
            f"The folder's {loaded.name!r} has other data, weights or code, so a report counts "
            "them as two instances."
        )
    if same and (loaded.reference is None or same.proven > loaded.proven):
        return replace(loaded, reference=same.reference, proven=same.proven)
    return loaded


def _from_records(store: Store, wanted: Mapping[str, KnownInstance]) -> dict[str, Instance]:
    """Those of the `wanted` instances, by id, that can be loaded as the folder's sweeps did."""
    loaded: dict[str, Instance] = {}
    for record in store.records():
        missing = wanted.keys() - loaded.keys()
        if not (names := [name for name, at in record.instances.items() if at in missing]):
            continue
        suite = record.suite
        if suite.name not in _SAFE_SUITES:
            continue
        options = {_KEYWORDS.get(key, key): value for key, value in suite.options.items()}
        # Whatever fails here, the sequences stay unchecked, and the user is told what to add.
        with suppress(AcgaError, OSError, LookupError, TypeError, AttributeError):
            cases = load_suite(suite.name, only=names, weights=suite.weights, **options).cases
            # An id is a hash of the content, so a file that has changed since does not count.
            loaded |= {case.instance.digest: case.instance for case in cases}
    return loaded
