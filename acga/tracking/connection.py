"""Opens MLflow's client, retries refused requests, and creates the folder's SQLite database."""

import os
import random
import shutil
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import mlflow.store.db.utils
from mlflow import MlflowClient
from mlflow.exceptions import MlflowException
from requests import PreparedRequest, Response
from requests.adapters import HTTPAdapter
from requests.exceptions import RetryError
from requests.utils import rewind_body
from sqlalchemy import URL, Connection, Engine, event, make_url

from acga.errors import AcgaError
from acga.paths import cache_dir
from acga.store.lock import locked
from acga.store.records import TrackingSettings

_ARTIFACTS = "mlflow-artifacts"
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
        _create_database(Path(path))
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
    """Repeats the requests that a busy server refuses with HTTP 429, in the whole process.

    MLflow's own retries are off, because they would also wait for a server that is down or hangs.
    Its errors can hide the status, so the requests are repeated one level down. A refused request
    was not carried out, so repeating it doubles nothing.
    """
    send = HTTPAdapter.send

    def send_and_retry(adapter: HTTPAdapter, request: PreparedRequest, **options: Any) -> Response:
        for wait in _RETRY_SECONDS:
            try:
                response = send(adapter, request, **options)
                if response.status_code != 429:
                    return response
                response.close()
            except RetryError as error:  # how a request for artifacts fails
                if "too many 429" not in str(error):
                    raise
            time.sleep(wait * random.uniform(0.75, 1.25))  # so that sweeps do not return together
            if hasattr(request.body, "seek"):  # a file that is being uploaded
                rewind_body(request)
        return send(adapter, request, **options)

    HTTPAdapter.send = send_and_retry  # type: ignore[assignment]
    try:
        yield
    finally:
        HTTPAdapter.send = send  # type: ignore[method-assign]


def artifact_uri(folder: Path) -> str:
    return (folder.resolve() / _ARTIFACTS).as_uri()


def is_own_database(folder: Path, uri: str) -> bool:
    path = uri.startswith("sqlite:///") and make_url(uri).database
    return bool(path and Path(path).resolve() == (folder / "mlflow.db").resolve())


def open_database(folder: Path, notify: Callable[[str], None]) -> str:
    """The URI of the folder's database, which is made if it is missing or damaged."""
    path = folder.resolve() / "mlflow.db"
    if path.exists() and not _is_intact(path):
        aside = path.parent / "damaged" / path.name
        aside.parent.mkdir(exist_ok=True)
        path.replace(aside)
        notify(f"{path} is damaged and was moved to {aside}. `acga sync` logs every run again.")
    _create_database(path)
    _update_artifact_paths(path)
    return _uri(path)


def _create_database(path: Path) -> None:
    """Builds it under a temporary name, because MLflow cannot open a half-built database."""
    if path.exists():
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    with locked(path.with_name(f".{path.name}.lock"), patience=60):
        if path.exists():
            return
        draft = path.with_name(f".{path.name}.new")
        # SQLite would apply the journal of a deleted database to the new one.
        for leftover in (draft, Path(f"{draft}-journal"), Path(f"{path}-journal")):
            leftover.unlink(missing_ok=True)
        _write_empty_database(draft)
        draft.replace(path)


def _write_empty_database(path: Path) -> None:
    """MLflow takes seconds to create its tables, so an empty database is cached and copied."""
    template = cache_dir() / "mlflow" / f"empty-{mlflow.__version__}.db"
    with suppress(OSError, sqlite3.Error):
        if template.exists() and _is_intact(template):
            shutil.copyfile(template, path)
            return
    _create_tables(path)
    with suppress(OSError):  # the cache may be read-only
        template.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, template.with_suffix(f".{os.getpid()}.tmp")).replace(template)


def _create_tables(path: Path) -> None:
    """Leaves the file closed, or Windows could not rename it. MLflow's client has no `close`."""
    engines: set[Engine] = set()

    def note_engine(connection: Connection) -> None:
        engines.add(connection.engine)

    event.listen(Engine, "engine_connect", note_engine)
    try:
        MlflowClient(_uri(path)).search_experiments()
    finally:
        event.remove(Engine, "engine_connect", note_engine)
        for engine in engines:
            engine.dispose()


def _is_intact(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(path, timeout=20)) as database:
            return path.stat().st_size > 0 and database.execute(
                "PRAGMA quick_check(1)"
            ).fetchone() == ("ok",)
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            return False
        raise


def _update_artifact_paths(path: Path) -> None:
    """After the folder moved, update MLflow's absolute artifact paths. It has no API for that."""
    here = artifact_uri(path.parent)
    with closing(sqlite3.connect(path, timeout=20)) as database, database:
        moved = database.execute(
            "SELECT experiment_id, artifact_location FROM experiments "
            "WHERE (artifact_location LIKE ? OR experiment_id = 0) AND artifact_location != ?",
            (f"file:%/{_ARTIFACTS}", here),
        )
        for experiment, there in moved.fetchall():
            database.execute(
                "UPDATE experiments SET artifact_location = ? WHERE experiment_id = ?",
                (here, experiment),
            )
            database.execute(
                "UPDATE runs SET artifact_uri = replace(artifact_uri, ?, ?) "
                "WHERE experiment_id = ?",
                (there, here, experiment),
            )


def _uri(path: Path) -> str:
    return URL.create("sqlite", database=str(path)).render_as_string()
