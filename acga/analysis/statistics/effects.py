"""How large a difference is, and how precisely it is known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from acga.analysis.statistics import ALPHA, Untestable
from acga.analysis.statistics.ties import Floats, merge_ties


@dataclass(frozen=True)
class Interval:
    low: float
    high: float


def mean_interval(values: ArrayLike) -> Interval | Untestable:
    """Student's t interval for the mean of the finite values."""
    sample = np.asarray(values, float)
    sample = sample[np.isfinite(sample)]
    if len(sample) < 2:
        return Untestable("an interval needs at least two values")
    mean, standard_error = sample.mean(), sample.std(ddof=1) / np.sqrt(len(sample))
    margin = stats.t.ppf(1 - ALPHA / 2, len(sample) - 1) * standard_error
    return Interval(float(mean - margin), float(mean + margin))


def rank_biserial(differences: Floats) -> float:
    """The share of signed ranks that favour the first (negative) less the share against it."""
    untied = differences[differences != 0]
    if not untied.size:
        return 0.0
    ranks = stats.rankdata(np.abs(untied))
    return float(ranks @ np.sign(-untied) / ranks.sum())


def a12(runs: pd.DataFrame, response: str, group: str, block: str) -> pd.DataFrame:
    """Vargha and Delaney's chance that a run of the row costs less than one of the column.

    It is taken within each block, a tie counting half, and averaged. Every block needs every group.
    """
    groups, names = pd.factorize(runs[group])
    values = runs[response].to_numpy(float)
    chances = []
    for rows in runs.groupby(block).indices.values():
        distinct, position = np.unique(merge_ties(values[rows]), return_inverse=True)
        counts = np.zeros((len(names), len(distinct)))
        np.add.at(counts, (groups[rows], position), 1)
        sizes = counts.sum(axis=1)
        lower = counts.cumsum(axis=1) - counts / 2
        chances.append(lower @ counts.T / np.outer(sizes, sizes))
    return pd.DataFrame(np.mean(chances, axis=0), index=names, columns=names)
