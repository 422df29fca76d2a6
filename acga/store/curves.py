"""The mean convergence curve of many replications, computed a batch of traces at a time."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acga.store.schema import KEY, row_tuples, trace_starts
from acga.store.store import Store
from acga.store.summary import gap_percent

CURVE_COLUMNS = (*KEY, "reference")
_TRACE_COLUMNS = (*KEY, "evaluations", "best")
_MAX_POINTS = 100


@dataclass(frozen=True)
class Curve:
    evaluations: np.ndarray
    values: np.ndarray  # the mean gap in percent, or the mean best cost
    is_gap: bool
    runs: int


def trace_batches(store: Store, rows: pa.Table) -> Iterator[pa.RecordBatch]:
    """The stored traces that share a configuration and a seed with some of the `rows`."""
    configurations, seeds = (pc.field(n).isin(rows[n].unique()) for n in ("config_id", "seed"))
    return store.convergence_batches(_TRACE_COLUMNS, configurations & seeds)


def mean_curve(rows: pa.Table, traces: Iterable[pa.RecordBatch]) -> Curve | None:
    """The mean over `rows`, which need the `CURVE_COLUMNS`. None if `traces` has none of theirs.

    A run that has ended keeps its last best, so every point averages the same runs. Where
    some rows have a reference other than 0, the curve is the mean gap of those rows. The
    mean is infinite until every run has found a feasible sequence, so the curve starts there,
    and is None if one never does.
    """
    with_gap = rows.filter(pc.field("reference") != 0)
    is_gap = with_gap.num_rows > 0
    counted = with_gap if is_gap else rows
    references = {row[:-1]: row[-1] or 1.0 for row in row_tuples(counted, CURVE_COLUMNS)}

    # Traces are step functions on different grids. Their sum is the running total of all steps.
    grid = np.empty(0, np.int64)
    totals: np.ndarray = np.empty(0)
    runs = latest_start = 0
    for evaluations, values, starts in _points(traces, references, is_gap):
        traced, finite = starts.sum(), np.isfinite(values)
        starts = (starts | ~np.roll(finite, 1))[finite]  # a trace now starts where it is finite
        evaluations, values = evaluations[finite], values[finite]
        if starts.sum() < traced:
            return None
        steps = np.where(starts, values, np.diff(values, prepend=0))
        grid, slots = np.unique(np.concatenate([grid, evaluations]), return_inverse=True)
        totals = np.bincount(slots, np.concatenate([totals, steps]))
        runs += int(starts.sum())
        latest_start = evaluations[starts].max(initial=latest_start)
    if not runs:
        return None
    means = _without_rounding_noise(totals.cumsum() / runs)
    shown = _thinned(grid[grid >= latest_start])
    return Curve(shown, means[np.searchsorted(grid, shown)], is_gap, runs)


def _points(
    batches: Iterable[pa.RecordBatch], references: Mapping[tuple, float], is_gap: bool
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Evaluations, values and a mask of first points, for a batch of whole traces at a time."""
    for points, starts in _whole_traces(batches):
        by_run = [references.get(key, np.nan) for key in row_tuples(points.filter(starts))]
        reference = np.array(by_run)[starts.cumsum() - 1]
        best, ours = points["best"].to_numpy(), ~np.isnan(reference)
        values = gap_percent(best, reference) if is_gap else best
        if ours.any():
            yield points["evaluations"].to_numpy()[ours], values[ours], starts[ours]


def _whole_traces(batches: Iterable[pa.RecordBatch]) -> Iterator[tuple[pa.Table, np.ndarray]]:
    """Regroups the batches so that none splits a trace, and marks each trace's first point."""
    held: list[pa.RecordBatch] = []
    for batch in filter(len, batches):
        points = pa.Table.from_batches([*held, batch])
        starts = trace_starts(points)
        last = np.flatnonzero(starts)[-1]
        held = points[last:].to_batches()
        if last:
            yield points[:last], starts[:last]
    if held:
        points = pa.Table.from_batches(held)
        yield points, trace_starts(points)


def _without_rounding_noise(means: np.ndarray) -> np.ndarray:
    """Rounds off the error of the running total, which would show a gap of 0 as 1e-14."""
    magnitude = int(np.log10(np.abs(means).max() or 1))
    return means.round(12 - magnitude) + 0.0


def _thinned(grid: np.ndarray) -> np.ndarray:
    if len(grid) <= _MAX_POINTS:
        return grid
    targets = np.geomspace(max(grid[0], 1), grid[-1], _MAX_POINTS)
    return np.unique(grid[np.searchsorted(grid, targets)])
