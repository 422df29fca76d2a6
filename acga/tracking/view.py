"""How the runs look in MLflow's interface."""

import json
import time
from collections.abc import Iterable
from contextlib import suppress

from mlflow import MlflowClient
from mlflow.entities import Experiment, Run
from mlflow.exceptions import MlflowException

COLOUR = "mlflow.runColor"
_VIEW = "acga-convergence"
VIEW_QUERY = f"compareRunsMode=CHART&viewStateShareKey={_VIEW}"

# Okabe and Ito's. MLflow's own choice pairs red with green, and often repeats a colour.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_COLUMNS = ("mean_gap_percent", "share_optimal", "mean_objective", "mean_seconds", "rows")


def least_used_colour(runs: Iterable[Run]) -> str:
    used = [run.data.tags.get(COLOUR) for run in runs]
    return min(_COLOURS, key=used.count)


def save_view(client: MlflowClient, experiment: Experiment) -> None:
    """Left alone, MLflow draws the curves small, on a linear axis and below every instance."""
    tag = f"mlflow.sharedViewState.{_VIEW}"
    if tag in experiment.tags:
        return
    state = {
        "selectedColumns": [f"metrics.`{name}`" for name in _COLUMNS],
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
    with suppress(MlflowException):  # the runs matter more, and this may not be allowed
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
