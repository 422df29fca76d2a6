"""Deletes the MLflow runs of dropped configurations, and restores them with their rows."""

from collections.abc import Collection, Mapping

from mlflow import MlflowClient
from mlflow.entities import ViewType

from acga.store.dropped import IMPORT, Drop
from acga.tracking.logged import JOB, PART_OF, logged_runs
from acga.tracking.ownership import FolderRuns

_DROPPED = "acga.dropped"  # tells these from the deleted runs that newer ones have replaced


def delete_dropped(runs: FolderRuns, drops: Mapping[str, Drop], jobs: Collection[str]) -> None:
    """`jobs` holds the ids of the folder's records."""
    for run in runs.own():
        drop = drops.get(run.params.get("configId", ""))
        if drop and run.tags[JOB] not in jobs and IMPORT not in drop.asked_again:
            family = [*runs.children(run.tags[JOB]), run]
            for member in family:
                member.retag({_DROPPED: "true"})
            runs.delete(family)


def restore_dropped(client: MlflowClient, experiment: str, jobs: Collection[str]) -> None:
    """Restoring keeps the tags and artifacts that the user gave to a run."""
    lacking = set(jobs) - {run.tags.get(JOB) for run in logged_runs(client, experiment)}
    for run in logged_runs(client, experiment, view=ViewType.DELETED_ONLY):
        if run.tags.get(_DROPPED) and run.tags.get(JOB, run.tags.get(PART_OF)) in lacking:
            client.restore_run(run.id)
            client.delete_tag(run.id, _DROPPED)
