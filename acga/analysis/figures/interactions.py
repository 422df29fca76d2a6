"""How the effect of one parameter depends on another."""

from collections.abc import Sequence
from itertools import combinations

import pandas as pd
from matplotlib.figure import Figure

from acga.analysis.figures.style import PANELS_IN_A_ROW, new_panels, styles_of, wrapped
from acga.analysis.labels import key_of
from acga.analysis.wording import plain


def interaction_figure(cells: pd.DataFrame, factors: Sequence[str], y_label: str) -> Figure:
    """`cells` has a row for each configuration, with its factors and its `gap`."""
    pairs = list(combinations(factors, 2))
    figure, panels = new_panels(len(pairs), 3.6)
    for axes, pair in zip(panels, pairs, strict=True):
        across, by = sorted(pair, key=lambda factor: -cells[factor].nunique())
        means = cells.pivot_table("gap", across, by)
        levels = [plain(level) for level in means]
        # In greys, because a colour stands for one configuration throughout the report.
        for number, (level, style) in enumerate(
            zip(means, styles_of(levels).values(), strict=True)
        ):
            axes.plot(means[level].to_numpy(), **{**style, "color": ("0.1", "0.5")[number % 2]})
        ticks = [wrapped(plain(level), 14) for level in means.index]
        axes.set_xticks(range(len(means)), ticks, rotation=45 * (len(means) > 4))
        axes.set(xlabel=key_of(across), xlim=(-0.3, len(means) - 0.7))
        axes.legend(
            axes.lines,
            levels,
            title=key_of(by),
            ncols=2,
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            columnspacing=1,
        )
    for axes in panels[::PANELS_IN_A_ROW]:
        axes.set_ylabel(wrapped(y_label, 32))
    return figure
