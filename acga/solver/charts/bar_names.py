"""Telling which job a bar on a machine's row belongs to, in a picture.

A bar carries its job's name if that fits, and otherwise a short tag, which a key explains. A tag
that does not fit either stands above the bar, with a line to it.
"""

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.patches import Patch
from matplotlib.textpath import text_to_path
from numpy.typing import NDArray

from acga.problems.gantt import Bars, Chart
from acga.solver.charts.lettering import Fonts, are_clear, label

# Lengths are in points.
TAG_LANE = 17  # above each row's bars
_FONT_SIZE, _KEY_FONT_SIZE = 7, 8
_PADDING, _TAG_GAP = 2, 4
_WIDEST_JOB, _WIDEST_AXES = 60, 1_800
_LEADER = 5  # the height of the line from a bar to its tag
_LONGEST_TAG = 3  # letters; names as short as that need no key
_MIN_LETTERS = 7  # a name that must be cut to fewer is left out
_STYLE: dict[str, Any] = {"fontsize": _FONT_SIZE, "ha": "center", "in_layout": False}
_STYLE |= {"parse_math": False, "usetex": False, "linespacing": 1}


class BarNames:
    """Writes on the bars of axes whose size is settled. `thickness` is a share of a row."""

    def __init__(self, axes: Axes, chart: Chart, thickness: float) -> None:
        self._axes, self._chart, self._work = axes, chart, chart.all_work
        width, height = np.array(axes.bbox.size) * 72 / axes.figure.dpi
        self._x_scale = width / np.ptp(axes.get_xlim())
        self._y_scale = height / np.ptp(axes.get_ylim())
        self._widths = (self._work.right - self._work.left) * self._x_scale
        self._middles = (self._work.left + self._work.right) / 2
        self._thickness = thickness
        self._text_width = cache(_text_width)

    def write_what_fits(self) -> None:
        height = self._thickness * self._y_scale
        for bar in np.flatnonzero(np.minimum(self._widths, height) >= _FONT_SIZE).tolist():
            name = self._chart.jobs[self._work.jobs[bar]]
            letters = int(max(self._widths[bar], height) / (0.65 * _FONT_SIZE))
            if not self._write(bar, label(name)) and letters >= _MIN_LETTERS:
                self._write(bar, label(name, letters))

    def write_all(self, tags: dict[int, str], fonts: Fonts) -> bool:
        """Returns whether a key is needed."""
        names, is_clear = list(map(label, self._chart.jobs)), are_clear(self._chart.jobs, fonts)
        taken, needs_key = set(tags.values()), False
        jobs, rows = self._work.jobs.tolist(), self._work.rows.tolist()
        for row, on_row in groupby(range(len(jobs)), rows.__getitem__):
            above = {}
            for job, group in groupby(on_row, jobs.__getitem__):
                name, tag, pieces = names[job], tags[job], list(group)
                has_name = is_clear[job] and name not in taken
                unnamed = [bar for bar in pieces if not (has_name and self._write(bar, name))]
                blank = [bar for bar in unnamed if not self._write(bar, tag)]
                if blank == pieces:
                    above[max(pieces, key=self._widths.__getitem__)] = tag
                needs_key |= tag != name and (blank == pieces or blank != unnamed)
            if above:
                self._write_above(row, above)
        return needs_key

    def _write(self, bar: int, text: str) -> bool:
        """Along the bar, or else upright, on one line or two. False if it does not fit."""
        width, height = self._widths[bar], self._thickness * self._y_scale
        for rotation, along, across in (0, width, height), (90, height, width):
            for lines in [text], _in_two(text):
                length = max(map(self._text_width, lines)) + _PADDING
                if length <= along and len(lines) * (_FONT_SIZE + 1) <= across:
                    place = self._middles[bar], self._work.rows[bar]
                    text = "\n".join(lines)
                    self._axes.text(*place, text, va="center", rotation=rotation, **_STYLE)
                    return True
        return False

    def _write_above(self, row: int, tags: dict[int, str]) -> None:
        middles = self._middles[list(tags)]
        widths = np.array([self._text_width(tag) + _TAG_GAP for tag in tags.values()])
        places = _spread(middles, widths / self._x_scale, *self._axes.get_xlim())
        top = row - self._thickness / 2
        foot = top - _LEADER / self._y_scale
        for place, tag in zip(places, tags.values(), strict=True):
            self._axes.text(place, foot, tag, va="bottom", **_STYLE)
        ends = [[(bar, top), (tag, foot)] for bar, tag in zip(middles, places, strict=True)]
        self._axes.add_collection(LineCollection(ends, color="0.2", linewidth=0.5), autolim=False)


def tags_of(chart: Chart, fonts: Fonts) -> dict[int, str]:
    """By job: its number in the printed schedule, unless all names are as short as numbers."""
    jobs = dict.fromkeys(chart.all_work.jobs.tolist())
    names = list(map(label, chart.jobs))
    if max(map(len, names)) <= _LONGEST_TAG and all(are_clear(chart.jobs, fonts)):
        return {job: names[job] for job in jobs}
    return {job: str(number) for number, job in enumerate(jobs, 1)}


def room_for(tags: dict[int, str], chart: Chart) -> float:
    """A width at which a row's tags fit side by side, and within reason a typical bar's name."""
    jobs, work = chart.jobs_per_machine, chart.all_work
    for_tags = jobs * (max(map(_text_width, tags.values())) + _TAG_GAP)
    typical = float(np.median(work.right - work.left) / np.ptp(chart.limits))
    for_names = (_FONT_SIZE + _PADDING) / typical if typical else 0
    return max(for_tags, min(for_names, jobs * _WIDEST_JOB, _WIDEST_AXES))


def add_key(figure: Figure, tags: dict[int, str], chart: Chart) -> Legend:
    entries = [f"{tag}  {label(chart.jobs[job], 80)}" for job, tag in tags.items()]
    colours = _colours_by_job(chart.work)
    patches = [Patch(facecolor=colours[job], edgecolor="0.25", linewidth=0.4) for job in tags]
    widest = (max(map(_text_width, entries)) / _FONT_SIZE + 3) * _KEY_FONT_SIZE
    columns = max(int((72 * figure.get_figwidth() - 20) / widest), 1)
    spacing: dict[str, Any] = {"handlelength": 1.2, "handletextpad": 0.5, "columnspacing": 1.2}
    return figure.legend(
        patches,
        entries,
        loc="outside lower left",
        ncols=columns,
        fontsize=_KEY_FONT_SIZE,
        **spacing,
    )


def _colours_by_job(work: Sequence[Bars]) -> dict[int, str]:
    return {job: bars.colours[job % len(bars.colours)] for bars in work for job in bars.jobs}


def _text_width(text: str) -> float:
    font = FontProperties(size=_FONT_SIZE)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] if text else 0


def _in_two(text: str) -> list[str]:
    """Broken at the space nearest to the middle, if there is one."""
    spaces = [at for at, letter in enumerate(text) if letter == " "]
    at = min(spaces, key=lambda at: abs(2 * at - len(text)), default=None)
    return [text] if at is None else [text[:at], text[at + 1 :]]


def _spread(wanted: NDArray, widths: NDArray, low: float, high: float) -> NDArray:
    """Middles near the wanted ones, which are in order, for labels that must not overlap."""
    packed = widths.cumsum() - widths / 2
    shifts = wanted - packed  # labels overlap wherever these fall
    pushed_right = np.maximum.accumulate(shifts)
    pushed_left = np.minimum.accumulate(shifts[::-1])[::-1]
    return packed + ((pushed_right + pushed_left) / 2).clip(low, high - widths.sum())
