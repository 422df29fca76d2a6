"""Mean convergence curves of many replications, computed a batch of traces at a time."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acga.store.schema import KEY, trace_starts
from acga.store.store import Store
from acga.store.summary import common_divisor

CURVE_COLUMNS = (*KEY, "reference")
_TRACE_COLUMNS = (*KEY, "evaluations", "best")
_MAX_POINTS = 100
_MAX_FILTERED = 20
_BINS_PER_DOUBLING = 32  # of the examined solutions
_BINS = 44 * _BINS_PER_DOUBLING


@dataclass(frozen=True)
class Curve:
    evaluations: np.ndarray
    values: np.ndarray  # the mean gap in percent, or the mean best cost
    is_gap: bool
    runs: int


def trace_batches(store: Store, rows: pa.Table) -> Iterator[pa.RecordBatch]:
    """Stored traces, among them all those of these rows. A thread reads one batch ahead."""
    wanted = rows["config_id"].unique()
    # With many configurations, a filter would skip little and copy every point.
    condition = pc.field("config_id").isin(wanted) if len(wanted) <= _MAX_FILTERED else None
    batches = store.convergence_batches(_TRACE_COLUMNS, condition)
    with ThreadPoolExecutor(1) as thread:
        reading = thread.submit(next, batches, None)
        while (batch := reading.result()) is not None:
            reading = thread.submit(next, batches, None)
            yield batch


def mean_curves(tables: Sequence[pa.Table], traces: Iterable[pa.RecordBatch]) -> list[Curve | None]:
    """The mean over each table's rows, which need the `CURVE_COLUMNS`, in one pass over `traces`.

    A run that has ended keeps its last best, so every point averages the same runs. Where
    some rows have a reference other than 0, the curve is the mean gap as `summarise` takes it.
    The mean is infinite until every run has found a feasible sequence, so the curve starts there.
    It is None if one never does, or if `traces` has none of the table's.
    """
    members, sums = _Members(tables), _Sums(len(tables))
    for points, starts in _whole_traces(traces):
        evaluations, best = points["evaluations"].to_numpy(), points["best"].to_numpy()
        firsts = np.flatnonzero(starts)
        lengths = np.diff(firsts, append=len(starts))
        for curves, offsets, scales in members.of(points.take(firsts)):
            values = (best - offsets.repeat(lengths)) * scales.repeat(lengths)
            columns = curves.repeat(lengths), evaluations, values, starts
            sums.add(*_where(columns[0] >= 0, columns))
    return [sums.curve(number, is_gap) for number, is_gap in enumerate(members.is_gap)]


def _divisors(references: np.ndarray) -> np.ndarray:
    """What each row's gap is a percentage of. NaN without a reference."""
    common = common_divisor(references)
    return np.abs(references) if common is None else np.where(np.isnan(references), np.nan, common)


class _Members:
    """Finds the curves in which a replication counts. Hydra jobs can share their rows."""

    def __init__(self, tables: Sequence[pa.Table]) -> None:
        divisors = [_divisors(table["reference"].to_numpy()) for table in tables]
        has_gap = [own > 0 for own in divisors]
        self.is_gap = [bool(mask.any()) for mask in has_gap]
        rows = pa.concat_tables(table.select(CURVE_COLUMNS) for table in tables)
        self._values = [rows[name].unique() for name in KEY]
        curves = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
        is_gap = np.array(self.is_gap)[curves]
        counted = np.flatnonzero(np.concatenate(has_gap) | ~is_gap)
        keys = self._keys_of(rows)
        order = counted[np.argsort(keys[counted])]
        self._keys, self._curves = keys[order], curves[order]
        # A gap is linear in the cost. Without a gap, the cost stays as it is.
        self._offsets = np.where(is_gap, rows["reference"].to_numpy(), 0)[order]
        self._scales = 100 / np.where(is_gap, np.concatenate(divisors), 100)[order]

    def of(self, replications: pa.Table) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Each replication's first curve (or -1), its offset and scale there, then its second..."""
        keys = self._keys_of(replications)
        at, end = np.searchsorted(self._keys, keys), np.searchsorted(self._keys, keys, "right")
        while (found := at < end).any():
            own = at * found
            yield np.where(found, self._curves[own], -1), self._offsets[own], self._scales[own]
            at += 1

    def _keys_of(self, rows: pa.Table) -> np.ndarray:
        """One whole number for each row's `KEY`. The digit 0 stands for an unknown value."""
        keys = np.zeros(len(rows), np.int64)
        for name, values in zip(KEY, self._values, strict=True):
            digits = pc.index_in(rows[name], values).fill_null(-1).to_numpy() + 1
            keys = keys * (len(values) + 1) + digits
        return keys


class _Sums:
    """Sums of traces, in a fixed amount of memory for each curve.

    Traces are step functions on different grids, and their sum is the running total of all steps.
    The steps are added up in narrow bins, so the total is exact at the last point of each bin.
    """

    def __init__(self, curves: int) -> None:
        self._steps = np.zeros((curves, _BINS))
        self._last_points = np.full((curves, _BINS), -1)
        self._runs, self._feasible_runs, self._latest_start = np.zeros((3, curves), np.int64)

    def add(
        self, curves: np.ndarray, evaluations: np.ndarray, values: np.ndarray, starts: np.ndarray
    ) -> None:
        """The arguments have an entry for each point of some whole traces."""
        np.add.at(self._runs, curves[starts], 1)
        finite = np.isfinite(values)
        starts = (starts | ~np.roll(finite, 1))[finite]  # a trace now starts where it is finite
        curves, evaluations, values = _where(finite, (curves, evaluations, values))
        np.add.at(self._feasible_runs, curves[starts], 1)
        np.maximum.at(self._latest_start, curves[starts], evaluations[starts])

        bins = (np.log2(evaluations + 1) * _BINS_PER_DOUBLING).astype(np.int64)
        slots = curves * _BINS + np.minimum(bins, _BINS - 1)
        np.add.at(self._steps.ravel(), slots, np.where(starts, values, np.diff(values, prepend=0)))
        np.maximum.at(self._last_points.ravel(), slots, evaluations)

    def curve(self, number: int, is_gap: bool) -> Curve | None:
        runs = int(self._runs[number])
        if not runs or self._feasible_runs[number] < runs:
            return None
        means = _without_rounding_noise(self._steps[number].cumsum() / runs)
        started = self._last_points[number] >= self._latest_start[number]
        grid = self._last_points[number, started]
        shown = _thinned(grid)
        return Curve(shown, means[started][np.searchsorted(grid, shown)], is_gap, runs)


def _where(mask: np.ndarray, columns: Sequence[np.ndarray]) -> Sequence[np.ndarray]:
    return columns if mask.all() else [column[mask] for column in columns]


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
