"""Draws a run's convergence curve.

Drawing axes costs more than logging a run. So limits are rounded, which lets most curves of a
sweep share their axes, and only the curve and its title are drawn anew.
"""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator
from PIL import Image

from acga.store.curves import Curve
from acga.text import counted


class _Range(NamedTuple):
    low: float
    high: float
    scale: str


def plot_curve(path: Path, curve: Curve, algo: str) -> None:
    x, y = curve.evaluations, curve.values
    x_range = _range(x, is_log=0 < 10 * x[0] <= x[-1])
    y_range = _range(y, is_log=curve.is_gap and 0 < 30 * y.min() < y.max())
    end = f"{y[-1]:,.3f}%" if curve.is_gap else f"{y[-1]:,.1f}"
    title = f"{algo}: mean of {counted(curve.runs, 'replication')}, ending at {end}"
    _plot(x_range, y_range, curve.is_gap).save(path, curve, title)


def plot_note(path: Path, text: str) -> None:
    figure = Figure(figsize=(7, 1), dpi=110)
    figure.text(0.5, 0.5, text, ha="center", va="center")
    FigureCanvasAgg(figure).print_png(path)


def _range(values: np.ndarray, *, is_log: bool) -> _Range:
    low, high = float(values.min()), float(values.max())
    if is_log:
        return _Range(10 ** np.floor(np.log10(low)), 10 ** np.ceil(np.log10(high)), "log")
    locator = MaxNLocator(5)
    ticks = locator.tick_values(*locator.nonsingular(low, high))
    return _Range(ticks[0], ticks[-1], "linear")


class _Plot:
    def __init__(self, x: _Range, y: _Range, is_gap: bool) -> None:
        self._canvas = FigureCanvasAgg(Figure(figsize=(7, 4.2), dpi=110))
        axes = self._axes = self._canvas.figure.add_axes((0.15, 0.13, 0.79, 0.77))
        axes.set(xscale=x.scale, yscale=y.scale, xlim=x[:2], ylim=y[:2])
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.8g}"))
            axis.set_minor_locator(NullLocator())
        axes.set_xlabel("Examined solutions")
        axes.set_ylabel("Gap to the reference (%)" if is_gap else "Best cost")
        axes.grid(color="0.9")
        axes.spines[["top", "right"]].set_visible(False)
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(self._canvas.figure.bbox)
        (self._line,) = axes.plot([], [], marker="o", markersize=3, color="0.2", clip_on=False)
        self._title = axes.set_title("", loc="left", y=1, parse_math=False)

    def save(self, path: Path, curve: Curve, title: str) -> None:
        self._canvas.restore_region(self._background)
        self._line.set_data(curve.evaluations, curve.values)
        self._title.set_text(title)
        self._axes.draw_artist(self._line)
        self._axes.draw_artist(self._title)
        # The picture is grey, and one channel is written much faster than savefig's four.
        grey = np.asarray(self._canvas.buffer_rgba())[:, :, 0]
        Image.fromarray(grey).save(path, compress_level=1)


_plot = lru_cache(maxsize=16)(_Plot)
