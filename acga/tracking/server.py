"""Serves MLflow's UI on loopback. It runs in this process, so no server is left behind."""

import errno
import logging
import os
import socket
import warnings
from collections.abc import Callable
from pathlib import Path

from acga.errors import AcgaError
from acga.tracking.settings import mlflow_environment
from acga.tracking.tracker import root_cause

_HOST = "127.0.0.1"
_USUAL_PORT = 5000


def serve(folder: Path, port: int | None, say: Callable[[str], None]) -> None:
    """Serve the folder's database until Ctrl-C."""
    with _listening_socket(port) as listener:
        os.environ.update(mlflow_environment())
        logging.disable(logging.ERROR)  # the page probes for features, and each miss is logged
        warnings.simplefilter("ignore")
        experiment = _select_database(folder, say)

        import uvicorn
        from mlflow.server.fastapi_app import app

        from acga.tracking.contents import VIEW_QUERY

        view = f"/{experiment}/runs" if experiment else ""
        server = f"http://{_HOST}:{listener.getsockname()[1]}"
        address = f"{server}/#/experiments{view}?workflowType=machine_learning"
        say(address)
        say("Open this address in a browser. Ctrl-C stops the server.")
        if experiment:
            say(f"The convergence curves, overlaid: {address}&{VIEW_QUERY}")
        config = uvicorn.Config(app, log_level="critical", timeout_graceful_shutdown=2)
        uvicorn.Server(config).run([listener])


def _listening_socket(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_HOST, _USUAL_PORT if port is None else port))
    except OverflowError:
        raise AcgaError(f"--port {port} must be from 0 to 65535.") from None
    except OSError as error:
        if port is None:
            return _listening_socket(0)
        cause = "is in use" if error.errno == errno.EADDRINUSE else "is not open to this user"
        raise AcgaError(f"Port {port} {cause}. Choose another, or leave --port out.") from None


def _select_database(folder: Path, say: Callable[[str], None]) -> str | None:
    """Point MLflow's server at the database, and return the id of its newest experiment."""
    from mlflow import MlflowClient

    from acga.tracking.connection import artifact_uri, open_database
    from acga.tracking.contents import save_view

    try:
        uri = open_database(folder, say)
        client = MlflowClient(uri)
        experiments = client.search_experiments(order_by=["creation_time DESC"])
        if newest := next((found for found in experiments if found.name != "Default"), None):
            save_view(client, newest)
    except Exception as error:
        raise AcgaError(f"Cannot open {folder / 'mlflow.db'}: {root_cause(error)}") from error
    # `mlflow server` configures its app through these variables, which are read on import.
    os.environ["_MLFLOW_SERVER_FILE_STORE"] = os.environ["_MLFLOW_SERVER_REGISTRY_STORE"] = uri
    os.environ["_MLFLOW_SERVER_ARTIFACT_ROOT"] = artifact_uri(folder)
    os.environ["_MLFLOW_SGI_NAME"] = "uvicorn"
    return newest.experiment_id if newest else None
