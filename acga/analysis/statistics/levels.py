"""The mean result at each level of a factor, free of the other factors' effects if possible."""

import math

import numpy as np
import pandas as pd


def is_complete(levels: pd.DataFrame) -> bool:
    """Whether the rows are every combination of the columns' values, each once."""
    is_distinct = levels.notna().all(axis=None) and not levels.duplicated().any()
    return bool(is_distinct and math.prod(levels.nunique()) == len(levels))


def adjusted_means(results: pd.DataFrame, levels: pd.DataFrame) -> dict[str, pd.DataFrame] | None:
    """For each factor, a row for each level: the mean if all the rows of `results` had that level.

    `levels` has the factors of those rows. The means come from a least-squares fit of one additive
    effect for each level, and in a complete design they equal the plain means. The result is None
    if the design cannot tell the factors' effects apart.
    """
    effects = 1 + int((levels.nunique() - 1).sum())
    if effects > len(levels):
        return None
    by_factor = {name: pd.get_dummies(levels[name], dtype=float) for name in levels}
    dummies = pd.concat(by_factor, axis=1)
    solution, _, rank, _ = np.linalg.lstsq(dummies, results)
    if rank < effects:
        return None
    fitted, shares = pd.DataFrame(solution, dummies.columns, results.columns), dummies.mean()
    return {
        name: fitted.loc[name] - shares[name] @ fitted.loc[name] + results.mean() for name in levels
    }
