"""Settings that MLflow reads from the environment, some of them as it is imported."""

import os

_FIXED = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",  # or the UI fetches a list of language models
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    "MLFLOW_ENABLE_ASYNC_LOGGING": "false",  # a finished run must hold everything
}

# MLflow's own defaults wait four minutes for a server that is down.
_UNLESS_SET = {
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "10",
}


def mlflow_environment() -> dict[str, str]:
    return _UNLESS_SET | dict(os.environ) | _FIXED
