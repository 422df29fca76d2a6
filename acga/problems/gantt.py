"""What all Gantt charts share: the figure, the bars, the labels and the time axis."""

import io
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter
from numpy.typing import NDArray

from acga.plotting import house_style
from acga.text import visible

_UNITS = {1: "seconds", 60: "minutes", 3_600: "hours", 86_400: "days", 604_800: "weeks"}


def bars(left: NDArray, right: NDArray, rows: NDArray, height: float) -> PolyCollection:
    top, bottom = rows - height / 2, rows + height / 2
    corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    return PolyCollection(list(corners.transpose(2, 0, 1)))


def time_axis(axes: Axes, times: list[list[Any]], unit: timedelta | None) -> NDArray[np.float64]:
    """Set up the axis, and give these columns of a schedule as points along it."""
    first = times[0][0]
    if isinstance(first, datetime):
        locator = dates.AutoDateLocator(tz=first.tzinfo)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, tz=first.tzinfo))
        axes.set_xlabel(f"Time, from {first:%Y-%m-%d %H:%M}")
        return np.array(list(map(dates.date2num, times)))
    name = unit and _UNITS.get(round(unit.total_seconds()))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.set_xlabel(f"Time ({name})" if name else "Time")
    return np.array(times)


MAX_NAMED_ROWS = 120


class Chart(NamedTuple):
    draw: Callable[[Axes], None]
    rows: int  # decides the figure's height


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Notebooks show a plain figure only once pyplot has been used."""
        return as_picture(self, "png", dpi=100)


def framed(chart: Chart, title: str) -> Figure:
    draw, rows = chart
    height = max(1.4 + 0.16 * rows, min(1.6 + 0.3 * rows, 5)) if rows <= MAX_NAMED_ROWS else 6.5
    with house_style():
        figure = NotebookFigure(figsize=(9, height), layout="constrained")
        figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
        draw(figure.add_subplot())
    return figure


def as_picture(figure: Figure, kind: str, dpi: int = 150) -> bytes:
    buffer = io.BytesIO()
    with house_style():
        figure.savefig(buffer, format=kind, dpi=dpi)
    return buffer.getvalue()


def label(name: str, width: int = 36) -> str:
    """A name, shortened in the middle, since long names tend to differ at an end."""
    text, half = visible(name), width // 2
    return text if len(text) <= width else f"{text[:half]}…{text[1 - half :]}"
