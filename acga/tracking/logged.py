"""The runs that acga has logged to an experiment, their tags and their artifacts."""

import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from mlflow import MlflowClient
from mlflow.artifacts import list_artifacts
from mlflow.entities import FileInfo, Run, RunTag
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

from acga.store import RunRecord

NAME = "mlflow.runName"
LABEL = "acga.label"  # the name that acga gave; if the run's name differs, its user renamed it

# The tags of a Hydra job's run.
JOB = "acga.job"  # the record id
ROWS = "acga.rows_hash"
SOURCE = "acga.configuration_and_seed"
RECOVERED = "acga.recovered"

# The tags of a child run.
PARENT = "mlflow.parentRunId"
PART_OF = "acga.part_of"  # the record id, which stays the same when the parent is replaced
PART = "acga.part"  # the child's name without its parent's
CONTENT = "acga.content"  # a hash of the child's rows


@dataclass(eq=False)
class LoggedRun:
    """A copy of what MLflow holds, kept up to date here so that no run is fetched twice."""

    client: MlflowClient
    id: str
    start_time: int
    artifact_uri: str
    is_finished: bool
    tags: dict[str, str]
    params: dict[str, str]
    metrics: dict[str, float]

    @classmethod
    def of(cls, client: MlflowClient, run: Run) -> "LoggedRun":
        info, data = run.info, run.data
        place = info.run_id, info.start_time, info.artifact_uri
        tags = data.tags | {NAME: info.run_name}
        return cls(client, *place, info.status == "FINISHED", tags, data.params, data.metrics)

    def retag(self, tags: Mapping[str, str]) -> None:
        if changed := [RunTag(*tag) for tag in tags.items() - self.tags.items()]:
            self.client.log_batch(self.id, tags=changed)
            self.tags |= tags

    def artifacts(self) -> list[FileInfo]:
        """The files and folders at the top. The client's own method would fetch the run again."""
        return list_artifacts(self.artifact_uri, tracking_uri=self.client.tracking_uri)

    def delete_artifacts(self, folder: str) -> None:
        """MLflow has no public way to do this."""
        if self.artifact_uri.startswith("file:"):
            # MLflow would decode the path twice, and miss it if it holds "?", "#" or "%".
            shutil.rmtree(file_uri_to_path(self.artifact_uri) / folder)
        else:
            artifacts = get_artifact_repository(self.artifact_uri, self.client.tracking_uri)
            artifacts.delete_artifacts(folder)


def logged_runs(
    client: MlflowClient, experiment_id: str, on_progress: Callable[[], None] = lambda: None
) -> list[LoggedRun]:
    """The runs of Hydra jobs and their children, oldest first, whichever folder logged them."""
    runs: dict[str, LoggedRun] = {}
    token = None
    while True:
        page = client.search_runs(
            [experiment_id],
            f"tags.`{LABEL}` != ''",
            max_results=500,
            order_by=["start_time ASC"],
            page_token=token,
        )
        # A run can appear on two pages, if another sweep logs meanwhile.
        runs |= {run.info.run_id: LoggedRun.of(client, run) for run in page}
        on_progress()
        if not (token := page.token):
            return [run for run in runs.values() if JOB in run.tags or PART_OF in run.tags]


def file_uri_to_path(file_uri: str) -> Path:
    uri = urlsplit(file_uri)
    return Path(url2pathname(f"//{uri.netloc}{uri.path}" if uri.netloc else uri.path))


def source(record: RunRecord) -> str:
    return f"{record.config_id}/{record.sweep_seed}"
