"""Factorial analysis of variance with the instance as a crossed block (the paper's Table 5)."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import linalg, stats

from acga.analysis.statistics import INFINITE, ONE_CONFIGURATION, Untestable
from acga.analysis.statistics.effects import Floats, tolerance

_NO_BLOCK, _VALUE = "(all)", "(value)"  # column names that no factor can have


@dataclass(frozen=True)
class Cells:
    """The mean and count of the runs for each combination of instance and factor levels."""

    levels: dict[str, list[Hashable]]  # of the factors that vary
    means: Floats  # blocks by combinations of levels, the last factor changing fastest
    counts: Floats
    within_squares: float
    total_squares: float

    @cached_property
    def patterns(self) -> tuple[Floats, np.ndarray]:
        """The distinct rows of `counts`, and which of them each block has."""
        return np.unique(self.counts, axis=0, return_inverse=True)


def tabulate(
    runs: pd.DataFrame, response: str, factors: Sequence[str], block: str
) -> Cells | Untestable:
    """The cells of the blocks that have a value for every combination of levels."""
    runs = runs[runs[response].notna()]
    if np.isinf(runs[response].astype(float)).any():
        return Untestable(INFINITE)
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


@dataclass(frozen=True)
class Term:
    factors: tuple[str, ...]  # column names, the block first where it takes part
    df: int
    sum_of_squares: float  # adjusted (type III)
    mean_square: float
    f: float
    p_value: float


@dataclass(frozen=True)
class ErrorTerm:
    df: int
    sum_of_squares: float
    pooled: bool  # with one replication, the block's interactions serve as the error

    @property
    def mean_square(self) -> float:
        return self.sum_of_squares / self.df


@dataclass(frozen=True)
class Anova:
    terms: tuple[Term, ...]  # in the order of Table 5
    error: ErrorTerm
    total_df: int
    total_sum_of_squares: float
    balanced: bool  # otherwise the sums of squares need not add up to the total


def anova(
    runs: pd.DataFrame, response: str, factors: Sequence[str], block: str = "instance"
) -> Anova | Untestable:
    """Test every main effect and interaction. Factors with a single level are skipped."""
    cells = tabulate(runs, response, factors, block)
    if isinstance(cells, Untestable):
        return cells
    error = error_term(cells)
    if isinstance(error, Untestable):
        return error

    names = (block, *cells.levels) if len(cells.means) > 1 else tuple(cells.levels)
    rounding = cells.counts.sum() * tolerance(np.abs(cells.means).max()) ** 2
    terms = []
    for size in range(1, len(names) + 1):
        for effect in combinations(names, size):
            if error.pooled and block in effect and size > 1:
                continue
            df, squares = _sum_of_squares(cells, effect, with_block=block in effect)
            terms.append(_term(effect, df, squares if squares > rounding else 0.0, error))
    return Anova(
        terms=tuple(terms),
        error=error,
        total_df=int(cells.counts.sum()) - 1,
        total_sum_of_squares=cells.total_squares,
        balanced=bool(np.ptp(cells.counts) == 0),
    )


def nested_anova(
    means: pd.DataFrame, levels: pd.DataFrame, treatment: str
) -> list[Anova] | Untestable:
    """A split-plot ANOVA, for factors whose levels each have instances of their own.

    `means` has a row for each instance and a column for each level of `treatment`. `levels` has
    the instances' factors. The first result tests those factors against the variation between
    instances. With several treatments, a second tests the terms that involve the treatment
    against the variation of its effect between instances.
    """
    if not levels.duplicated().any():
        return Untestable("each value has only one instance, whose effect it cannot be told from")
    factors, count = list(levels), means.shape[1]
    levels = levels.assign(**{_NO_BLOCK: 0})
    overall = levels.assign(**{_VALUE: means.mean(axis=1) * math.sqrt(count)})
    between = anova(overall, _VALUE, factors, _NO_BLOCK)
    if isinstance(between, Untestable):
        return Untestable(between.reason.replace("replications", "instances of each value"))
    centred = means.sub(means.mean(axis=1), axis=0).rename_axis(columns=treatment)
    cells = centred.stack().rename(_VALUE).reset_index(treatment).join(levels)
    within = anova(cells, _VALUE, [treatment, *factors], _NO_BLOCK)
    if count == 1 or isinstance(within, Untestable):
        return [between]
    # Centring took one degree of freedom from each instance.
    error = replace(within.error, df=between.error.df * (count - 1))
    terms = tuple(
        _term(term.factors, term.df, term.sum_of_squares, error)
        for term in within.terms
        if treatment in term.factors
    )
    return [between, replace(within, terms=terms, error=error, total_df=len(means) * (count - 1))]


def _term(effect: tuple[str, ...], df: int, squares: float, error: ErrorTerm) -> Term:
    f = squares / df / error.mean_square
    return Term(effect, df, squares, squares / df, f, float(stats.f.sf(f, df, error.df)))


def error_term(cells: Cells) -> ErrorTerm | Untestable:
    if df := int(cells.counts.sum()) - cells.counts.size:
        if cells.within_squares == 0:
            return Untestable("the replications do not vary, which leaves no error to test against")
        return ErrorTerm(df, cells.within_squares, pooled=False)

    blocks, treatments = cells.means.shape
    if blocks == 1:
        return Untestable("one run of each configuration on one instance gives no error estimate")
    centred = cells.means - cells.means.mean(axis=1, keepdims=True)
    residuals = centred - centred.mean(axis=0)
    if np.all(np.abs(residuals) <= tolerance(np.abs(cells.means).max())):
        return Untestable("there is one replication and the differences never vary by instance")
    return ErrorTerm((blocks - 1) * (treatments - 1), float(np.sum(residuals**2)), pooled=True)


def _sum_of_squares(cells: Cells, effect: Sequence[str], with_block: bool) -> tuple[int, float]:
    """Degrees of freedom and Wald's form of the sum of squares, from contrasts of cell means.

    Blocks are independent, so no matrix is larger than the contrasts within one block.
    """
    contrasts = _contrasts(cells, effect)
    estimates = cells.means @ contrasts.T
    if np.ptp(cells.counts) == 0:  # the contrasts are orthogonal, so no matrix need be inverted
        centre = estimates.mean(axis=0)
        parts = (estimates - centre) ** 2 if with_block else len(estimates) * centre**2
        squares = cells.counts[0, 0] * np.sum(parts / np.sum(contrasts**2, axis=1))
        return (len(estimates) - 1 if with_block else 1) * len(contrasts), float(squares)
    if not with_block:
        total = estimates.sum(axis=0)
        covariance = (contrasts * np.sum(1 / cells.counts, axis=0)) @ contrasts.T
        return len(contrasts), float(total @ np.linalg.solve(covariance, total))

    # The scatter of the blocks' estimates about their weighted mean. Blocks with the same
    # counts share a weight matrix.
    patterns, pattern_of = cells.patterns
    weights = [np.linalg.inv((contrasts / counts) @ contrasts.T) for counts in patterns]
    groups = [(weight, estimates[pattern_of == index]) for index, weight in enumerate(weights)]
    centre = np.linalg.solve(
        sum(weight * len(rows) for weight, rows in groups),
        sum(weight @ rows.sum(axis=0) for weight, rows in groups),
    )
    squares = sum(np.sum((rows - centre) @ weight * (rows - centre)) for weight, rows in groups)
    return (len(estimates) - 1) * len(contrasts), float(squares)


def _contrasts(cells: Cells, effect: Sequence[str]) -> Floats:
    """Rows that compare the levels of the effect's factors and sum over all other factors."""
    by_factor = [
        linalg.helmert(len(levels)) if factor in effect else np.ones((1, len(levels)))
        for factor, levels in cells.levels.items()
    ]
    return reduce(np.kron, by_factor)
