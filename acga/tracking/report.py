"""Attaches a folder's report to the folder's MLflow runs."""

import hashlib
import html
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import Run
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository
from mlflow.store.artifact.local_artifact_repo import LocalArtifactRepository

from acga.store import Store
from acga.tracking.connection import JOB, job_runs
from acga.tracking.recovery import recovered_jobs

_ARTIFACT = "report"
_ATTACHED = "acga.report"  # a hash of the report, and which part of it the run holds
MAX_COPIED_BYTES = 50_000_000


def attach(
    client: MlflowClient, experiments: list[str], store: Store, on_progress: Callable[[], None]
) -> None:
    """An experiment's oldest run gets every file. The others get the page, or a pointer to it."""
    records = store.jobs()
    record_ids = {record.id for record in records + recovered_jobs(store, records)}
    report = store.folder / "report"
    page, version = report / "index.html", _hash(report)
    for experiment in experiments:
        runs = [run for run in job_runs(client, [experiment]) if run.data.tags[JOB] in record_ids]
        if not runs:
            continue
        oldest, *others = runs
        _replace(client, oldest, report, f"{version} whole")
        with tempfile.TemporaryDirectory(prefix="acga-report-") as folder:
            if page.stat().st_size * len(others) <= MAX_COPIED_BYTES:
                content, part = page.read_bytes(), "page"
            else:
                content, part = _pointer_page(oldest).encode(), f"in {oldest.info.run_id}"
            Path(folder, page.name).write_bytes(content)
            for run in others:
                _replace(client, run, Path(folder), f"{version} {part}")
                on_progress()


def _replace(client: MlflowClient, run: Run, files: Path, version: str) -> None:
    artifacts = get_artifact_repository(run.info.artifact_uri, tracking_uri=client.tracking_uri)
    if artifacts.list_artifacts(_ARTIFACT):
        if run.data.tags.get(_ATTACHED) == version:
            return
        client.set_tag(run.info.run_id, _ATTACHED, "incomplete")
        if isinstance(artifacts, LocalArtifactRepository):
            # MLflow would read this path as a URI, and miss it if it holds "?", "#" or "%".
            shutil.rmtree(Path(artifacts.artifact_dir, _ARTIFACT))
        else:
            artifacts.delete_artifacts(_ARTIFACT)
    artifacts.log_artifacts(str(files), _ARTIFACT)
    client.set_tag(run.info.run_id, _ATTACHED, version)


def _hash(report: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(filter(Path.is_file, report.rglob("*"))):
        digest.update(bytes(path.relative_to(report)) + path.read_bytes())
    return digest.hexdigest()[:16]


def _pointer_page(oldest: Run) -> str:
    return (
        '<!doctype html><meta charset="utf-8"><title>Report</title>'
        "<p>This experiment has too many runs to copy the report to each. It is among the "
        f"artifacts of the run <b>{html.escape(oldest.info.run_name)}</b>. To find that run, "
        f"search for <code>attributes.run_id = '{html.escape(oldest.info.run_id)}'</code>.</p>"
    )
