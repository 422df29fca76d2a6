"""Checks a table's results, and stores those that the folder does not hold yet."""

import hashlib
import json
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from acga.errors import AcgaError
from acga.importing.instances import KnownInstance, SuiteChoice, find_instances
from acga.importing.table import Entry, read_entries
from acga.problems.base import Solution
from acga.store import Store, gap_percent
from acga.store.bounds import (
    HAS_PROOF,
    PROOF_COLUMNS,
    Bound,
    is_impossible,
    proven_bounds,
    strongest,
)
from acga.store.labels import as_typed
from acga.store.schema import (
    IMPORTED,
    IMPORTED_SUFFIX,
    INSTANCE_PREFIX,
    REPLICATIONS,
    parameters_json,
)
from acga.tables.encoding import naming
from acga.text import counted

Row = dict[str, Any]
_Cell = tuple[str, str]  # a configuration's id and an instance's

_COST_TOLERANCE = 1e-9  # relative; another program may sum floats in another order
_ASSIGNMENT_ADVICE = (
    " Each job went to the machine that could start it first. To choose the machines, add a column "
    "'assignment' with the machine of each job, in the order of the instance's rows."
)
_REPLACE_ADVICE = (
    "Add --replace to replace all imported rows of this algorithm on this instance with the file's."
)


@dataclass(frozen=True)
class Imported:
    added: int
    unchanged: int  # rows of the file that were stored already
    removed: int  # stored rows that `replace` dropped
    checked: int  # sequences


def import_results(
    path: Path, store: Store, choice: SuiteChoice, replace: bool, notify: Callable[[str], None]
) -> Imported:
    """Store all of the file's results, or none if one of them is refused."""
    notes: list[str] = []
    cells: dict[_Cell, list[tuple[Entry, Row]]] = defaultdict(list)
    with naming(path):
        entries = read_entries(path, notes)
        instances = find_instances(entries, store, choice, notes)
        proofs = proven_bounds(store.replications(PROOF_COLUMNS, HAS_PROOF))
        bounds = {name: _bound(one, proofs.get(one.id)) for name, one in instances.items()}
        for entry in entries:
            row = _checked_row(entry, instances[entry.instance], bounds[entry.instance])
            cells[row["config_id"], row["instance_id"]].append((entry, row))
        for cell in cells.values():
            _refuse_repeated_seeds(cell)
    for note in notes:
        notify(note)

    with store.locked():
        for notice in store.repair():
            notify(notice)
        stored = _stored_rows(store, {config_id for config_id, _ in cells})
        rows: list[Row] = []
        removed = 0
        for key, cell in cells.items():
            held = stored[key]
            if replace and Counter(map(_figures, held)) != Counter(_figures(r) for _, r in cell):
                removed, held = removed + len(held), []
            with naming(path):
                rows += _with_replication_numbers(_new_rows(cell, held), held)
        store.add_imported(pa.Table.from_pylist(rows, REPLICATIONS), replace=replace)
        if choice.name:  # as a sweep does, so that all rows of an instance have one reference
            known = instances.values()
            store.update_references(
                {(i.name, i.id): (i.reference, i.proven) for i in known if i.reference is not None}
            )
    checked = sum(entry.sequence is not None for entry in entries)
    return Imported(len(rows), len(entries) - len(rows), removed, checked)


def _bound(instance: KnownInstance, proof: Bound | None) -> Bound:
    bounds = [proof]
    if instance.proven and instance.reference is not None:
        bounds.append(Bound(instance.reference, is_optimum=True))
    if instance.problem and instance.problem.bounds:
        bounds.append(Bound(float(instance.problem.bounds.lower)))
    return strongest(bounds)


def _checked_row(entry: Entry, instance: KnownInstance, bound: Bound) -> Row:
    solution, objective = dict.fromkeys(Solution._fields), entry.objective
    if entry.sequence is not None:
        solution, objective = _checked_sequence(entry, entry.sequence, instance)
    elif entry.assignment is not None:
        raise entry.refusal("assignment", "needs a sequence beside it.")
    reference = instance.reference
    gap = math.nan if reference is None else float(gap_percent(objective, reference))
    if is_impossible(objective, bound.value):
        weights = f" with {instance.weights} weights" if instance.weights == "unit" else ""
        raise entry.refusal("objective", f"is below {bound.describe(instance.name + weights)}.")
    values = {"algo": entry.algorithm + IMPORTED_SUFFIX, IMPORTED: True}
    own = {INSTANCE_PREFIX + name: value for name, value in instance.parameters.items()}
    return {
        "config_id": hashlib.sha256(json.dumps(values).encode()).hexdigest()[:12],
        "algo": values["algo"],
        "parameters": parameters_json(values | own),
        "instance": instance.name,
        "instance_id": instance.id,
        "n_jobs": instance.n_jobs,
        "weights": instance.weights,
        "seed": entry.seed,
        "objective": objective,
        **solution,
        "reference": reference,
        "reference_proven": None if reference is None else instance.proven,
        "gap_percent": None if math.isnan(gap) else gap,
        "seconds": entry.seconds,
    }


