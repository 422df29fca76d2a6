"""Creates, checks and repairs the SQLite database that holds a folder's MLflow runs."""

import secrets
import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

import mlflow
from mlflow import MlflowClient
from sqlalchemy import URL, Connection, Engine, event, make_url

from acga.paths import cache_dir
from acga.tracking.turns import connect, shared_database

_ARTIFACTS = "mlflow-artifacts"


def artifact_uri(folder: Path) -> str:
    return (folder.resolve() / _ARTIFACTS).as_uri()


def is_own_database(folder: Path, uri: str) -> bool:
    path = uri.startswith("sqlite:///") and make_url(uri).database
    return bool(path and Path(path).resolve() == (folder / "mlflow.db").resolve())


def open_database(folder: Path, notify: Callable[[str], None]) -> str:
    """The URI of the folder's database, which is made if it is missing or damaged."""
    path = folder.resolve() / "mlflow.db"
    path.parent.mkdir(parents=True, exist_ok=True)
    with shared_database(path).turn():
        if path.exists() and not _is_intact(path):
            aside = path.parent / "damaged" / path.name
            aside.parent.mkdir(exist_ok=True)
            path.replace(aside)
            notify(f"{path} is damaged and was moved to {aside}. `acga sync` logs every run again.")
        prepare_database(path)
        _update_artifact_paths(path)
    return _uri(path)


def prepare_database(path: Path) -> None:
    """Makes MLflow take turns at the database, and creates it if it is missing."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with shared_database(path).turn():
        if path.exists():
            return
        # It is built under another name, because MLflow cannot open a half-built database.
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
        shutil.copyfile(template, path)
        if _is_intact(path):
            return
    path.unlink(missing_ok=True)
    _create_tables(path)
    with suppress(OSError):  # the cache may be read-only
        template.parent.mkdir(parents=True, exist_ok=True)
        draft = template.with_suffix(f".{secrets.token_hex(8)}.tmp")  # hosts may share the cache
        shutil.copyfile(path, draft).replace(template)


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
        with closing(connect(path)) as database:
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
    with closing(connect(path)) as database, database:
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
