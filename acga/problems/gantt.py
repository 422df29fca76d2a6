"""What all Gantt charts share: the figure, the bars, the labels and the time axis."""

import io
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter
from numpy.typing import NDArray

from acga.plotting import COLOURS, house_style
from acga.problems.base import Table
from acga.text import visible

_UNITS = {1: "seconds", 60: "minutes", 3_600: "hours", 86_400: "days", 604_800: "weeks"}
_BLUE, _RED, _GREEN = COLOURS[:3]
MAX_NAMED_ROWS = 120
BAR_HEIGHT = 0.8  # of a machine's row
RELEASE_MARK: dict[str, Any] = {"marker": ">", "linestyle": "", "color": "0.2", "mew": 0}

_NAME_SIZE = 6.5  # points, of the names on bars
_LETTER_WIDTH = 0.62 * _NAME_SIZE
_FEWEST_LETTERS = 7  # a name that must be cut to fewer is left out
_FRAME_HEIGHT = 100  # points, for the title, the legend and the time axis
_ROWS_A_MACHINE = 6  # the height of so many jobs' rows, which leaves room for upright names
_ROWS_OF_MACHINES = 50  # what many machines share


def bars(left: NDArray, right: NDArray, rows: NDArray, height: float) -> PolyCollection:
    top, bottom = rows - height / 2, rows + height / 2
    corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    return PolyCollection(list(corners.transpose(2, 0, 1)))


def time_axis(
    axes: Axes, times: list[list[Any]], unit: timedelta | None, begin: datetime | None = None
) -> NDArray[np.float64]:
    """Set up the axis, and give these columns of a schedule as points along it."""
    first = times[0][0]
    if isinstance(first, datetime):
        locator = dates.AutoDateLocator(tz=first.tzinfo)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, tz=first.tzinfo))
        axes.set_xlabel(f"Time, from {begin or first:%Y-%m-%d %H:%M}")
        return np.array(list(map(dates.date2num, times)))
    name = unit and _UNITS.get(round(unit.total_seconds()))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.set_xlabel(f"Time ({name})" if name else "Time")
    return np.array(times)


class Chart(NamedTuple):
    draw: Callable[[Axes], None]
    rows: int  # decides the figure's height


def machine_chart(draw: Callable[[Axes], None], n_machines: int) -> Chart:
    return Chart(draw, max(min(_ROWS_A_MACHINE * n_machines, _ROWS_OF_MACHINES), n_machines))


def machine_axes(axes: Axes, names: Sequence[str], begin: float, end: float) -> None:
    """A row for each machine, numbered from 1, between these points in time."""
    margin = (end - begin or 1) / 100
    axes.set_xlim(begin - margin, end + margin)
    axes.set_ylim(len(names) + 0.6, 0.4)
    axes.grid(False, axis="y")
    if len(names) > MAX_NAMED_ROWS:
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_ylabel("Machine")
    else:
        rows = range(1, len(names) + 1)
        axes.set_yticks(rows, list(map(label, names)), parse_math=False, usetex=False)


def name_bars(
    axes: Axes, names: Sequence[str], left: NDArray, right: NDArray, rows: NDArray
) -> None:
    """Write each name along its bar, or else upright, shortened where it must be."""
    points = 72 / axes.figure.dpi
    tallest = min(axes.bbox.height * points, axes.figure.bbox.height * points - _FRAME_HEIGHT)
    height = BAR_HEIGHT * tallest / np.ptp(axes.get_ylim())
    widths = (right - left) * axes.bbox.width * points / np.ptp(axes.get_xlim())
    style = {"ha": "center", "va": "center", "fontsize": _NAME_SIZE, "in_layout": False}
    for bar in np.flatnonzero(np.minimum(widths, height) >= 0.85 * _NAME_SIZE).tolist():
        name, along, up = label(names[bar]), widths[bar] / _LETTER_WIDTH, height / _LETTER_WIDTH
        is_upright = along < min(len(name), up)
        letters = int(up if is_upright else along)
        if letters >= min(len(name), _FEWEST_LETTERS):
            place, text = ((left[bar] + right[bar]) / 2, rows[bar]), label(name, letters)
            axes.text(*place, text, style, rotation=90 * is_upright, parse_math=False, usetex=False)


def punctuality(schedule: Table) -> list[tuple[str, str, NDArray[np.bool_]]]:
    """The legend's entry, the colour and the rows of the early, punctual and late jobs."""
    if "due" not in schedule:
        return [("job", _BLUE, np.ones(len(schedule["job"]), bool))]
    is_early, is_late = np.array(schedule["early"]) > 0, np.array(schedule["late"]) > 0
    groups = ("early", _BLUE, is_early), ("on time", _GREEN, ~is_early & ~is_late)
    return [
        (f"{chosen.sum():,} {name}", colour, chosen)
        for name, colour, chosen in (*groups, ("late", _RED, is_late))
    ]


def tints(colours: Sequence[str], strength: float = 0.55) -> NDArray[np.float64]:
    """Light enough for black text."""
    return 1 - strength + strength * to_rgba_array(colours)


def mark_releases(axes: Axes, releases: NDArray, starts: NDArray, rows: NDArray) -> None:
    """On machines' rows, mark the jobs that start just as they are released."""
    held = (releases == starts) & (starts > starts.min())
    if held.any():
        size = 5 if len(starts) <= MAX_NAMED_ROWS else 3
        tops = rows[held] - BAR_HEIGHT / 2
        axes.plot(starts[held], tops, ms=size, label="starts on release", **RELEASE_MARK)


def add_legend(axes: Axes) -> None:
    entries = len(axes.get_legend_handles_labels()[0])
    if entries:
        spacing = {"handlelength": 1.5, "columnspacing": 1.2} if entries > 4 else {}
        legend = axes.legend(
            loc="lower left", bbox_to_anchor=(0, 1), ncols=entries, borderaxespad=0.2, **spacing
        )
        for line in legend.get_lines():
            line.set_markersize(6)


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
