"""Where a sweep's results are tracked, and the environment variables that MLflow needs."""

import os

from acga.store.records import TrackingSettings

__all__ = ["TrackingSettings", "mlflow_environment"]

_FIXED = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",  # otherwise the UI fetches a list of language models
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",  # saves a request for each run
    "MLFLOW_ENABLE_ASYNC_LOGGING": "false",  # a finished run must hold everything
}

# MLflow's own defaults wait four minutes for a server that is down. See also connection.py.
_UNLESS_SET = {
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "10",
}


def mlflow_environment() -> dict[str, str]:
    """Apply this before importing MLflow, which reads some of the variables on import."""
    return _UNLESS_SET | dict(os.environ) | _FIXED
