"""The SQLite database in an output folder."""

import os
import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

import filelock
import mlflow
from sqlalchemy import URL

from acga.paths import cache_dir

_ARTIFACTS = "mlflow-artifacts"


def artifact_uri(folder: Path) -> str:
    return (folder.resolve() / _ARTIFACTS).as_uri()


def open_database(folder: Path, notify: Callable[[str], None]) -> str:
    """The URI of the folder's database, which is made if it is missing or damaged."""
    path = folder.resolve() / "mlflow.db"
    if path.exists() and not _is_sound(path):
        aside = path.parent / "damaged" / path.name
        aside.parent.mkdir(exist_ok=True)
        path.replace(aside)
        notify(f"{path} is damaged and was moved to {aside}. `acga sync` logs every job again.")
    create_database(path)
    _follow_move(path)
    return _uri(path)


def create_database(path: Path) -> None:
    """Built under another name, because MLflow cannot finish a database that was cut short."""
    if path.exists():
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    with filelock.FileLock(path.with_name(f".{path.name}.lock")):
        if path.exists():
            return
        draft = path.with_name(f".{path.name}.new")
        # SQLite would play a journal that outlived its database into the new one.
        for leftover in (draft, Path(f"{draft}-journal"), Path(f"{path}-journal")):
            leftover.unlink(missing_ok=True)
        _write_empty_database(draft)
        draft.replace(path)


def _write_empty_database(path: Path) -> None:
    """MLflow's migrations take seconds, so their result is kept for the next folder."""
    template = cache_dir() / "mlflow" / f"empty-{mlflow.__version__}.db"
    with suppress(OSError, sqlite3.Error):
        if template.exists() and _is_sound(template):
            shutil.copyfile(template, path)
            return
    mlflow.MlflowClient(_uri(path)).search_experiments()
    with suppress(OSError):  # the cache may be read-only
        template.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, template.with_suffix(f".{os.getpid()}.tmp")).replace(template)


def _is_sound(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(path, timeout=20)) as database:
            return path.stat().st_size > 0 and database.execute(
                "PRAGMA quick_check(1)"
            ).fetchone() == ("ok",)
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            return False
        raise


def _follow_move(path: Path) -> None:
    """MLflow stores absolute artifact paths, and has no call to change them."""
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
