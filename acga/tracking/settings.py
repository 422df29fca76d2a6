"""Where a sweep's results are tracked, and the environment variables that MLflow needs."""

import os
import re
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any

import yaml

from acga.declarations import Choice, Switch, Text
from acga.store import RunRecord

_FIXED = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",  # otherwise the UI fetches a list of language models
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",  # saves a request for each run
    "MLFLOW_ENABLE_ASYNC_LOGGING": "false",  # a finished run must hold everything
}

# MLflow's own defaults wait four minutes for a server that is down. See also retry.py.
_UNLESS_SET = {
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "10",
}

_TRACKING_SECTION = re.compile(r"^tracking:.*(\n( .*)?$)*", re.MULTILINE)


@dataclass(frozen=True)
class TrackingSettings:
    enabled: Annotated[bool, Switch("Whether to log MLflow runs")] = True
    uri: Annotated[str | None, Text("Where to log them, or null for the output folder")] = None
    experiment: Annotated[str, Text("The name of the MLflow experiment")] = "acga"
    nested: Annotated[
        str | None, Choice("Child runs, for small studies", ("instance", "replication"))
    ] = None


def mlflow_environment() -> dict[str, str]:
    """Apply this before importing MLflow, which reads some of the variables on import."""
    return _UNLESS_SET | dict(os.environ) | _FIXED


def recorded_tracking(record: RunRecord) -> dict[str, Any]:
    """The `tracking` keys of the record's sweep, or nothing if they cannot be read."""
    section = _TRACKING_SECTION.search(record.resolved_config)
    return dict(_parsed(section[0])) if section else {}


@cache
def _parsed(section: str) -> dict[str, Any]:
    """Parsing YAML is slow, and a sweep's records all have the same `tracking` section."""
    try:
        return dict(yaml.safe_load(section)["tracking"])
    except (yaml.YAMLError, LookupError, TypeError, ValueError):
        return {}
