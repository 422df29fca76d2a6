"""Attaches a folder's report to the folder's MLflow runs."""

import hashlib
import html
import shutil
import tempfile
from collections.abc import Callable, Iterator
from http import HTTPStatus
from pathlib import Path

from mlflow import MlflowClient
from requests import HTTPError

from acga.store import Store
from acga.text import counted
from acga.tracking.logged import NAME, LoggedRun
from acga.tracking.ownership import FolderRuns
from acga.tracking.recovery import recovered_records

_ARTIFACT = "report"
_ATTACHED = "acga.report"  # a hash of the files that the run holds
MAX_COPIES = 10


def attach(
    client: MlflowClient, experiments: list[str], store: Store, on_progress: Callable[[], None]
) -> list[str]:
    """Returns notices."""
    borrowed = 0
    for experiment in experiments:
        runs = FolderRuns(client, experiment, store, on_progress)
        if not all(map(runs.is_own, runs.all())):
            records = store.records()
            runs.take_over(records + recovered_records(store, records))
            borrowed += len(runs.borrowed)
        if own := runs.own():
            _attach_to(own, store.folder / "report", on_progress)
    if not borrowed:
        return []
    return [
        f"The report was not attached to {counted(borrowed, 'run')} of the folder that these "
        "results were copied from. To get runs of this folder's own, choose another --experiment."
    ]


def _attach_to(runs: list[LoggedRun], report: Path, on_progress: Callable[[], None]) -> None:
    """The oldest run gets every file. The others get the page, or a pointer to it."""
    oldest, *others = runs
    _replace(oldest, report, _hash(report))
    with tempfile.TemporaryDirectory(prefix="acga-report-") as name:
        folder = Path(name)
        if len(others) <= MAX_COPIES:
            shutil.copyfile(report / "index.html", folder / "index.html")
        else:
            (folder / "index.html").write_text(_pointer_page(oldest), "utf-8")
        version = _hash(folder)
        for run in others:
            _replace(run, folder, version)
            on_progress()


def _replace(run: LoggedRun, files: Path, version: str) -> None:
    if any(Path(artifact.path).name == _ARTIFACT for artifact in run.artifacts()):
        if run.tags.get(_ATTACHED) == version:
            return
        run.retag({_ATTACHED: "incomplete"})
        _clear(run, files)
    run.client.log_artifacts(run.id, str(files), _ARTIFACT)
    run.retag({_ATTACHED: version})


def _clear(run: LoggedRun, replacement: Path) -> None:
    """Deleting needs the MANAGE right. Without it, files that would go stale are emptied."""
    try:
        run.delete_artifacts(_ARTIFACT)
    except HTTPError as error:
        if error.response is None or error.response.status_code != HTTPStatus.FORBIDDEN:
            raise
        for path in list(_files(run, _ARTIFACT)):
            if not (replacement / Path(path).relative_to(_ARTIFACT)).exists():
                run.client.log_text(run.id, "", path)


def _files(run: LoggedRun, folder: str) -> Iterator[str]:
    for artifact in run.client.list_artifacts(run.id, folder):
        if artifact.is_dir:
            yield from _files(run, artifact.path)
        else:
            yield artifact.path


def _hash(report: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(filter(Path.is_file, report.rglob("*"))):
        digest.update(bytes(path.relative_to(report)) + path.read_bytes())
    return digest.hexdigest()[:16]


def _pointer_page(oldest: LoggedRun) -> str:
    return (
        '<!doctype html><meta charset="utf-8"><title>Report</title>'
        "<p>This experiment has too many runs to copy the report to each. It is among the "
        f"artifacts of the run <b>{html.escape(oldest.tags[NAME])}</b>. To find that run, "
        f"search for <code>attributes.run_id = '{html.escape(oldest.id)}'</code>.</p>"
    )
