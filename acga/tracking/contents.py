"""What an MLflow run holds (parameters, metrics, artifacts), and how the UI shows it."""

import csv
import hashlib
import json
import math
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from mlflow import MlflowClient
from mlflow.entities import Experiment, Metric, Run
from mlflow.exceptions import MlflowException

from acga.store import RunRecord
from acga.store.curves import CURVE_COLUMNS, Curve
from acga.store.labels import job_settings
from acga.store.summary import SUMMARY_COLUMNS, summarise

COLUMNS = tuple(dict.fromkeys((*SUMMARY_COLUMNS, *CURVE_COLUMNS, "replication")))
_PLAIN_NAME = re.compile(r"\w[\w.\- ]{0,199}(?<! )")

COLOUR = "mlflow.runColor"
_VIEW = "acga-convergence"
VIEW_QUERY = f"compareRunsMode=CHART&viewStateShareKey={_VIEW}"

# Okabe and Ito's colour-blind palette. MLflow's own pairs red with green, and repeats colours.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_VIEW_METRICS = (
    *("mean_gap_percent", "share_optimal", "mean_objective", "mean_seconds"),
    *("rows", "rows_infeasible"),
)


def rows_hash(record: RunRecord, rows: pa.Table) -> str:
    """A hash of what the run's metrics depend on. The order of the rows does not count."""
    ordered = rows.sort_by([("instance", "ascending"), ("seed", "ascending")])
    digest = hashlib.sha256(f"{record.id} {record.replications}".encode())
    for name in ("seed", "objective", "reference", "seconds"):
        digest.update(ordered[name].fill_null(-1).to_numpy().tobytes())
    return digest.hexdigest()[:16]


def parameters(record: RunRecord) -> dict[str, str]:
    settings = job_settings(record) | {
        "replications": str(record.replications),
        "instanceCount": str(len(record.instances)),
        "configId": record.config_id,
        **{f"packages.{name}": version for name, version in record.packages.items()},
    }
    return {key: value[:6000] for key, value in settings.items()}  # MLflow's limit


def metrics(rows: pa.Table, curve: Curve | None, *, by_instance: bool) -> list[Metric]:
    summary = summarise(rows)
    figures = {
        "mean_gap_percent": summary.mean_gap,
        "share_optimal": summary.share_optimal,
        "mean_objective": summary.mean_objective,
        "mean_seconds": summary.mean_seconds,
        "total_seconds": pc.sum(rows["seconds"]).as_py(),
        "rows": summary.runs,
        "rows_without_gap": summary.rows_without_gap,
        "rows_infeasible": summary.infeasible,
    }
    if by_instance:
        figures |= {_instance_key(name): gap for name, gap in summary.gap_by_instance.items()}
    # MLflow would store infinity as 1.8e308. It sorts the runs that lack a metric last.
    points = [(key, y, 0) for key, y in figures.items() if y is not None and math.isfinite(y)]
    if curve:
        points += [(f"convergence_{_quantity(curve)}", y, step) for step, y in _points(curve)]
    now = int(time.time() * 1000)
    return [Metric(key, value, now, step) for key, value, step in points]


def _instance_key(name: str) -> str:
    """A name that MLflow would refuse is simplified, with a hash to keep it distinct."""
    if not _PLAIN_NAME.fullmatch(name):
        digest = hashlib.sha256(name.encode()).hexdigest()[:8]
        name = re.sub(r"[^\w-]", "_", name[:200]) + f"-{digest}"
    return f"gap_by_instance/{name}"


def write_artifacts(folder: Path, record: RunRecord, curve: Curve | None) -> None:
    (folder / "config.yaml").write_text(record.resolved_config, "utf-8", errors="backslashreplace")
    if curve is None:
        return
    with (folder / "convergence.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("evaluations", f"mean_{_quantity(curve)}"), *_points(curve)])
    _plot_convergence(folder / "convergence.png", curve, job_settings(record).get("algo", ""))


def _plot_convergence(path: Path, curve: Curve, algo: str) -> None:
    from matplotlib.figure import Figure  # slow to import, and only a new run needs it
    from matplotlib.ticker import FuncFormatter, NullLocator

    figure = Figure(figsize=(7, 4.2), dpi=110)
    # Fixed margins and no minor ticks: laying those out costs more than the rest of a run.
    axes = figure.add_axes((0.15, 0.13, 0.81, 0.77))
    axes.plot(curve.evaluations, curve.values, marker="o", markersize=3, color=_COLOURS[0])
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


def _quantity(curve: Curve) -> str:
    return "gap_percent" if curve.is_gap else "best_cost"


def _points(curve: Curve) -> Iterator[tuple[int, float]]:
    return zip(curve.evaluations.tolist(), curve.values.tolist(), strict=True)


def least_used_colour(runs: Iterable[Run]) -> str:
    used = [run.data.tags.get(COLOUR) for run in runs]
    return min(_COLOURS, key=used.count)


def save_view(client: MlflowClient, experiment: Experiment) -> None:
    """Saves a view of the convergence curves, which by default are small and far down the page."""
    tag = f"mlflow.sharedViewState.{_VIEW}"
    if tag in experiment.tags:
        return
    state = {
        "selectedColumns": [f"metrics.`{name}`" for name in _VIEW_METRICS],
        "isAccordionReordered": True,
        "compareRunSections": [
            {
                "uuid": _VIEW,
                "name": "By examined solutions",
                "display": True,
                "isReordered": True,
                "columns": 1,
                "cardHeight": 480,
            }
        ],
        "compareRunCharts": [
            _chart("convergence_gap_percent", scale="log"),
            _chart("convergence_best_cost", scale="linear"),
        ],
    }
    view = {"name": "Convergence", "createdAt": int(time.time() * 1000), "state": json.dumps(state)}
    with suppress(MlflowException):  # a server may forbid this, and the runs do not need it
        client.set_experiment_tag(experiment.experiment_id, tag, json.dumps(view))


def _chart(metric: str, scale: str) -> dict[str, object]:
    return {
        "uuid": metric,
        "type": "LINE",
        "metricSectionId": _VIEW,
        "metricKey": metric,
        "scaleType": scale,
        "xAxisKey": "step",
        "xAxisScaleType": "linear",
        "yAxisKey": "metric",
        "lineSmoothness": 0,
        "range": {},
        "isGenerated": True,
        "deleted": False,
    }
