"""Runs reduced to the mean and count of each combination of instance and factor levels."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from acga.analysis.statistics.ties import Floats, tolerance
from acga.analysis.statistics.untestable import ONE_CONFIGURATION, Untestable


@dataclass(frozen=True)
class Cells:
    levels: dict[str, list[Hashable]]  # of the factors that vary
    means: Floats  # blocks by combinations of levels, the last factor changing fastest
    counts: Floats
    within_squares: float
    total_squares: float


def tabulate(
    runs: pd.DataFrame, response: str, factors: Sequence[str], block: str
) -> Cells | Untestable:
    """The cells of the blocks that have a value for every combination of levels."""
    runs = runs[np.isfinite(runs[response].astype(float))]
    if runs.empty:
        return Untestable("no run has a value")
    varying = [factor for factor in factors if runs[factor].nunique(dropna=False) > 1]
    if not varying:
        return Untestable(ONE_CONFIGURATION)
    levels = {factor: runs[factor].drop_duplicates().tolist() for factor in varying}
    shape = [len(values) for values in levels.values()]
    combinations = math.prod(shape)
    if (seen := len(runs[varying].drop_duplicates())) < combinations:
        return Untestable(f"only {seen:,} of the {combinations:,} combinations of levels were run")

    codes = [pd.factorize(runs[name], use_na_sentinel=False)[0] for name in (block, *varying)]
    blocks = codes[0].max() + 1
    cell = np.ravel_multi_index(codes, (blocks, *shape))
    counts = np.bincount(cell, minlength=blocks * combinations).reshape(blocks, combinations)
    complete = counts.min(axis=1) > 0
    if not complete.any():
        return Untestable("no instance has a run of every configuration")

    kept = complete[codes[0]]
    values = pd.Series(runs[response].to_numpy(float)[kept])
    by_cell = values.groupby(cell[kept])
    residuals = (values - by_cell.transform("mean")).to_numpy()
    return Cells(
        levels=levels,
        means=by_cell.mean().to_numpy().reshape(-1, combinations),
        counts=counts[complete].astype(float),
        within_squares=float(np.sum(residuals**2, where=np.abs(residuals) > tolerance(values))),
        total_squares=float(np.sum((values - values.mean()) ** 2)),
    )
