"""The runs that acga has logged to an experiment, their tags and their artifacts."""

import getpass
import hashlib
import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from mlflow import MlflowClient
from mlflow.artifacts import list_artifacts
from mlflow.entities import FileInfo, Metric, Param, Run, RunTag, ViewType
from mlflow.exceptions import MlflowException
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

from acga.store import RunRecord

NAME = "mlflow.runName"
LABEL = "acga.label"  # the name that acga gave; if the run's name differs, its user renamed it
SUPERSEDED = "acga.superseded"  # on a replaced run that the server did not let acga delete
_MAX_NAME = 250  # PostgreSQL refuses a longer one

# The tags of a Hydra job's run.
JOB = "acga.job"  # the record id
ROWS = "acga.rows_hash"
REPLICATIONS = "acga.replications"  # an open run lacks the parameter, which could not change
STEP = "acga.step"  # of the latest metrics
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
    experiment: str
    start_time: int
    artifact_uri: str
    status: str
    tags: dict[str, str]
    params: dict[str, str]
    metrics: dict[str, float]

    @classmethod
    def of(cls, client: MlflowClient, run: Run) -> "LoggedRun":
        info, data = run.info, run.data
        place = info.run_id, info.experiment_id, info.start_time, info.artifact_uri
        tags = data.tags | {NAME: info.run_name}
        return cls(client, *place, info.status, tags, data.params, data.metrics)

    @classmethod
    def create(
        cls, client: MlflowClient, experiment: str, tags: dict[str, str], start: int | None = None
    ) -> "LoggedRun":
        tags = tags | {"mlflow.user": _user(client.tracking_uri)}
        return cls.of(client, client.create_run(experiment, start, tags))

    @property
    def is_finished(self) -> bool:
        return self.status == "FINISHED"

    @property
    def is_sealed(self) -> bool:
        """Whether it has what MLflow cannot take back. See runs.py."""
        return "replications" in self.params

    @property
    def replications(self) -> str:
        return self.params.get("replications") or self.tags.get(REPLICATIONS, "")

    def reload(self) -> None:
        self.tags = self.of(self.client, self.client.get_run(self.id)).tags

    def log(
        self,
        metrics: Sequence[Metric],
        params: Mapping[str, str],
        tags: Mapping[str, str] | None = None,
    ) -> None:
        """Leaves out the parameters and tags that the run already has."""
        new_params = [Param(*item) for item in params.items() - self.params.items()]
        new_tags = [RunTag(*item) for item in (tags or {}).items() - self.tags.items()]
        if metrics or new_params or new_tags:
            self.client.log_batch(self.id, metrics, new_params, new_tags)
            self.metrics |= {metric.key: metric.value for metric in metrics}
            self.params |= params
            self.tags |= tags or {}

    def retag(self, tags: Mapping[str, str]) -> None:
        self.log([], {}, tags)

    def set_status(self, status: str, end_time: int | None = None) -> None:
        if status == self.status:
            return
        if status == "RUNNING":
            self.client.update_run(self.id, status)
        else:
            self.client.set_terminated(self.id, status, end_time)
        self.status = status

    def discard(self) -> None:
        """Deleting takes the MANAGE right. Without it the run is marked, and no longer acga's."""
        try:
            self.client.delete_run(self.id)
        except MlflowException:
            if self.status == "RUNNING":
                self.set_status("KILLED")
            name = _shortened(f"(superseded) {self.tags[NAME]}")
            owner = JOB if JOB in self.tags else PART_OF
            marks = {NAME: name, LABEL: "", owner: "", SUPERSEDED: "true"}
            self.client.log_batch(self.id, tags=[RunTag(*mark) for mark in marks.items()])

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
    client: MlflowClient,
    experiment_id: str,
    on_progress: Callable[[], None] = lambda: None,
    view: int = ViewType.ACTIVE_ONLY,
) -> list[LoggedRun]:
    """The runs of Hydra jobs and their children, oldest first, whichever folder logged them."""
    runs: dict[str, LoggedRun] = {}
    token = None
    while True:
        page = client.search_runs(
            [experiment_id],
            f"tags.`{LABEL}` != ''",
            view,
            max_results=500,
            order_by=["start_time ASC"],
            page_token=token,
        )
        # A run can appear on two pages, if another sweep logs meanwhile.
        runs |= {run.info.run_id: LoggedRun.of(client, run) for run in page}
        on_progress()
        if not (token := page.token):
            return [run for run in runs.values() if JOB in run.tags or PART_OF in run.tags]


def name_tags(label: str, earlier: Sequence[LoggedRun]) -> dict[str, str]:
    """The tags that name a run by its label, unless the user renamed one of the earlier runs."""
    names = [run.tags[NAME] for run in earlier if run.tags[NAME] != run.tags[LABEL]]
    return {LABEL: _shortened(label), NAME: _shortened(names[-1] if names else label)}


def _shortened(name: str) -> str:
    """A hash keeps long names distinct."""
    if len(name) <= _MAX_NAME:
        return name
    ending = f"... #{hashlib.sha256(name.encode()).hexdigest()[:6]}"
    return name[: _MAX_NAME - len(ending)] + ending


def _user(tracking_uri: str) -> str:
    """Who logs in to the server, or else to this computer."""
    if tracking_uri.startswith("http"):
        in_uri = unquote(urlsplit(tracking_uri).username or "")
        # A name without a password may be a token, which must not be stored.
        is_login = in_uri and urlsplit(tracking_uri).password
        if name := in_uri if is_login else os.environ.get("MLFLOW_TRACKING_USERNAME"):
            return name
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "unknown"


def file_uri_to_path(file_uri: str) -> Path:
    uri = urlsplit(file_uri)
    return Path(url2pathname(f"//{uri.netloc}{uri.path}" if uri.netloc else uri.path))


def source(record: RunRecord) -> str:
    return f"{record.config_id}/{record.sweep_seed}"
