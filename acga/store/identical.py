"""Finds configurations that differ in their settings, but not in their runs."""

from collections import defaultdict
from collections.abc import Iterable

import pyarrow as pa

from acga.store.schema import row_tuples
from acga.text import listed

_RUN = ("instance_id", "sweep_seed", "replication", "seed")
OUTCOME_COLUMNS = (*_RUN, "objective", "evaluations_to_best")


def identical_runs(runs: Iterable[tuple[str, pa.Table]]) -> str | None:
    """Names the configurations whose runs cannot be told apart, on all the seeds that they share.

    `runs` has each label with its rows, which need the `OUTCOME_COLUMNS`.
    """
    # Only configurations that agree in their first run are compared in full.
    by_first_run: dict[tuple, list[list[tuple[str, pa.Table]]]] = defaultdict(list)
    for label, rows in runs:
        known = rows.select(OUTCOME_COLUMNS).drop_null()  # imported rows have no counts
        known = known.sort_by([(name, "ascending") for name in _RUN])
        for first_run in row_tuples(known[:1], OUTCOME_COLUMNS):
            sets = by_first_run[first_run]
            same = next((one for one in sets if _agree(known, one[0][1])), None)
            if same is None:
                sets.append(same := [])
            same.append((label, known))
    found = [
        " = ".join(_first_labels([label for label, _ in same]))
        for sets in by_first_run.values()
        for same in sets
        if len(same) > 1
    ]
    if not found:
        return None
    return (
        f"Some configurations gave identical runs: {listed(found)}. With every seed, they "
        "found the same cost after the same number of examined solutions. They may be the same "
        "search, so this does not show that their settings do not matter."
    )


def _agree(one: pa.Table, other: pa.Table) -> bool:
    outcomes = {row[: len(_RUN)]: row for row in row_tuples(one, OUTCOME_COLUMNS)}
    rows = row_tuples(other, OUTCOME_COLUMNS)
    return all(outcomes.get(row[: len(_RUN)], row) == row for row in rows)


def _first_labels(labels: list[str]) -> list[str]:
    return labels if len(labels) <= 4 else [*labels[:3], f"{len(labels) - 3:,} others"]
