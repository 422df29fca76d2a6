"""Which configurations differ: Wilcoxon signed-rank tests with Holm's correction."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.stats.multitest import multipletests

from acga.analysis.statistics import ALPHA, ONE_CONFIGURATION, Untestable, maximal_spans
from acga.analysis.statistics.effects import (
    Floats,
    Interval,
    a12,
    differences,
    mean_interval,
    rank_biserial,
)
from acga.analysis.statistics.ranks import complete_rows, mean_ranks
from acga.text import counted

Unit = Literal["instance", "run"]

_FEWEST_INSTANCES = 10
_EXACT_UP_TO = 100


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    wins: int  # units on which the first is lower
    ties: int
    losses: int
    mean_difference: float  # first minus second
    interval: Interval | Untestable  # of that difference, not corrected for multiplicity
    rank_biserial: float  # from -1 to 1, positive where the first is better
    a12: float  # from 0 to 1, above 0.5 where the first is better
    p_value: float  # two-sided, and 1 where every unit ties
    p_holm: float
    significant: bool
    untestable: Untestable | None  # why these data could not have shown a difference


@dataclass(frozen=True)
class Pairwise:
    unit: Unit  # with "run", the conclusions hold for these instances alone
    units: int
    mean_ranks: dict[str, float]  # over the units, best first
    pairs: tuple[Pair, ...]  # the first of each has the better mean
    cliques: tuple[tuple[str, ...], ...]  # two or more neighbours in rank, no two of which differ

    def between(self, one: str, other: str) -> Pair:
        """The pair of these two, in whichever order it holds them."""
        return next(pair for pair in self.pairs if {pair.first, pair.second} == {one, other})


def pairwise(
    runs: pd.DataFrame, response: str, group: str, block: str = "instance"
) -> Pairwise | Untestable:
    """Compare every two configurations on the instances that all of them share.

    The units are the instances' means or, with too few instances, the runs paired by seed.
    """
    runs = runs.assign(**{group: runs[group].astype(str), response: runs[response].astype(float)})
    names = runs[group].unique()
    if len(names) < 2:
        return Untestable(ONE_CONFIGURATION)
    runs = runs[np.isfinite(runs[response])]

    def means_by(*keys: str) -> pd.DataFrame:
        means = runs.groupby([*keys, group])[response].mean()
        return complete_rows(means.unstack(group).reindex(columns=names))

    matrix = means_by(block)
    if matrix.empty:
        return Untestable("no instance has a value for every configuration")
    unit: Unit = "instance"
    if len(matrix) < _FEWEST_INSTANCES or not _can_pass_holm(len(matrix), len(names)):
        by_seed = means_by(block, "seed")
        if len(by_seed) > len(matrix):
            unit, matrix = "run", by_seed

    instances = matrix.index.unique(block)
    chances = a12(runs[runs[block].isin(instances)], response, group, block)
    best_first = matrix[matrix.mean().sort_values(kind="stable").index]
    pairs = tuple(_pairs(best_first, chances, unit))
    ranks = mean_ranks(best_first)
    return Pairwise(unit, len(matrix), ranks, pairs, _cliques(list(ranks), pairs))


def _pairs(matrix: pd.DataFrame, chances: pd.DataFrame, unit: Unit) -> Iterator[Pair]:
    columns = {name: matrix[name].to_numpy() for name in matrix}
    paired = {(a, b): differences(columns[a], columns[b]) for a, b in combinations(columns, 2)}
    p_values = [signed_rank_p(values[values != 0]) for values in paired.values()]
    corrected = multipletests(p_values, method="holm")[1].tolist()
    for (names, values), p_value, p_holm in zip(paired.items(), p_values, corrected, strict=True):
        wins, losses = int(np.sum(values < 0)), int(np.sum(values > 0))
        yield Pair(
            first=names[0],
            second=names[1],
            wins=wins,
            ties=len(values) - wins - losses,
            losses=losses,
            mean_difference=float(values.mean()),
            interval=mean_interval(values),
            rank_biserial=rank_biserial(values),
            a12=float(chances.at[names]),
            p_value=p_value,
            p_holm=p_holm,
            significant=p_holm <= ALPHA,
            untestable=_too_few(wins + losses, matrix, unit),
        )


def _can_pass_holm(units: int, configurations: int) -> bool:
    return smallest_p(units) * math.comb(configurations, 2) <= ALPHA


def _too_few(untied: int, matrix: pd.DataFrame, unit: Unit) -> Untestable | None:
    if not untied:
        return Untestable(f"the two tie on every {unit}")
    if smallest_p(untied) > ALPHA:
        differing = counted(untied, unit)
        return Untestable(f"the two differ on only {differing}, too few for significance")
    units, configurations = matrix.shape
    if not _can_pass_holm(units, configurations):
        return Untestable(f"{units} {unit}s are too few to compare {configurations} configurations")
    return None


def _cliques(by_rank: list[str], pairs: tuple[Pair, ...]) -> tuple[tuple[str, ...], ...]:
    differing = {frozenset((pair.first, pair.second)) for pair in pairs if pair.significant}

    def alike(span: range) -> bool:
        return differing.isdisjoint(map(frozenset, combinations((by_rank[i] for i in span), 2)))

    spans = maximal_spans(len(by_rank), alike)
    return tuple(tuple(by_rank[span.start : span.stop]) for span in spans if len(span) > 1)


def signed_rank_p(untied: Floats) -> float:
    """The two-sided p-value of Wilcoxon's signed-rank test, for non-zero differences.

    Where sizes tie, SciPy is exact only up to 13 differences, and takes seconds over those.
    """
    if len(untied) > _EXACT_UP_TO:
        return float(stats.wilcoxon(untied).pvalue)
    ranks = (2 * stats.rankdata(np.abs(untied))).astype(int)  # doubled, as ties give halves
    smaller_sum = min(ranks[untied > 0].sum(), ranks[untied < 0].sum())
    ways_to_sum = np.zeros(smaller_sum + 1)
    ways_to_sum[0] = 1
    for rank in ranks:
        ways_to_sum[rank:] += ways_to_sum[:-rank]
    return min(1.0, float(ways_to_sum.sum()) * smallest_p(len(untied)))


def smallest_p(untied: int) -> float:
    """The p-value when every difference has the same sign."""
    return 2.0 ** (1 - untied)
