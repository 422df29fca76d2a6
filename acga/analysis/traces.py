"""Convergence curves, from traces that are streamed so that they need not fit in memory."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from acga.analysis.groups import ComparisonGroup
from acga.store import Store, gap_percent
from acga.store.schema import KEY, trace_starts

AXES = ("evaluations", "seconds")

# A curve begins once this share of its runs has a point, so one stalled run cannot hide it.
STARTED = 0.95

# Traces have a point at each of these times a power of ten.
_STEPS = (10, 12, 15, 20, 24, 30, 40, 50, 60, 70, 80)
_LOWEST_POWER = {"evaluations": 0, "seconds": -6}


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

    keys, folders = pd.MultiIndex.from_frame(runs[list(KEY)]), runs["folder"].to_numpy()
    chosen = pc.field("config_id").isin(pa.array(runs["config_id"].unique().tolist()))
    for folder, store in enumerate(stores):
        for batch in filter(len, store.convergence_batches([*KEY, *AXES, "best"], chosen)):
            rows = _rows_of(batch, keys)
            ours = (rows >= 0) & (folders[rows] == folder)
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
    return np.union1d(steps[steps < ends.max(initial=0)], ends)


def _rows_of(batch: pa.RecordBatch, keys: pd.MultiIndex) -> np.ndarray:
    """The index of each point's run, or -1. Looked up once a trace, whose points are adjacent."""
    starts = trace_starts(batch)
    firsts = pd.MultiIndex.from_frame(batch.select(KEY).filter(starts).to_pandas())
    return keys.get_indexer(firsts)[starts.cumsum() - 1]


def _record(costs: BestCosts, rows: np.ndarray, spent: np.ndarray, best: np.ndarray) -> None:
    columns = np.searchsorted(costs.budgets, spent).clip(max=len(costs.budgets) - 1)
    np.minimum.at(costs.best, (rows, columns), best)
    np.minimum.at(costs.first, rows, columns)


def mean_gaps(
    group: ComparisonGroup, runs: pd.DataFrame, costs: BestCosts, axis: str
) -> pd.DataFrame:
    """A row for each budget and a column for each configuration, empty outside its runs.

    It is also empty where the mean is infinite, because a run has no feasible sequence yet.
    """
    if group.in_percent:
        runs = runs[runs["reference"] != 0]
    curves = {}
    for label, own, best, reached in _by_configuration(group, runs, costs, axis):
        started = np.arange(len(costs.budgets)) >= costs.first[own.index, None]
        first = best[np.arange(len(best)), started.argmax(axis=1)]
        reference = own[["reference"]].to_numpy()
        gaps = np.where(started, best, first[:, None]) - reference
        if group.in_percent:
            gaps *= 100 / np.abs(reference)
        means = _mean(gaps, own)
        curves[label] = means.where(reached & (started.mean(axis=0) >= STARTED) & (means < np.inf))
    return pd.DataFrame(curves, range(len(costs.budgets))).set_axis(costs.budgets)


def shares_within(
    group: ComparisonGroup, target: float, costs: BestCosts, axis: str
) -> pd.DataFrame:
    """The percentage of runs whose gap is at most `target`, laid out like `mean_gaps`."""
    curves = {}
    for label, own, best, reached in _by_configuration(group, group.runs, costs, axis):
        reference = own[["reference"]].to_numpy()
        allowed = target * np.abs(reference) / 100 if group.in_percent else target
        excess = gap_percent(best, reference + allowed)  # 0 within rounding error
        shares = 100 * _mean((best <= reference + allowed) | (excess == 0), own)
        curves[label] = shares.where(reached & (shares.index >= costs.first[own.index].min()))
    return pd.DataFrame(curves, range(len(costs.budgets))).set_axis(costs.budgets)


def _by_configuration(
    group: ComparisonGroup, runs: pd.DataFrame, costs: BestCosts, axis: str
) -> Iterator[tuple[str, pd.DataFrame, np.ndarray, np.ndarray]]:
    """Each label with its traced runs, their best costs, and a mask of the budgets they reach."""
    traced = runs[costs.traced[runs.index]]
    for label in group.ranking:
        if len(own := traced[traced["configuration"] == label]):
            last = np.searchsorted(costs.budgets, own[axis].max())
            yield label, own, costs.best[own.index], np.arange(len(costs.budgets)) <= last


def _mean(values: np.ndarray, runs: pd.DataFrame) -> pd.Series:
    """The mean over runs, in which every instance has the same weight."""
    weights = 1 / runs.groupby("instance_id")["seed"].transform("size").to_numpy()
    return pd.Series(np.average(values, axis=0, weights=weights))
