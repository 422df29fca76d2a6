"""The probability of each job at each position, as heat maps."""

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from acga.analysis.figures.style import PANELS_IN_A_ROW, new_panels, wrapped

_JOBS_NAMED = 20
_MAX_CELLS = 300  # to a side; a page cannot show more


def matrix_figure(entries: pd.DataFrame, n_jobs: int, title: str) -> Figure:
    """One run's matrices. Jobs are sorted by where they end up, so convergence is a diagonal."""
    generations = entries.groupby("generation")
    last = entries[entries["generation"] == entries["generation"].max()]
    order = np.argsort(np.bincount(last["job"], last["position"] * last["probability"], n_jobs))
    row_of, side = np.argsort(order), min(n_jobs, _MAX_CELLS)

    figure, panels = new_panels(len(generations), 3.2, margin=0.5)
    for axes, (generation, own) in zip(panels, generations, strict=True):
        matrix = np.zeros((side, side))
        cells = row_of[own["job"]], own["position"].to_numpy(np.int64)
        np.maximum.at(matrix, tuple(x * side // n_jobs for x in cells), own["probability"])
        extent = (0.5, n_jobs + 0.5, n_jobs + 0.5, 0.5)
        image = axes.imshow(matrix, "Blues", PowerNorm(0.5, 0, 1), aspect="auto", extent=extent)
        axes.set(title=f"Generation {generation:,}", xlabel="Position in the sequence")
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        axes.grid(False)
    row_starts = panels[::PANELS_IN_A_ROW]
    named = np.arange(0, n_jobs, -(-n_jobs // _JOBS_NAMED))
    for axes in row_starts:
        axes.set_yticks(named + 1, map(str, order[named] + 1), fontsize=8)
        axes.set_ylabel("Job, sorted by final position")
    figure.colorbar(image, ax=panels, label="Probability", aspect=20 * len(row_starts))
    figure.suptitle(wrapped(title, 90), fontsize=10)
    return figure
