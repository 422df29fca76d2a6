"""A Gantt chart as a matplotlib figure."""

import io
import textwrap
from datetime import UTC
from typing import Any

import numpy as np
from matplotlib import dates, rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, StrMethodFormatter
from numpy.typing import ArrayLike

from acga.plotting import house_style
from acga.problems.gantt import TIME_OFF_COLOUR, Bars, Chart, Marks
from acga.solver.charts.bar_names import TAG_LANE, BarNames, add_key, room_for, tags_of
from acga.solver.charts.lettering import Fonts, are_clear, fonts_for, label

MAX_NAMED_JOBS, MAX_NAMED_MACHINES = 120, 30  # up to which every job can be found in a picture
_MAX_NAMED_ROWS = 120
_WIDTH = 9  # inches
_JOB_THICKNESS, _MACHINE_THICKNESS = 0.6, 0.8  # of a bar, as a share of its row
_MARKERS = {"diamond": "D", "triangle-right": ">"}


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Notebooks show a plain figure only once pyplot has been used."""
        return as_picture(self, "png", dpi=100)


def as_picture(figure: Figure, kind: str, dpi: int = 150) -> bytes:
    buffer = io.BytesIO()
    with house_style():
        figure.savefig(buffer, format=kind, dpi=dpi)
    return buffer.getvalue()


def draw(chart: Chart, axes: Axes) -> None:
    """On axes of any size, which leave no room for a key."""
    _draw_unnamed(axes, chart, _MACHINE_THICKNESS if chart.machines else _JOB_THICKNESS)
    if chart.machines:
        BarNames(axes, chart, _MACHINE_THICKNESS).write_what_fits()


def framed(chart: Chart, name: str, total: str) -> Figure:
    """In a figure of its own, which grows until every job can be found."""
    is_named = len(chart.jobs) <= MAX_NAMED_JOBS and len(chart.machines) <= MAX_NAMED_MACHINES
    with house_style():
        fonts = fonts_for([name, *chart.machines, *chart.jobs])
        with rc_context({"font.family": fonts.families}):
            figure = NotebookFigure(figsize=(_WIDTH, _height(chart)), layout="constrained")
            title = textwrap.fill(f"{label(name)}: {total}", 80)
            figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
            axes = figure.add_subplot()
            if not is_named:
                _remark(axes, "At this size, only the chart saved as .html names every job.")
            elif fonts.missing:
                _remark(axes, "No installed font has all letters. The .html chart shows them.")
            if not chart.machines:
                _draw_unnamed(axes, chart, _JOB_THICKNESS)
                if is_named and not all(are_clear(chart.jobs, fonts)):
                    positions = axes.secondary_yaxis("right", ylabel="Position in the sequence")
                    positions.set_ticks(range(1, chart.n_rows + 1))
            elif is_named:
                _draw_with_key(figure, axes, chart, fonts)
            else:
                _draw_unnamed(axes, chart, _MACHINE_THICKNESS)
                _lay_out(figure)
                BarNames(axes, chart, _MACHINE_THICKNESS).write_what_fits()
    return figure


def _height(chart: Chart) -> float:
    """In inches. A machine gets the room of six jobs' rows, for upright names."""
    if chart.n_rows > _MAX_NAMED_ROWS:
        return 6.5
    rows = max(min(6 * len(chart.machines), 50), chart.n_rows)
    return max(1.6 + 0.16 * rows, min(1.8 + 0.3 * rows, 5))


def _draw_with_key(figure: Figure, axes: Axes, chart: Chart, fonts: Fonts) -> None:
    row = float(np.clip(480 / chart.n_rows, 2.2 * TAG_LANE, 80))  # points
    lane, tags = TAG_LANE / row, tags_of(chart, fonts)
    _draw_unnamed(axes, chart, 1 - lane)
    axes.set_ylim(chart.n_rows + 0.5, 0.5 - lane / 2)
    _lay_out(figure)
    size = np.array(axes.bbox.size) / figure.dpi
    wanted = max(size[0], room_for(tags, chart) / 72), (chart.n_rows * row + TAG_LANE / 2) / 72
    figure.set_size_inches(*(figure.get_size_inches() + wanted - size))
    _lay_out(figure)
    if BarNames(axes, chart, 1 - lane).write_all(tags, fonts):
        key = add_key(figure, tags, chart).get_window_extent()
        figure.set_figheight(figure.get_figheight() + key.height / figure.dpi + 0.1)


def _lay_out(figure: Figure) -> None:
    if engine := figure.get_layout_engine():
        engine.execute(figure)


def _remark(axes: Axes, text: str) -> None:
    style: dict[str, Any] = {"ha": "center", "va": "top", "fontsize": 8, "color": "0.35"}
    axes.annotate(text, (0.5, 0), (0, -4), axes.xaxis.label, "offset points", **style)