def _checked_sequence(
    entry: Entry, written: Sequence[int], instance: KnownInstance
) -> tuple[Row, float]:
    """The columns of the solution, counted from 0, and its cost."""
    first, count = min(written), instance.n_jobs
    sequence = [job - first for job in written]
    if first > 1 or sorted(sequence) != list(range(count)):
        raise entry.refusal(
            "sequence",
            f"must hold each of 0 to {count - 1}, or each of 1 to {count}, exactly once. "
            f"It has {counted(len(written), 'number')}.",
        )
    if instance.problem is None:
        raise entry.refusal(
            "sequence",
            f"cannot be checked, because the data of {instance.name} are not at hand. acga runs "
            "and downloads nothing just because a folder names it, and a file may have moved or "
            "changed. Add --suite NAME for a benchmark, or --path for your own files or problem.",
        )
    problem, machines = instance.problem, entry.assignment
    if machines is not None and 0 not in machines:
        machines = tuple(machine - 1 for machine in machines)
    try:
        genes = problem.genes(sequence, machines)
    except AcgaError as error:
        raise entry.refusal("assignment", f"does not fit {instance.label}: {error}") from None
    cost, solution = problem.objective(genes), problem.solution(genes)
    is_whole = cost.is_integer() and entry.objective.is_integer()
    if not math.isclose(cost, entry.objective, rel_tol=0 if is_whole else _COST_TOLERANCE):
        actual = f"the cost of its sequence on {instance.label}, which is {as_typed(cost)}"
        is_guessed = machines is None and solution.machines is not None
        advice = _ASSIGNMENT_ADVICE if is_guessed else ""
        raise entry.refusal("objective", f"is not {actual}.{advice}")
    columns = solution._asdict().items()
    return {name: None if array is None else array.tolist() for name, array in columns}, cost


def _refuse_repeated_seeds(cell: Sequence[tuple[Entry, Row]]) -> None:
    seen = set()
    for entry, _ in cell:
        if entry.seed is not None and entry.seed in seen:
            run = f"{entry.algorithm!r} on {entry.instance!r}"
            raise entry.refusal("seed", f"is the seed of an earlier run of {run}.")
        seen.add(entry.seed)


def _stored_rows(store: Store, config_ids: set[str]) -> dict[_Cell, list[Row]]:
    stored = defaultdict(list)
    for row in store.replications(None, pc.field("config_id").isin(config_ids)).to_pylist():
        stored[row["config_id"], row["instance_id"]].append(row)
    return stored


def _seed(row: Row) -> int | None:
    """A row without a seed is stored with a negative one, because the seed is part of its key."""
    return None if row["seed"] is None or row["seed"] < 0 else row["seed"]


def _figures(row: Row) -> tuple[Any, ...]:
    lists = (tuple(row[name] or ()) for name in ("sequence", "machines"))
    return _seed(row), row["objective"], row["seconds"], *lists


def _new_rows(cell: Sequence[tuple[Entry, Row]], held: Sequence[Row]) -> list[Row]:
    """The rows of one algorithm on one instance that are not `held`. A conflict is refused."""
    unmatched, new = Counter(map(_figures, held)), []
    for entry, row in cell:
        if unmatched[_figures(row)]:
            unmatched[_figures(row)] -= 1
        else:
            new.append((entry, row))
    # Only distinct seeds show that a stored row and a new one are two runs, not a correction.
    left = {figures[0]: figures[1] for figures in +unmatched}
    for entry, _ in new:
        if left and (entry.seed is None or entry.seed in left or None in left):
            earlier = as_typed(left.get(entry.seed, next(iter(left.values()))))
            raise _conflict(entry, f"differs from a stored row, whose objective is {earlier}")
    if None in left:
        raise _conflict(cell[0][0], "has more stored rows than the file holds")
    return [row for _, row in new]


def _conflict(entry: Entry, problem: str) -> AcgaError:
    column = entry.columns["objective"]
    line = column.table.name_row(column.rows[entry.index])
    run = f"{entry.algorithm!r} on {entry.instance!r}"
    return AcgaError(f"{line}: {run} {problem}. {_REPLACE_ADVICE}")


def _with_replication_numbers(new: Sequence[Row], held: Sequence[Row]) -> Iterator[Row]:
    start = max((row["replication"] for row in held), default=-1) + 1
    for number, row in enumerate(new, start):
        seed = -1 - number if row["seed"] is None else row["seed"]
        yield row | {"replication": number, "seed": seed}
