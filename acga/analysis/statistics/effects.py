"""Differences between results: whether they exceed rounding error, and how large they are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special, stats

from acga.analysis.statistics import ALPHA, INFINITE, Untestable

Floats = NDArray[np.float64]

_TOO_FEW = "an interval needs at least two values"
_RELATIVE = 1e-13
_ABSOLUTE = 1e-10  # a gap near 0 still carries the rounding error of the costs behind it


@dataclass(frozen=True)
class Interval:
    low: float
    high: float


def mean_interval(values: ArrayLike, clusters: ArrayLike | None = None) -> Interval | Untestable:
    """Student's t interval for the mean of the values that are not missing.

    Values with the same entry in `clusters` are one observation: the standard error is then the
    cluster-robust one.
    """
    sample = np.asarray(values, float)
    owners = np.arange(len(sample)) if clusters is None else np.asarray(clusters)
    sample, owners = sample[~np.isnan(sample)], owners[~np.isnan(sample)]
    if np.isinf(sample).any():
        return Untestable(INFINITE)
    numbers, distinct = pd.factorize(owners)
    if (count := len(distinct)) < 2:
        return Untestable(_TOO_FEW)
    residuals = np.bincount(numbers, sample - sample.mean())
    variance = count / (count - 1) * float(residuals @ residuals) / len(sample) ** 2
    return _t_interval(sample.mean(), variance, count - 1)


def welch_interval(first: Floats, second: Floats) -> Interval | Untestable:
    """Welch's interval for the first mean minus the second."""
    sizes = np.array([len(first), len(second)])
    if sizes.min() < 2:
        return Untestable(_TOO_FEW)
    variances = np.array([first.var(ddof=1), second.var(ddof=1)]) / sizes
    total = variances.sum()
    df = 1 / ((variances / total) ** 2 / (sizes - 1)).sum() if total else 1
    return _t_interval(first.mean() - second.mean(), total, df)


def _t_interval(mean: float, variance: float, df: float) -> Interval:
    margin = special.stdtrit(df, 1 - ALPHA / 2) * np.sqrt(variance)
    return Interval(float(mean - margin), float(mean + margin))


def with_penalty(values: ArrayLike, averaged: int = 1) -> Floats:
    """For rank tests: the values, with infinity replaced by one number above all the others.

    It is so large that, of two means over at most `averaged` values each, the one with the larger
    share of infinite values is the larger, and by more than any two finite values differ.
    """
    sample = np.asarray(values, float)
    finite = np.abs(sample[np.isfinite(sample)])
    penalty = 8 * (finite.max(initial=0) + 1) * averaged**2
    return np.where(np.isposinf(sample), penalty, sample)


def rank_biserial(differences: Floats) -> float:
    """The share of signed ranks that favour the first (negative) less the share against it."""
    untied = differences[differences != 0]
    if not untied.size:
        return 0.0
    ranks = stats.rankdata(np.abs(untied))
    return float(ranks @ np.sign(-untied) / ranks.sum())


def a12(
    runs: pd.DataFrame, response: str, group: str, block: str, firsts: Sequence[str]
) -> pd.DataFrame:
    """Vargha and Delaney's chance that a run of the row costs less than one of the column.

    It is taken within each block, a tie counting half, and averaged. Every block needs every group.
    The rows are the groups in `firsts`.
    """
    groups, names = pd.factorize(runs[group])
    values = runs[response].to_numpy(float)
    chances = []
    for rows in runs.groupby(block).indices.values():
        own, merged = groups[rows], merge_ties(values[rows])
        for first in names.get_indexer(firsts):
            ascending = np.sort(merged[own == first])
            lower = (ascending.searchsorted(merged) + ascending.searchsorted(merged, "right")) / 2
            chances.append(np.bincount(own, lower) / (len(ascending) * np.bincount(own)))
    by_block = np.reshape(chances, (-1, len(firsts), len(names)))
    return pd.DataFrame(by_block.mean(axis=0), index=firsts, columns=names)


def tolerance(magnitude: ArrayLike) -> Floats:
    return _ABSOLUTE + _RELATIVE * np.abs(np.asarray(magnitude, float))


def merge_ties(values: Floats, magnitudes: Floats | None = None) -> Floats:
    """Make nearly equal values equal, along the last axis.

    `magnitudes` are those of the numbers that the values were computed from.
    """
    order = np.argsort(values)
    ascending = np.take_along_axis(values, order, -1)
    slack = tolerance(np.take_along_axis(values if magnitudes is None else magnitudes, order, -1))
    is_new = np.ones(values.shape, bool)
    is_new[..., 1:] = np.diff(ascending) > np.maximum(slack[..., 1:], slack[..., :-1])
    first_of_tie = np.maximum.accumulate(is_new * np.arange(values.shape[-1]), axis=-1)
    merged = np.empty_like(values)
    np.put_along_axis(merged, order, np.take_along_axis(ascending, first_of_tie, -1), -1)
    return merged


def differences(first: Floats, second: Floats) -> Floats:
    """`first - second`: 0 where they tie, and equal in size where nearly so."""
    raw = first - second
    magnitudes = np.maximum(np.abs(first), np.abs(second))
    differ = np.abs(raw) > tolerance(magnitudes)
    result = np.zeros(raw.shape)
    result[differ] = np.sign(raw[differ]) * merge_ties(np.abs(raw[differ]), magnitudes[differ])
    return result
