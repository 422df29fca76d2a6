"""Serves MLflow's UI on loopback. It runs in this process, so no server is left behind."""

import errno
import logging
import os
import socket
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from acga.errors import AcgaError
from acga.store import RunRecord, Store
from acga.text import acga_command
from acga.tracking.tracker import mlflow_environment, root_cause

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HOST = "127.0.0.1"
_USUAL_PORT = 5000


def serve(folder: Path, port: int | None, say: Callable[[str], None]) -> None:
    """Serve the folder's database until Ctrl-C. A sweep that is starting may not have made it."""
    with _listening_socket(port) as listener:
        os.environ.update(mlflow_environment())
        logging.disable(logging.ERROR)  # the page probes for features, and each miss is logged
        warnings.simplefilter("ignore")
        page = _select_database(folder, say)

        import uvicorn
        from mlflow.server.fastapi_app import app

        server = f"http://{_HOST}:{listener.getsockname()[1]}"
        address = f"{server}/#/experiments{page}"
        say(address)
        say("Open this address in a browser. Ctrl-C stops the server.")
        if "/runs" in page:
            say(f"The convergence curves, overlaid: {address}&compareRunsMode=CHART")
        config = uvicorn.Config(
            _with_script(app), log_level="critical", timeout_graceful_shutdown=2
        )
        uvicorn.Server(config).run([listener])


def locally_tracked(folder: Path) -> list[RunRecord]:
    """The Hydra jobs whose sweeps log to the folder's own database."""
    records = Store(folder).records()
    return [
        one for one in records if one.tracking and one.tracking.enabled and not one.tracking.uri
    ]


def _with_script(app: "ASGIApp") -> "ASGIApp":
    """Appends keep_view.js to MLflow's page."""
    script = b"<script>%s</script>" % files(__package__).joinpath("keep_view.js").read_bytes()

    async def respond(scope: "Scope", receive: "Receive", send: "Send") -> None:
        async def send_with_script(message: "Message") -> None:
            if message["type"] == "http.response.start":
                # These describe the page without the script.
                outdated = (b"content-length", b"etag", b"last-modified")
                message["headers"] = [h for h in message["headers"] if h[0].lower() not in outdated]
            elif not message.get("more_body"):
                message["body"] = message.get("body", b"") + script
            await send(message)

        if (scope.get("method"), scope.get("path")) != ("GET", "/"):
            return await app(scope, receive, send)
        # The browser may have cached the page from a plain MLflow server on this port.
        scope["headers"] = [h for h in scope["headers"] if not h[0].startswith(b"if-")]
        return await app(scope, receive, send_with_script)

    return respond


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


def _select_database(folder: Path, say: Callable[[str], None]) -> str:
    """Point MLflow's server at the database. Returns the end of the first page's address."""
    from mlflow import MlflowClient

    from acga.tracking.connection import artifact_uri, open_database

    try:
        uri = open_database(folder, say)
        page = _first_page(MlflowClient(uri), folder, say)
    except Exception as error:
        raise AcgaError(f"Cannot open {folder / 'mlflow.db'}: {root_cause(error)}") from error
    # `mlflow server` configures its app through these private variables, which are read on
    # import. That command cannot serve in this process, or on a socket that is already open.
    os.environ["_MLFLOW_SERVER_FILE_STORE"] = os.environ["_MLFLOW_SERVER_REGISTRY_STORE"] = uri
    os.environ["_MLFLOW_SERVER_ARTIFACT_ROOT"] = artifact_uri(folder)
    os.environ["_MLFLOW_SGI_NAME"] = "uvicorn"
    return page


def _first_page(client: "MlflowClient", folder: Path, say: Callable[[str], None]) -> str:
    """The newest experiment's runs, in acga's view."""
    from mlflow.exceptions import MlflowException

    from acga.tracking.connection import connect
    from acga.tracking.logged import JOB, logged_runs
    from acga.tracking.view import VIEW, VIEW_TAG, save_view

    records = locally_tracked(folder)
    for settings in {record.tracking for record in records if record.tracking}:
        with suppress(MlflowException):  # the folder may be read-only
            if client.get_experiment_by_name(settings.experiment) is None:
                connect(folder, settings, say)  # a sweep that is starting has yet to create it

    query = "?workflowType=machine_learning"
    experiments = client.search_experiments(order_by=["creation_time DESC"])
    newest = next((found for found in experiments if found.name != "Default"), None)
    if newest is None:
        return query
    experiment_id = newest.experiment_id
    own = [one for one in records if one.tracking and one.tracking.experiment == newest.name]
    runs = logged_runs(client, experiment_id)
    logged = {run.tags.get(JOB) for run in runs}
    save_view(client, experiment_id, runs, [one for one in own if one.id not in logged])
    if not runs:
        say(f"No run is logged yet. If no sweep is running, run: {acga_command('sync', folder)}")
    if VIEW_TAG in client.get_experiment(experiment_id).tags:  # the folder may be read-only
        query += f"&viewStateShareKey={VIEW}"
    return f"/{experiment_id}/runs{query}"
