"""Line styles, sizes and axis helpers that the sections' figures share."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from acga.plotting import COLOURS

Styles = Mapping[str, Mapping[str, Any]]

_DASHES = ("-", (0, (5, 2)), (0, (1, 1.2)), (0, (6, 2, 1, 2)), (0, (3, 1)), (0, (4, 1, 1, 1, 1, 1)))
_MARKERS = "os^DvPX<"
_WIDTH = 9  # inches
_VALUES_NAMED = 12  # along an axis
PANELS_IN_A_ROW = 3


def styles_of(labels: Iterable[str]) -> Styles:
    """A style for each label. The first 42 differ in colour or dashes, later ones in marker."""
    styles = {}
    for number, label in enumerate(dict.fromkeys(labels)):
        lap, colour = divmod(number, len(COLOURS))
        styles[label] = {
            "color": COLOURS[colour],
            "linestyle": _DASHES[(colour + lap) % len(_DASHES)],
            "marker": _MARKERS[number % len(_MARKERS)],
        }
    return styles


def new_figure(height: float) -> Figure:
    return Figure(figsize=(_WIDTH, height), layout="constrained")


def new_panels(count: int, height: float, margin: float = 0) -> tuple[Figure, list[Axes]]:
    """Panels that share their y axis, in rows of this height."""
    columns = min(count, PANELS_IN_A_ROW)
    rows = -(-count // columns)
    figure = new_figure(margin + height * rows)
    panels = list(figure.subplots(rows, columns, sharey=True, squeeze=False).flat)
    for spare in panels[count:]:
        spare.remove()
    return figure, panels[:count]


def wrapped(label: str, width: int = 36) -> str:
    return textwrap.fill(label, width, max_lines=4, placeholder="...")


def row_height(labels: Iterable[str]) -> float:
    """In inches, for rows that are named by these labels."""
    return 0.12 + 0.17 * max(wrapped(label).count("\n") + 1 for label in labels)


def label_values(axes: Axes, values: Sequence[str]) -> None:
    """Name the places 0, 1, 2, ... on the x axis of a panel, or as many of them as fit."""
    places = range(0, len(values), -(-len(values) // _VALUES_NAMED))
    ticks = [wrapped(values[place], 14) for place in places]
    is_crowded = len(ticks) * (1 + max(map(len, ticks))) > 32
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    axes.set_xticks(places, ticks, **slant)  # type: ignore[arg-type]
    axes.set_xlim(-0.4, len(values) - 0.6)


def use_log_scale(axes: Axes, axis: Literal["x", "y"], values: pd.Series) -> str:
    """Where the values are positive and far apart. Returns what the axis's label must add."""
    values = values[np.isfinite(values)]
    if not 0 < 20 * values.min() < values.max():
        return ""
    axes.set(**{f"{axis}scale": "log"})
    tidy_log_ticks(axes.xaxis if axis == "x" else axes.yaxis, values.min(), values.max())
    return ", logarithmic"


def tidy_log_ticks(axis: Axis, low: float, high: float) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 150 * low else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_locator(NullLocator())
