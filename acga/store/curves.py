"""Mean convergence curves, from traces that are streamed so that they need not fit in memory."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from acga.store.gaps import GapRule, gap_rule, instance_means, instance_numbers, with_reference
from acga.store.schema import KEY, trace_starts
from acga.store.store import Store

CURVE_COLUMNS = (*KEY, "reference", "objective", "evaluations", "evaluations_to_best")

SHARE = "share"  # the axis on which a run's own budget is 1
LIMITS = {"evaluations": "max_evaluations", "seconds": "time_limit"}  # the columns of that budget

# A curve begins once this share of its runs has a point, so one stalled run cannot hide it.
STARTED_SHARE = 0.95

# Traces have a point at each of these times a power of ten.
_STEPS = (10, 12, 15, 20, 24, 30, 40, 50, 60, 70, 80)
_LOWEST_POWER = {"evaluations": 0, "seconds": -6}
_MAX_ENDS = 60
_MAX_FILTERED = 20  # configurations; with more, a filter would skip little and copy every point


@dataclass(frozen=True)
class BestCosts:
    """The best cost of some runs at common budgets. A run that has ended keeps its last cost."""

    budgets: np.ndarray
    best: np.ndarray  # by run and budget; infinite until the run has a feasible sequence
    first: np.ndarray  # by run, the column of its first point; past the last without a trace
    spent: np.ndarray  # by run, the budget that it used

    @property
    def is_traced(self) -> np.ndarray:
        return self.first < len(self.budgets)

    @property
    def is_reached(self) -> np.ndarray:
        """A mask of the budgets up to the end of the longest run."""
        return np.arange(len(self.budgets)) <= np.searchsorted(self.budgets, self.spent.max())

    def take(self, runs: np.ndarray) -> "BestCosts":
        return BestCosts(self.budgets, self.best[runs], self.first[runs], self.spent[runs])

    def add(self, runs: np.ndarray, spent: np.ndarray, best: np.ndarray) -> None:
        """The arguments have an entry for each point."""
        columns = np.searchsorted(self.budgets, spent).clip(max=len(self.budgets) - 1)
        # NumPy is several times as fast with one index as with two.
        np.minimum.at(self.best.reshape(-1), runs * len(self.budgets) + columns, best)
        np.minimum.at(self.first, runs, columns)

    def mean_gaps(self, rule: GapRule, references: np.ndarray, instances: np.ndarray) -> np.ndarray:
        """The mean gap at each budget, for runs that all have a trace.

        It is NaN before the runs start, after they end, and while one of them is infeasible.
        `references` and `instances` have an entry for each run.
        """
        has_started = np.arange(len(self.budgets)) >= self.first[:, None]
        first_costs = self.best[np.arange(len(self.best)), self.first]
        costs = np.where(has_started, self.best, first_costs[:, None])
        # A gap is linear in the cost, so an instance's mean gap is the gap of its mean cost.
        gaps = rule.gaps(
            instance_means(costs, instances), instance_means(references, instances)[:, None]
        )
        means = gaps.mean(axis=0)
        is_known = self.is_reached & (has_started.mean(axis=0) >= STARTED_SHARE) & (means < np.inf)
        return np.where(is_known, means, np.nan)


def common_budgets(axis: str, ends: ArrayLike) -> np.ndarray:
    """Where to sample curves that stop at `ends`. The axis is "evaluations" or "seconds"."""
    powers = range(_LOWEST_POWER[axis], 16)
    steps = np.array([float(f"{step}e{power}") for power in powers for step in _STEPS])
    ends = np.unique(np.asarray(ends, float))
    if axis == "seconds":
        return steps[: np.searchsorted(steps, ends.max(initial=0)) + 1]
    # Each curve has a point where it ends, unless so many differ that they would fill the memory.
    if len(ends) > _MAX_ENDS:
        ends = ends[-1:]
    return np.union1d(steps[steps < ends.max(initial=0)], ends)


def trace_batches(
    store: Store, rows: pa.Table, axes: Sequence[str] = ("evaluations",)
) -> Iterator[pa.RecordBatch]:
    """Stored traces, among them all those of these rows. A thread reads one batch ahead."""
    wanted = rows["config_id"].unique().cast(pa.string())
    condition = pc.field("config_id").isin(wanted) if len(wanted) <= _MAX_FILTERED else None
    batches = store.convergence_batches([*KEY, *axes, "best"], condition)
    with ThreadPoolExecutor(1) as thread:
        reading = thread.submit(next, batches, None)
        while (batch := reading.result()) is not None:
            reading = thread.submit(next, batches, None)
            yield batch


def read_best_costs(
    runs: pa.Table,
    traces: Iterable[pa.RecordBatch],
    budgets: Mapping[str, np.ndarray],
    key: Sequence[str] = KEY,
) -> dict[str, BestCosts]:
    """The best costs on each axis of `budgets`. The `key` columns match a trace to its run.

    For the axis `SHARE`, `runs` needs the columns of `LIMITS`, and `traces` both of their axes.
    """
    limits = {axis: runs[name].to_numpy() for axis, name in LIMITS.items() if SHARE in budgets}

    def spent(axis: str, column: Callable[[str], np.ndarray], rows: np.ndarray) -> np.ndarray:
        if axis != SHARE:
            return column(axis)
        # A run ends at the first of its limits, so the one that it is nearest to counts.
        return np.fmax.reduce([column(name) / limit[rows] for name, limit in limits.items()])

    every = np.arange(len(runs))
    costs = {
        axis: BestCosts(
            sampled,
            best=np.full((len(runs), len(sampled)), np.inf),
            first=np.full(len(runs), len(sampled)),
            spent=spent(axis, partial(_numbers, runs), every),
        )
        for axis, sampled in budgets.items()
    }
    index = _RunIndex(runs.select(key))
    for batch in filter(len, traces):
        starts = trace_starts(batch)
        rows = index.find(batch.select(key).filter(starts))[starts.cumsum() - 1]
        is_wanted = rows >= 0
        best = _numbers(batch, "best")[is_wanted]
        for axis, own in costs.items():
            own.add(rows[is_wanted], spent(axis, partial(_numbers, batch), rows)[is_wanted], best)

    for axis, own in costs.items():
        # A run's row says exactly when it found its best, which a trace has only roughly.
        traced = np.flatnonzero(own.is_traced)
        found = spent(axis, partial(_spent_to_best, runs), every)
        own.add(traced, found[traced], runs["objective"].to_numpy()[traced])
        np.minimum.accumulate(own.best, axis=1, out=own.best)
    return costs


def _numbers(table: pa.Table | pa.RecordBatch, name: str) -> np.ndarray:
    return np.asarray(table[name])


def _spent_to_best(runs: pa.Table, axis: str) -> np.ndarray:
    return np.asarray(pc.coalesce(runs[f"{axis}_to_best"], runs[axis]))


class _RunIndex:
    """Finds runs by their key, which it encodes as one integer with a digit for each column."""

    def __init__(self, keys: pa.Table) -> None:
        self._values = {name: keys[name].unique() for name in keys.column_names}
        self._codes, self._rows = np.unique(self._encode(keys), return_index=True)

    def find(self, keys: pa.Table | pa.RecordBatch) -> np.ndarray:
        """The first row with each of these keys, or -1."""
        codes = self._encode(keys)
        at = np.searchsorted(self._codes, codes).clip(max=len(self._codes) - 1)
        return np.where(self._codes[at] == codes, self._rows[at], -1)

    def _encode(self, keys: pa.Table | pa.RecordBatch) -> np.ndarray:
        codes = np.zeros(len(keys), np.int64)
        for name, values in self._values.items():
            digits = pc.index_in(keys[name], values).fill_null(-1).to_numpy() + 1  # 0 if unknown
            codes = codes * (len(values) + 1) + digits
        return codes


@dataclass(frozen=True)
class Curve:
    evaluations: np.ndarray
    values: np.ndarray  # the mean gap in percent, or the mean best cost
    is_gap: bool
    runs: int


def mean_curves(tables: Sequence[pa.Table], traces: Iterable[pa.RecordBatch]) -> list[Curve | None]:
    """The mean over each table's rows, which need the `CURVE_COLUMNS`, in one pass over `traces`.

    It is the mean gap of the rows that have one, or else the mean best cost. A curve is None if
    `traces` has none of its runs, or if one of them never finds a feasible sequence.
    """
    runs = pa.concat_tables(table.select(CURVE_COLUMNS) for table in tables)
    if (end := pc.max(runs["evaluations"]).as_py()) is None:  # imported rows have no traces
        return [None] * len(tables)
    budgets = {"evaluations": common_budgets("evaluations", [end])}
    costs = read_best_costs(runs, traces, budgets)["evaluations"]
    # Tables can share runs, and only the first copy of a run has its costs.
    index = _RunIndex(runs.select(KEY))
    return [_mean_curve(rows, costs, index) for rows in tables]


def _mean_curve(rows: pa.Table, costs: BestCosts, index: _RunIndex) -> Curve | None:
    rule, known = gap_rule(rows), with_reference(rows)
    is_gap = rule.in_percent and known.num_rows > 0
    rows = known if is_gap else rows
    costs = costs.take(index.find(rows))
    rows, costs = rows.filter(costs.is_traced), costs.take(costs.is_traced)
    if not rows.num_rows:
        return None
    if is_gap:
        references = rows["reference"].to_numpy()
    else:  # a cost is its own difference from 0
        rule, references = GapRule(divisor=0), np.zeros(rows.num_rows)
    means = costs.mean_gaps(rule, references, instance_numbers(rows))
    if not len(shown := np.flatnonzero(~np.isnan(means))):
        return None
    evaluations = np.minimum(costs.budgets[shown], costs.spent.max()).astype(np.int64)
    return Curve(evaluations, means[shown], is_gap, rows.num_rows)
