"""Several configurations' runs on the same instances, as estimates and rank tests use them."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from acga.analysis.statistics import Untestable
from acga.analysis.statistics.effects import (
    Floats,
    Interval,
    differences,
    mean_interval,
    welch_interval,
)


def largest_cell(runs: pd.DataFrame, group: str, block: str) -> int:
    """The most runs that one configuration has on one instance."""
    return int(runs.groupby([block, group]).size().to_numpy().max(initial=1))


class Samples:
    """Finite values of a `response`, for every `group` in every `block`.

    Blocks with the same `cluster` are one observation. The seeds of the `unpaired` groups mean
    nothing, and a single value of theirs may be a published mean or an exact result.
    """

    def __init__(
        self,
        runs: pd.DataFrame,
        response: str,
        group: str,
        block: str,
        cluster: str,
        unpaired: Collection[str],
    ) -> None:
        # The seeds that most groups share come first, so that balanced samples stay paired.
        sharing = runs.groupby([block, "seed"])[response].transform("size")
        keys = [-sharing, runs["seed"]]
        runs = runs.iloc[np.lexsort(keys[::-1])].sort_values([group, block], kind="stable")
        cells = runs.groupby([group, block])[response]
        sizes = cells.size()
        self.means = cells.mean().unstack(group)  # a row for each block
        self._values, self._seeds = runs[response].to_numpy(), runs["seed"].to_numpy()
        self._running_means = (cells.cumsum() / (cells.cumcount() + 1)).to_numpy()
        self._counts = _columns(sizes.unstack(group))
        self._starts = _columns((sizes.cumsum() - sizes).unstack(group))
        self._clusters, _ = pd.factorize(runs.groupby(block)[cluster].first())
        self._unpaired = set(unpaired)

    def balanced(self, names: Sequence[str]) -> list[Floats]:
        """The mean of each of these groups in each cluster, over equally many runs.

        Costs are skewed, so one run usually beats the mean of many runs of the same algorithm. A
        rank test of such means would find differences where there are none.
        """
        counts = np.array([self._counts[name] for name in names])
        is_summary = (counts == 1) & np.array([[name in self._unpaired] for name in names])
        taken = np.minimum(counts, np.where(is_summary, counts.max(), counts).min(axis=0))
        return [
            np.bincount(self._clusters, self._running_means[self._starts[name] + count - 1])
            / np.bincount(self._clusters)
            for name, count in zip(names, taken, strict=True)
        ]

    def balanced_table(self) -> pd.DataFrame:
        """`balanced`, with a column for every group."""
        return pd.DataFrame(
            np.transpose(self.balanced(list(self.means))), columns=self.means.columns
        )

    def difference(self, first: str, second: str) -> tuple[float, Interval | Untestable]:
        """The first's mean over blocks minus the second's, from all runs, and its interval."""
        by_block = differences(self.means[first].to_numpy(), self.means[second].to_numpy())
        if len(by_block) > 1:
            return float(by_block.mean()), mean_interval(by_block, self._clusters)
        # With one block, only its runs show how much the difference varies.
        a, b = (
            self._starts[name][0] + np.arange(self._counts[name][0]) for name in (first, second)
        )
        is_seeded = self._unpaired.isdisjoint((first, second))
        if is_seeded and np.array_equal(self._seeds[a], self._seeds[b]):
            return float(by_block[0]), mean_interval(differences(self._values[a], self._values[b]))
        return float(by_block[0]), welch_interval(self._values[a], self._values[b])


def _columns(table: pd.DataFrame) -> dict[str, np.ndarray]:
    return dict(zip(table.columns, table.to_numpy().T, strict=True))
