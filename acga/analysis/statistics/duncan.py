"""Duncan's multiple range test (the paper's Table 9)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from acga.analysis.statistics import ALPHA, Untestable, maximal_spans
from acga.analysis.statistics.anova import error_term, tabulate
from acga.tables.cells import letters_of

_TAIL = 1e-12
_NORMAL_GRID = np.linspace(-8, 8, 129)
_SCALE_POINTS = 200


@dataclass(frozen=True)
class DuncanRow:
    name: str
    mean: float  # every instance weighs the same
    runs: int
    letters: tuple[str, ...]  # rows that share one do not differ significantly


def duncan(
    runs: pd.DataFrame, response: str, group: str, block: str = "instance"
) -> list[DuncanRow] | Untestable:
    """Group the means, largest first, by the error of the ANOVA of `group` crossed with `block`."""
    cells = tabulate(runs, response, [group], block)
    if isinstance(cells, Untestable):
        return cells
    error = error_term(cells)
    if isinstance(error, Untestable):
        return error

    names, means, counts = cells.levels[group], cells.means.mean(axis=0), cells.counts.sum(axis=0)
    harmonic_runs = len(cells.counts) / np.mean(1 / cells.counts)
    standard_error = math.sqrt(error.mean_square / harmonic_runs)
    ranges = critical_ranges(len(means), standard_error, error.df)
    order = np.argsort(-means, kind="stable")
    return [
        DuncanRow(str(names[index]), float(means[index]), int(counts[index]), letters)
        for index, letters in zip(order, grouping(means[order].tolist(), ranges), strict=True)
    ]


def critical_ranges(means: int, standard_error: float, df: int) -> tuple[float, ...]:
    quantiles = (quantile((1 - ALPHA) ** (span - 1), span, df) for span in range(2, means + 1))
    # With few degrees of freedom the quantiles turn down, but critical ranges must not shrink.
    return tuple(standard_error * q for q in accumulate(quantiles, max))


def grouping(descending: Sequence[float], ranges: Sequence[float]) -> list[tuple[str, ...]]:
    """The letters of each mean."""

    def alike(span: range) -> bool:
        return descending[span[0]] - descending[span[-1]] <= ranges[len(span) - 2]

    spans = maximal_spans(len(descending), alike)
    return [
        tuple(letters_of(number) for number, span in enumerate(spans, 1) if index in span)
        for index in range(len(descending))
    ]


def quantile(probability: float, means: int, df: int) -> float:
    """A quantile of the studentized range, on a fixed grid because SciPy's adaptive one is slow.

    The trapezoidal rule is accurate here, as both integrands are smooth and vanish at the ends.
    """
    lowest, highest = stats.chi2.ppf([_TAIL, 1 - _TAIL], df)
    chi_squared = np.geomspace(lowest, highest, _SCALE_POINTS)
    scale_weights = special.softmax(df / 2 * np.log(chi_squared) - chi_squared / 2)
    scales = np.sqrt(chi_squared / df)[:, None]
    largest_weights = means * special.softmax(-(_NORMAL_GRID**2) / 2)
    below_largest = special.ndtr(_NORMAL_GRID)

    def excess(q: float) -> float:
        within_range = below_largest - special.ndtr(_NORMAL_GRID - q * scales)
        return scale_weights @ within_range ** (means - 1) @ largest_weights - probability

    upper = 4.0
    while excess(upper) < 0:
        upper *= 2
    return optimize.brentq(excess, 0, upper, xtol=1e-8)
