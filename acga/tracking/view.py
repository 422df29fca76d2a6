"""How MLflow's UI shows the runs: their colours, and a saved view."""

import json
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from mlflow import MlflowClient
from mlflow.exceptions import MlflowException

from acga.store import RunRecord
from acga.store.labels import record_settings
from acga.tracking.logged import PARENT, LoggedRun

COLOUR = "mlflow.runColor"
# Okabe and Ito's colour-blind palette. MLflow's own pairs red with green, and repeats colours.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")

VIEW = "acga-results"
VIEW_TAG = f"mlflow.sharedViewState.{VIEW}"
_METRICS = ("progress_percent", "mean_objective", "share_optimal", "mean_cpu_seconds", "rows")
_MAX_PARAMETERS = 12  # a tag holds 5,000 characters


def save_view(
    client: MlflowClient,
    experiment_id: str,
    runs: Sequence[LoggedRun],
    expected: Sequence[RunRecord] = (),
) -> None:
    """By default the table has no metric or parameter, and the curves are small and far down.

    An open page never reads the view again, so the view also names the columns that are still to
    come, such as those of the `expected` Hydra jobs. MLflow shows each once a run has it.
    """
    state = json.dumps(_table(runs, expected) | _CHARTS)
    view = {"name": "acga", "createdAt": int(time.time() * 1000), "state": state}
    with suppress(MlflowException):  # a server may forbid this, and the runs do not need it
        if json.dumps(state) not in client.get_experiment(experiment_id).tags.get(VIEW_TAG, ""):
            client.set_experiment_tag(experiment_id, VIEW_TAG, json.dumps(view))


def _metrics(parents: Sequence[LoggedRun]) -> list[str]:
    """The first is the cost by which the runs are sorted."""
    logged = {name for run in parents for name in run.metrics}
    has_no_gaps = "mean_objective" in logged and "mean_gap_percent" not in logged
    metrics = ["mean_objective" if has_no_gaps else "mean_gap_percent", *_METRICS]
    metrics.append("gap_divisor")  # it marks the mean gaps that have another meaning
    if "mean_seconds" in logged and "mean_cpu_seconds" not in logged:  # older runs lack it
        metrics.append("mean_seconds")
    if any(run.metrics.get("rows_infeasible") for run in parents):
        metrics.append("rows_infeasible")
    return list(dict.fromkeys(metrics))


def _table(runs: Sequence[LoggedRun], expected: Sequence[RunRecord]) -> dict[str, object]:
    """The main metrics and the parameters that differ, with the best run first."""
    parents = [run for run in runs if PARENT not in run.tags]
    metrics = _metrics(parents)
    params = [*(run.params for run in parents), *map(record_settings, expected)]
    settings = {setting for own in params for setting in own.items()}
    values = Counter(name for name, _ in settings if name != "configId")
    varying = sorted(name for name, count in values.items() if count > 1) or ["algo"]
    # The cost and the parameters come first, because few columns fit on the screen.
    cost, *others = (f"metrics.`{name}`" for name in metrics)
    columns = [cost, *(f"params.`{name}`" for name in varying[:_MAX_PARAMETERS]), *others]
    table: dict[str, object] = {
        "selectedColumns": columns,
        "columnOrder": columns,
        "columnWidths": {column: 8 * len(column.split("`")[1]) + 32 for column in columns},
    }
    is_nested = any(record.tracking and record.tracking.nested for record in expected)
    if is_nested or len(parents) < len(runs):  # only the order by date keeps parents on page one
        return table
    return table | {"orderByKey": cost, "orderByAsc": True}


def _chart(metric: str, scale: str) -> dict[str, object]:
    return {
        "uuid": metric,
        "type": "LINE",
        "metricSectionId": VIEW,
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


_CHARTS: dict[str, object] = {
    "isAccordionReordered": True,
    "compareRunSections": [
        {
            "uuid": VIEW,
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
