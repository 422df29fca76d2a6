"""Rank tests of whether any configuration differs: Kruskal-Wallis (Table 10) and Friedman."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from acga.analysis.statistics import ALL_TIED, ONE_CONFIGURATION, Untestable
from acga.analysis.statistics.effects import merge_ties, with_penalty


@dataclass(frozen=True)
class RankSum:
    name: str
    runs: int
    sum_of_scores: float
    expected: float  # under the null hypothesis
    sd: float  # likewise, and corrected for ties
    mean_score: float


@dataclass(frozen=True)
class KruskalWallis:
    rows: tuple[RankSum, ...]  # the lowest mean score first
    statistic: float
    df: int
    p_value: float


@dataclass(frozen=True)
class Friedman:
    mean_ranks: dict[str, float]  # best first
    instances: int
    statistic: float
    df: int
    p_value: float


def kruskal_wallis(runs: pd.DataFrame, response: str, group: str) -> KruskalWallis | Untestable:
    """Rank all runs together, whatever their instance, as the paper does."""
    runs = runs[runs[response].notna()]
    if runs.empty:
        return Untestable("no run has a value")
    if runs[group].nunique() < 2:
        return Untestable(ONE_CONFIGURATION)
    if runs[group].is_unique:
        return Untestable("each configuration has only one run")
    scores = pd.Series(stats.rankdata(merge_ties(with_penalty(runs[response]))))
    if scores.nunique() == 1:
        return Untestable(ALL_TIED)

    total, variance = len(scores), scores.var()
    samples = {str(name): sample for name, sample in scores.groupby(runs[group].to_numpy())}
    rows = [
        RankSum(
            name=name,
            runs=len(sample),
            sum_of_scores=float(sample.sum()),
            expected=len(sample) * (total + 1) / 2,
            sd=float(np.sqrt(variance * len(sample) * (total - len(sample)) / total)),
            mean_score=float(sample.mean()),
        )
        for name, sample in samples.items()
    ]
    rows.sort(key=lambda row: row.mean_score)
    statistic, df = max(0.0, float(stats.kruskal(*samples.values()).statistic)), len(rows) - 1
    return KruskalWallis(tuple(rows), statistic, df, float(stats.chi2.sf(statistic, df)))


def friedman(matrix: pd.DataFrame) -> Friedman | Untestable:
    """Test a matrix of instances by configurations. Rows with a missing value are left out."""
    if matrix.shape[1] < 2:
        return Untestable(ONE_CONFIGURATION)
    ranks = _ranks_within_rows(matrix)
    instances, configurations = ranks.shape
    if instances < 2:
        return Untestable("the configurations share fewer than two instances")
    deviations = ranks.to_numpy() - (configurations + 1) / 2
    if not deviations.any():
        return Untestable(ALL_TIED)
    # SciPy's statistic, tie correction included, which SciPy refuses for two configurations.
    df = configurations - 1
    statistic = float(df * np.sum(deviations.sum(axis=0) ** 2) / np.sum(deviations**2))
    p_value = float(stats.chi2.sf(statistic, df))
    return Friedman(mean_ranks(matrix), instances, statistic, df, p_value)


def mean_ranks(matrix: pd.DataFrame) -> dict[str, float]:
    """Each column's mean rank over the complete rows, best first. Empty if there are none."""
    means = _ranks_within_rows(matrix).mean().dropna().sort_values(kind="stable")
    return {str(name): float(rank) for name, rank in means.items()}


def complete_rows(matrix: pd.DataFrame) -> pd.DataFrame:
    matrix = matrix.astype(float)
    return matrix[matrix.notna().all(axis=1)]


def _ranks_within_rows(matrix: pd.DataFrame) -> pd.DataFrame:
    values = with_penalty(complete_rows(matrix))
    return pd.DataFrame(merge_ties(values), columns=matrix.columns).rank(axis=1)
