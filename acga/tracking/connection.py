"""From tracking settings to a client and its experiment."""

from collections.abc import Callable
from pathlib import Path

import mlflow.store.db.utils
from mlflow import MlflowClient
from mlflow.exceptions import MlflowException
from sqlalchemy import make_url

from acga.errors import AcgaError
from acga.tracking.database import artifact_uri, create_database, open_database
from acga.tracking.settings import TrackingSettings
from acga.tracking.view import save_view

_DATABASES = ("sqlite", "postgresql", "mysql", "mssql")
# Without this tag the UI opens on its page for language models.
_EXPERIMENT_TAGS = {"mlflow.experimentKind": "custom_model_development"}


def connect(
    folder: Path, settings: TrackingSettings, notify: Callable[[str], None]
) -> tuple[MlflowClient, str]:
    """The client, and the id of the experiment, which is created or restored if need be."""
    client = _client(folder, settings, notify)
    # A server chooses where artifacts go. A bare database would choose ./mlruns.
    artifacts = artifact_uri(folder) if client.tracking_uri.startswith(_DATABASES) else None
    experiment_id = _experiment_id(client, settings.experiment, artifacts)
    save_view(client, client.get_experiment(experiment_id))
    return client, experiment_id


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
    mlflow.store.db.utils.MAX_RETRY_COUNT = 1  # or a database that is down costs minutes
    return MlflowClient(_prepared(settings.uri) if settings.uri else open_database(folder, notify))


def _sqlite_file(uri: str) -> Path | None:
    path = uri.startswith("sqlite:///") and make_url(uri).database
    return Path(path) if path else None


def _prepared(uri: str) -> str:
    if uri.startswith("file:") or not ("://" in uri or uri == "databricks"):
        raise AcgaError("the URI must look like http://host:5000 or sqlite:///path/mlflow.db")
    if path := _sqlite_file(uri):
        create_database(path)
    return uri


def _experiment_id(client: MlflowClient, name: str, artifacts: str | None) -> str:
    experiment = client.get_experiment_by_name(name)
    if experiment is None:
        try:
            return client.create_experiment(name, artifacts, _EXPERIMENT_TAGS)
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS":  # another sweep was quicker
                raise
            experiment = client.get_experiment_by_name(name)
    if experiment.lifecycle_stage == "deleted":  # it keeps its name, so no new one can have it
        client.restore_experiment(experiment.experiment_id)
    return experiment.experiment_id
