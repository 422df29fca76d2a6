"""Opens MLflow's client, and repeats the requests that a busy server refuses."""

import io
import json
import random
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, cast

import mlflow.store.db.utils
from mlflow import MlflowClient
from mlflow.exceptions import MlflowException
from requests import PreparedRequest, Response
from requests.adapters import HTTPAdapter
from requests.exceptions import RetryError
from requests.utils import rewind_body
from sqlalchemy import make_url

from acga.errors import AcgaError
from acga.store.records import TrackingSettings
from acga.tracking.database import artifact_uri, open_database, prepare_database

_DATABASES = ("sqlite", "postgresql", "mysql", "mssql")
# Without this tag the UI opens on its page for language models.
_EXPERIMENT_TAGS = {"mlflow.experimentKind": "custom_model_development"}
_RETRY_SECONDS = (0.1, 0.2, 0.4, 0.8, 1.5, 2, 3, 4, 4, 4)


def connect(
    folder: Path, settings: TrackingSettings, notify: Callable[[str], None]
) -> tuple[MlflowClient, str]:
    """The client, and the id of the experiment, which is created or restored if need be."""
    client = _client(folder, settings, notify)
    # A server chooses where artifacts go. A bare database would choose ./mlruns.
    artifacts = artifact_uri(folder) if client.tracking_uri.startswith(_DATABASES) else None
    return client, _experiment_id(client, settings.experiment, artifacts)


def connect_to_existing(
    folder: Path, settings: TrackingSettings, notify: Callable[[str], None]
) -> tuple[MlflowClient, list[str]]:
    """The client, and the ids of the experiments that may hold the folder's runs."""
    client = _client(folder, settings, notify)
    if not settings.uri:
        return client, [experiment.experiment_id for experiment in client.search_experiments()]
    experiment = client.get_experiment_by_name(settings.experiment)
    if experiment is None or experiment.lifecycle_stage == "deleted":
        raise AcgaError("it does not have the experiment")
    return client, [experiment.experiment_id]


def _client(
    folder: Path, settings: TrackingSettings, notify: Callable[[str], None]
) -> MlflowClient:
    # By default MLflow waits minutes for a database, and it has no public setting for that.
    mlflow.store.db.utils.MAX_RETRY_COUNT = 1
    if not (uri := settings.uri):
        return MlflowClient(open_database(folder, notify))
    if uri.startswith("file:") or not ("://" in uri or uri == "databricks"):
        raise AcgaError("the URI must look like http://host:5000 or sqlite:///path/mlflow.db")
    if uri.startswith("sqlite:///") and (path := make_url(uri).database):
        prepare_database(Path(path))
    return MlflowClient(uri)


def _experiment_id(client: MlflowClient, name: str, artifacts: str | None) -> str:
    experiment = client.get_experiment_by_name(name)
    if experiment is None:
        try:
            return client.create_experiment(name, artifacts, _EXPERIMENT_TAGS)
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS":  # another sweep was quicker
                raise
            experiment = client.get_experiment_by_name(name)
    if experiment.lifecycle_stage == "deleted":  # a deleted experiment still holds its name
        client.restore_experiment(experiment.experiment_id)
    return experiment.experiment_id


@contextmanager
def retrying_refused_requests() -> Iterator[None]:
    """Repeats the requests that get HTTP 408, 429 or 5xx, in the whole process.

    MLflow's own retries are off, because they would also wait for a server that is down or hangs.
    Its errors can hide the status, so the requests are repeated one level down.
    """
    send = HTTPAdapter.send

    def send_and_retry(adapter: HTTPAdapter, request: PreparedRequest, **options: Any) -> Response:
        for wait in _RETRY_SECONDS:
            try:
                response = send(adapter, request, **options)
                if not _is_transient(status := response.status_code):
                    return response
                response.close()
            except RetryError as error:  # how a request for artifacts fails
                found = re.search(r"too many (\d+) error responses", str(error))
                if not (found and _is_transient(status := int(found[1]))):
                    raise
            time.sleep(wait * random.uniform(0.75, 1.25))  # so that sweeps do not return together
            # A proxy may give up on a request that the server then carries out. Of acga's
            # requests, only this one would do harm if it were carried out twice.
            if status != 429 and request.path_url.endswith("/runs/create"):
                created = _find_created_run(request, partial(send_and_retry, adapter, **options))
                if created is not None:
                    return created
            if hasattr(request.body, "seek"):  # a file that is being uploaded
                rewind_body(request)
        return send(adapter, request, **options)

    HTTPAdapter.send = send_and_retry  # type: ignore[assignment]
    try:
        yield
    finally:
        HTTPAdapter.send = send  # type: ignore[method-assign]


def _is_transient(status: int) -> bool:
    return status in (408, 429) or status >= 500


def _find_created_run(
    creation: PreparedRequest, send: Callable[[PreparedRequest], Response]
) -> Response | None:
    """The lost answer to a request that created a run, or None if it created none."""
    asked = json.loads(cast(bytes, creation.body))
    query = {
        "experiment_ids": [asked["experiment_id"]],
        "filter": f"attributes.start_time = {asked['start_time']} AND status = 'RUNNING'",
    }
    search = creation.copy()
    search.url = str(creation.url).removesuffix("create") + "search"
    search.prepare_body(None, None, json=query | {"max_results": 1000})
    found = send(search)
    found.raise_for_status()
    tags = [tag for tag in asked.get("tags", []) if tag["key"].startswith("acga.")]
    for run in found.json().get("runs", []):
        if all(tag in run["data"].get("tags", []) for tag in tags):
            answer = Response()
            answer.status_code, answer.raw = 200, io.BytesIO(json.dumps({"run": run}).encode())
            return answer
    return None
