"""The convergence plot of one run."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from acga.store.curves import Curve


def plot_convergence(path: Path, curve: Curve, algo: str) -> None:
    figure = Figure(figsize=(7, 4.2), dpi=110)
    # Fixed margins and no minor ticks: laying those out costs more than the rest of a run.
    axes = figure.add_axes((0.15, 0.13, 0.81, 0.77))
    axes.plot(curve.evaluations, curve.values, marker="o", markersize=3, color="#0072b2")
    if curve.evaluations[-1] >= 10 * curve.evaluations[0]:
        axes.set_xscale("log")
    if curve.is_gap and 0 < 30 * curve.values.min() < curve.values.max():
        axes.set_yscale("log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.8g}"))
        axis.set_minor_locator(NullLocator())

    end = f"{curve.values[-1]:,.3f}%" if curve.is_gap else f"{curve.values[-1]:,.1f}"
    runs = f"{curve.runs:,} replication{'s' * (curve.runs > 1)}"
    axes.set_title(f"{algo}: mean of {runs}, ending at {end}", loc="left", y=1, parse_math=False)
    axes.set_xlabel("Examined solutions")
    axes.set_ylabel("Gap to the reference (%)" if curve.is_gap else "Best cost")
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path)
