"""The probability matrices that a sweep recorded (the paper's Figs. 3 and 6)."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from acga.analysis.document import Block, Plot, Section
from acga.analysis.figures import PANELS_IN_A_ROW, new_panels, wrapped
from acga.store import Store
from acga.store.schema import KEY
from acga.text import counted

_FIGURES = 6
_JOBS_NAMED = 20
_SEPARATOR = "|"
_MAX_CELLS = 300  # along each side of a heat map; a page cannot show more


def matrices_section(
    stores: Sequence[Store], configurations: pd.DataFrame, instances: pd.DataFrame
) -> Section:
    columns = [*KEY, "replication", "generation", "job", "position", "probability"]
    entries = pd.concat([store.matrices(columns).to_pandas() for store in stores]).drop_duplicates()
    recorded = entries[[*KEY, "replication"]].drop_duplicates().sort_values(["replication", "seed"])
    described = configurations[["label", "budget", "settings"]]
    runs = (
        instances[["n_jobs", "label"]]
        .reset_index()
        .merge(recorded.drop_duplicates(["config_id", "instance_id"]))
        .merge(described.reset_index(), "inner", "config_id")
        .rename(columns={"label_x": "instance", "label_y": "configuration"})
        .sort_values(["n_jobs", "instance", "configuration", "budget"])
    )
    blocks: list[Block] = []
    if len(runs) > _FIGURES:
        blocks.append(
            f"Matrices are stored for {counted(len(runs), 'pair')} of configuration and instance. "
            f"These are the first {_FIGURES}; select others with --only and --instance."
        )
    for number, run in enumerate(runs[:_FIGURES].to_dict("records"), 1):
        own = entries[(entries[list(KEY)] == [run[name] for name in KEY]).all(axis=1)]
        title = f"{run['configuration']} on {run['instance']}"
        caption = (
            f"Replication {run['replication']}, with {run['budget']}. A cell is the share of the "
            "better chromosomes that have the job at the position. Jobs are numbered from 1."
        )
        if own["job"].max() >= run["n_jobs"]:
            caption += f" A row marked {_SEPARATOR} is a separator between two machines' jobs."
        if run["settings"].get("mining") in ("successor", "both"):
            caption += " Injection in this run counts which job follows which; that is not shown."
        draw = partial(matrix_figure, own, run["n_jobs"], title)
        blocks.append(Plot(f"probability_matrix_{number}", title, caption, draw))
    return Section("Probability matrices", blocks)


def matrix_figure(entries: pd.DataFrame, n_jobs: int, title: str) -> Figure:
    """One run's matrices. Jobs are sorted by where they end up, so convergence is a diagonal."""
    generations = entries.groupby("generation")
    n_genes = max(n_jobs, int(entries["job"].max()) + 1)  # with any separators
    last = entries[entries["generation"] == entries["generation"].max()]
    order = np.argsort(np.bincount(last["job"], last["position"] * last["probability"], n_genes))
    row_of, side = np.argsort(order), min(n_genes, _MAX_CELLS)

    figure, panels = new_panels(len(generations), 3.2, margin=0.5)
    for axes, (generation, own) in zip(panels, generations, strict=True):
        matrix = np.zeros((side, side))
        cells = row_of[own["job"]], own["position"].to_numpy(np.int64)
        np.maximum.at(matrix, tuple(x * side // n_genes for x in cells), own["probability"])
        extent = (0.5, n_genes + 0.5, n_genes + 0.5, 0.5)
        image = axes.imshow(matrix, "Blues", PowerNorm(0.5, 0, 1), aspect="auto", extent=extent)
        axes.set(title=f"Generation {generation:,}", xlabel="Position in the sequence")
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        axes.grid(False)
    row_starts = panels[::PANELS_IN_A_ROW]
    named = np.arange(0, n_genes, -(-n_genes // _JOBS_NAMED))
    labels = [str(gene + 1) if gene < n_jobs else _SEPARATOR for gene in order[named]]
    for axes in row_starts:
        axes.set_yticks(named + 1, labels, fontsize=8)
        axes.set_ylabel("Job, sorted by final position")
    figure.colorbar(image, ax=panels, label="Probability", aspect=20 * len(row_starts))
    figure.suptitle(wrapped(title, 90), fontsize=10)
    return figure
