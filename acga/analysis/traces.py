"""Convergence curves, from traces that are streamed so that they need not fit in memory."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from acga.analysis.groups import ComparisonGroup
from acga.store import Store, gap_percent
from acga.store.schema import KEY, row_tuples, trace_starts

AXES = ("evaluations", "seconds")

# A curve begins once this share of its runs has a point, so one stalled run cannot hide it.
STARTED = 0.95

# Traces have a point at each of these times a power of ten.
_STEPS = (10, 12, 15, 20, 24, 30, 40, 50, 60, 70, 80)
_LOWEST_POWER = {"evaluations": 0, "seconds": -6}
# A curve also has a point where it ends, unless so many differ that they would fill the memory.
_MAX_ENDS = 60


@dataclass(frozen=True)
class BestCosts:
    budgets: np.ndarray
    best: np.ndarray  # by run and budget; infinite until a run has a feasible sequence
    first: np.ndarray  # by run, the column of its first point; past the last without a trace

    @property
    def traced(self) -> np.ndarray:
        return self.first < len(self.budgets)


def read_best_costs(stores: Sequence[Store], runs: pd.DataFrame) -> dict[str, BestCosts]:
    """Every run's best cost at common budgets, for each axis. An ended run keeps its last cost."""
    costs = {}
    for axis in AXES:
        budgets = _budgets(runs, axis)
        unknown = np.full((len(runs), len(budgets)), np.inf)
        costs[axis] = BestCosts(budgets, unknown, np.full(len(runs), len(budgets)))

    for folder, store in enumerate(stores):
        own = runs.loc[runs["folder"] == folder, list(KEY)]
        row_of = dict(zip(row_tuples(pa.Table.from_pandas(own)), own.index, strict=True))
        chosen = pc.field("config_id").isin(pa.array(own["config_id"].unique(), pa.string()))
        for batch in filter(len, store.convergence_batches([*KEY, *AXES, "best"], chosen)):
            rows = _rows_of(batch, row_of)
            ours = rows >= 0
            for axis in AXES:
                spent, best = (batch[n].to_numpy(zero_copy_only=False) for n in (axis, "best"))
                _record(costs[axis], rows[ours], spent[ours], best[ours])

    for axis, sampled in costs.items():
        # A run's row says exactly when it found its best, which a trace has only roughly.
        traced = runs[sampled.traced]
        found = traced[f"{axis}_to_best"].fillna(traced[axis])
        _record(sampled, traced.index.to_numpy(), found.to_numpy(), traced["objective"].to_numpy())
        np.minimum.accumulate(sampled.best, axis=1, out=sampled.best)
    return costs


def _budgets(runs: pd.DataFrame, axis: str) -> np.ndarray:
    powers = range(_LOWEST_POWER[axis], 16)
    steps = np.array([float(f"{step}e{power}") for power in powers for step in _STEPS])
    computed = runs[runs["evaluations"].notna()]  # imported runs have no traces
    ends = computed.groupby("config_id")[axis].max().to_numpy(float)
    if axis == "seconds":
        return steps[: np.searchsorted(steps, ends.max(initial=0)) + 1]
    if len(np.unique(ends)) > _MAX_ENDS:
        ends = ends.max(keepdims=True)
    return np.union1d(steps[steps < ends.max(initial=0)], ends)


def _rows_of(batch: pa.RecordBatch, row_of: Mapping[tuple, int]) -> np.ndarray:
    """The index of each point's run, or -1. Looked up once a trace, whose points are adjacent."""
    starts = trace_starts(batch)
    firsts = row_tuples(batch.select(KEY).take(np.flatnonzero(starts)))
    return np.array([row_of.get(key, -1) for key in firsts])[starts.cumsum() - 1]


def _record(costs: BestCosts, rows: np.ndarray, spent: np.ndarray, best: np.ndarray) -> None:
    columns = np.searchsorted(costs.budgets, spent).clip(max=len(costs.budgets) - 1)
    # NumPy is several times as fast with one index as with two.
    np.minimum.at(costs.best.reshape(-1), rows * len(costs.budgets) + columns, best)
    np.minimum.at(costs.first, rows, columns)


def mean_gaps(
    group: ComparisonGroup, runs: pd.DataFrame, costs: BestCosts, axis: str
) -> pd.DataFrame:
    """A row for each budget and a column for each configuration, empty outside its runs.

    It is also empty where the mean is infinite, because a run has no feasible sequence yet.
    """
    curves = {}
    for own in _by_configuration(group, runs, costs, axis):
        started = np.arange(len(costs.budgets)) >= own.first[:, None]
        first = own.best[np.arange(len(own.best)), own.first]
        gaps = np.where(started, own.best, first[:, None]) - own.reference
        if group.in_percent:
            gaps *= 100 / (group.divisor or np.abs(own.reference))
        means = np.average(gaps, axis=0, weights=own.weights)
        is_known = own.reached & (started.mean(axis=0) >= STARTED) & (means < np.inf)
        curves[own.label] = np.where(is_known, means, np.nan)
    return pd.DataFrame(curves, costs.budgets)


def shares_within(
    group: ComparisonGroup, target: float, costs: BestCosts, axis: str
) -> pd.DataFrame:
    """The percentage of runs within `target` percent of their own reference, like `mean_gaps`."""
    curves = {}
    for own in _by_configuration(group, group.runs, costs, axis):
        bound = own.reference + target * np.abs(own.reference) / 100
        is_within = (own.best <= bound) | (gap_percent(own.best, bound) == 0)  # rounding is no gap
        shares = 100 * np.average(is_within, axis=0, weights=own.weights)
        is_known = own.reached & (np.arange(len(shares)) >= own.first.min())
        curves[own.label] = np.where(is_known, shares, np.nan)
    return pd.DataFrame(curves, costs.budgets)


@dataclass(frozen=True)
class _TracedRuns:
    """Those of one configuration. `best` and `first` are as in `BestCosts`."""

    label: str
    best: np.ndarray
    first: np.ndarray
    reference: np.ndarray  # a column
    weights: np.ndarray  # by run, so that every instance has the same weight
    reached: np.ndarray  # a mask of the budgets that the runs reach


def _by_configuration(
    group: ComparisonGroup, runs: pd.DataFrame, costs: BestCosts, axis: str
) -> Iterator[_TracedRuns]:
    runs = runs.loc[costs.traced[runs.index], ["configuration", "instance_id", "reference", axis]]
    rows, spent = runs.index.to_numpy(), runs[axis].to_numpy()
    reference = runs[["reference"]].to_numpy()
    weights = 1 / runs.groupby(["configuration", "instance_id"]).transform("size").to_numpy()
    places = runs.groupby("configuration").indices
    for label in filter(places.__contains__, group.ranking):
        own = places[label]
        reached = np.arange(len(costs.budgets)) <= np.searchsorted(costs.budgets, spent[own].max())
        best, first = costs.best[rows[own]], costs.first[rows[own]]
        yield _TracedRuns(label, best, first, reference[own], weights[own], reached)