def _draw_unnamed(axes: Axes, chart: Chart, thickness: float) -> None:
    """Everything but the names on bars."""
    is_dense = max(chart.jobs_per_machine, chart.n_rows) > _MAX_NAMED_ROWS
    if chart.machines:
        outline = {"edgecolor": "0.25", "linewidth": 0 if is_dense else 0.4}
    else:  # keeps a bar visible where it is smaller than a pixel
        outline = {"edgecolor": "face", "linewidth": 2 if is_dense else 0.8, "joinstyle": "round"}
    for series, layer in (chart.work, 2), (chart.gaps, 1.95):
        for bars in series:
            boxes = _boxes(bars.left, bars.right, bars.rows, thickness * bars.thickness)
            colours = to_rgba_array(bars.colours)[bars.jobs % len(bars.colours)]
            boxes.set(facecolor=colours, label=bars.name, zorder=layer, rasterized=is_dense)
            axes.add_collection(boxes).set(**outline)
    legend: list[Artist] = [_swatch(bars) for bars in (*chart.work, *chart.gaps) if bars.name]

    for line in () if is_dense else chart.lines:
        style: dict[str, Any] = {"color": line.colours[0], "linestyle": ":", "linewidth": 1.2}
        axes.hlines(line.rows, line.left, line.right, label=line.name or "_", zorder=1.9, **style)
        legend += [Line2D([], [], label=line.name, **style)] if line.name else []
    if len(chart.time_off):
        shade: dict[str, Any] = {"color": TIME_OFF_COLOUR, "linewidth": 0, "label": "time off"}
        begins, ends = chart.time_off.T
        boxes = _boxes(begins, ends, np.full(len(begins), 0.5), 1)
        boxes.set(transform=axes.get_xaxis_transform(), zorder=0.4, **shade)
        axes.add_collection(boxes, autolim=False)
        legend.append(Patch(**shade))
    lift = thickness / 2 if chart.machines else 0  # clear of the names
    legend += (_draw_marks(axes, marks, lift, is_dense) for marks in chart.marks)

    _time_axis(axes, chart)
    _row_axis(axes, chart)
    _add_legend(axes, legend)


def _boxes(left: ArrayLike, right: ArrayLike, rows: Any, thickness: float) -> PolyCollection:
    top, bottom = rows - thickness / 2, rows + thickness / 2
    corners: Any = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    return PolyCollection(corners.transpose(2, 0, 1))


def _swatch(bars: Bars) -> Patch:
    return Patch(facecolor=bars.colours[0], label=bars.name)


def _draw_marks(axes: Axes, marks: Marks, lift: float, is_dense: bool) -> Line2D:
    style: dict[str, Any] = {"marker": _MARKERS[marks.symbol], "ls": "", "color": "0.15"}
    (line,) = axes.plot(marks.at, marks.rows - lift, ms=5, mec="white", mew=0.4, **style)
    if is_dense:
        size = np.clip(60 / np.sqrt(len(marks.at)), 1, 3)
        line.set(ms=size, mew=0, alpha=0.6, zorder=2 if lift else 1.8, rasterized=True)
    return Line2D([], [], label=marks.name, ms=5, **style)


def _time_axis(axes: Axes, chart: Chart) -> None:
    axes.set_xlim(chart.limits)
    axes.set_xlabel(chart.axis.title)
    if not chart.axis.calendar:
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
        return
    zone, day = chart.axis.calendar.start.tzinfo or UTC, "%a\n%d %b"
    locator = dates.AutoDateLocator(zone, minticks=4, maxticks=10)
    formatter = dates.ConciseDateFormatter(
        locator,
        zone,
        formats=["%Y", "%b", day, "%H:%M", "%H:%M", "%S.%f"],
        zero_formats=["", "%Y", day, day, "%H:%M", "%H:%M"],
        offset_formats=["", "%Y", "%Y", "", "", "%H:%M"],
    )
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(formatter)


def _row_axis(axes: Axes, chart: Chart) -> None:
    margin = max(0.6, chart.n_rows / 100)
    axes.set_ylim(chart.n_rows + margin, 1 - margin)
    if chart.machines:
        axes.grid(False, axis="y")
    if chart.n_rows > _MAX_NAMED_ROWS:
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.set_ylabel("Machine" if chart.machines else "Position in the sequence")
    else:
        names = list(map(label, chart.machines or chart.jobs))
        axes.set_yticks(range(1, chart.n_rows + 1), names, parse_math=False, usetex=False)


def _add_legend(axes: Axes, entries: list[Artist]) -> None:
    if entries:
        columns = len(entries) if len(entries) <= 5 else -(-len(entries) // 2)
        spacing: dict[str, Any] = {"handlelength": 1.5, "columnspacing": 1.2, "borderaxespad": 0.2}
        axes.legend(
            handles=entries, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, **spacing
        )
