"""Which configurations differ: Wilcoxon signed-rank tests with Holm's correction."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd
from scipy import stats

from acga.analysis.statistics import ALPHA, INFINITE, ONE_CONFIGURATION, Untestable, maximal_spans
from acga.analysis.statistics.effects import (
    Floats,
    Interval,
    a12,
    differences,
    rank_biserial,
    with_penalty,
)
from acga.analysis.statistics.ranks import complete_rows, mean_ranks
from acga.analysis.statistics.samples import Samples, largest_cell
from acga.text import counted

Unit = Literal["instance", "run"]

_MIN_INSTANCES = 10
_EXACT_UP_TO = 100


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    unit: Unit
    wins: int  # units on which the first is lower
    ties: int
    losses: int
    mean_difference: float  # first minus second; NaN if both means are infinite
    interval: Interval | Untestable  # of that difference, not corrected for multiplicity
    rank_biserial: float  # from -1 to 1, positive where the first is better
    a12: float  # from 0 to 1, above 0.5 where the first is better
    p_value: float  # two-sided, and 1 where every unit ties
    p_holm: float
    significant: bool
    untestable: Untestable | None  # why these data could not have shown a difference

    def is_won_by(self, name: str) -> bool:
        """Uses the sign of the rank test, which may favour the side with the worse mean."""
        return self.significant and (self.rank_biserial > 0) == (self.first == name)


@dataclass(frozen=True)
class Pairwise:
    unit: Unit  # of the ranks; with "run", the conclusions hold for these instances alone
    units: int
    mean_ranks: dict[str, float]  # over the units, best first
    pairs: tuple[Pair, ...]  # the first of each has the better mean, or is the given best
    cliques: tuple[tuple[str, ...], ...]  # two or more neighbours in rank, no two of which differ

    def between(self, one: str, other: str) -> Pair:
        """The pair of these two, in whichever order it holds them."""
        return self._by_names[frozenset((one, other))]

    @cached_property
    def _by_names(self) -> dict[frozenset[str], Pair]:
        return {frozenset((pair.first, pair.second)): pair for pair in self.pairs}


def pairwise(
    runs: pd.DataFrame,
    response: str,
    group: str,
    block: str = "instance",
    unpaired: Collection[str] = (),
    best: str | None = None,
    cluster: str | None = None,
) -> Pairwise | Untestable:
    """Compare every two configurations on the instances that all of them share.

    The units are the instances' means or, with too few instances, the runs paired by seed. The
    seeds of the `unpaired` configurations mean nothing, so their pairs always use the means.
    An infinite value ranks last. Instances with the same value in `cluster` count as one. A
    difference and its interval are always those of the mean over instances.

    With `best`, only its pairs are tested, and there are no cliques. The correction still counts
    every pair, because the data chose the best, and so chose which pairs are tested.
    """
    runs = runs.assign(**{group: runs[group].astype(str), response: runs[response].astype(float)})
    names = runs[group].unique()
    if len(names) < 2:
        return Untestable(ONE_CONFIGURATION)
    runs = runs[runs[response].notna()]
    infinite = set(runs.loc[np.isinf(runs[response]), group])
    runs = runs.assign(**{response: with_penalty(runs[response], largest_cell(runs, group, block))})

    is_shared = runs.groupby(block)[group].transform("nunique") == len(names)
    if not is_shared.any():
        return Untestable("no instance has a value for every configuration")
    runs, cluster = runs[is_shared], cluster or block
    samples = Samples(runs, response, group, block, cluster, unpaired)

    matrix, by_seed = samples.balanced_table(), pd.DataFrame()
    seeded = [name for name in names if name not in unpaired]
    is_few = len(matrix) < _MIN_INSTANCES or not _can_pass_holm(len(matrix), len(names))
    if is_few and len(seeded) > 1:
        means = runs.groupby([cluster, "seed", group])[response].mean()
        if len(shared := complete_rows(means.unstack(group)[seeded])) > len(matrix):
            by_seed = shared
    unit: Unit = "instance"
    if len(by_seed.columns) == len(names):
        unit, matrix = "run", by_seed

    order = list(samples.means.mean()[names].sort_values(kind="stable").index)
    if best is None:
        firsts, tested = order, list(combinations(order, 2))
    else:
        firsts, tested = [best], [(best, other) for other in order if other != best]
    chances = a12(runs, response, group, block, firsts)
    pairs = _pairs(tested, samples, by_seed, chances)
    reported = tuple(_without_penalty(pair, infinite) for pair in pairs)
    ranks = mean_ranks(matrix[order])
    cliques = _cliques(list(ranks), reported) if best is None else ()
    return Pairwise(unit, len(matrix), ranks, reported, cliques)


def holm(p_values: Sequence[float], family: int) -> list[float]:
    """Holm's correction for `family` tests, of which those that are not given count as p = 1."""
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    scaled = np.take(p_values, order) * (family - np.arange(len(order)))
    corrected[order] = np.maximum.accumulate(scaled).clip(max=1)
    return corrected.tolist()


def _without_penalty(pair: Pair, infinite: Collection[str]) -> Pair:
    """The penalty serves ranks alone, so no difference that holds it is reported."""
    first, second = (math.inf if name in infinite else 0 for name in (pair.first, pair.second))
    if not (first or second):
        return pair
    return replace(pair, mean_difference=first - second, interval=Untestable(INFINITE))


def _pairs(
    tested: list[tuple[str, str]], samples: Samples, by_seed: pd.DataFrame, chances: pd.DataFrame
) -> Iterator[Pair]:
    seeded = {name: by_seed[name].to_numpy() for name in by_seed}
    units: dict[tuple[str, str], Unit] = {
        names: "run" if set(names) <= seeded.keys() else "instance" for names in tested
    }
    paired = {
        (a, b): differences(
            *((seeded[a], seeded[b]) if unit == "run" else samples.balanced([a, b]))
        )
        for (a, b), unit in units.items()
    }
    p_values = [signed_rank_p(values[values != 0]) for values in paired.values()]
    configurations = len(chances.columns)
    corrected = holm(p_values, math.comb(configurations, 2))
    for (names, values), p_value, p_holm in zip(paired.items(), p_values, corrected, strict=True):
        wins, losses = int(np.sum(values < 0)), int(np.sum(values > 0))
        difference, interval = samples.difference(*names)
        yield Pair(
            first=names[0],
            second=names[1],
            unit=units[names],
            wins=wins,
            ties=len(values) - wins - losses,
            losses=losses,
            mean_difference=difference,
            interval=interval,
            rank_biserial=rank_biserial(values),
            a12=float(chances.at[names]),
            p_value=p_value,
            p_holm=p_holm,
            significant=p_holm <= ALPHA,
            untestable=_too_few(wins + losses, len(values), units[names], configurations),
        )


def _can_pass_holm(units: int, configurations: int) -> bool:
    return smallest_p(units) * math.comb(configurations, 2) <= ALPHA


def _too_few(untied: int, units: int, unit: Unit, configurations: int) -> Untestable | None:
    if not untied:
        return Untestable(f"the two tie on every {unit}")
    if smallest_p(untied) > ALPHA:
        differing = counted(untied, unit)
        return Untestable(f"the two differ on only {differing}, too few for significance")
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
