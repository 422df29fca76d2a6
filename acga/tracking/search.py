"""Finds the runs that acga logged."""

from collections.abc import Iterator

from mlflow import MlflowClient
from mlflow.entities import Run

JOB = "acga.job"
LABEL = "acga.label"  # the name that acga gave; a run named otherwise was renamed by its user


def job_runs(client: MlflowClient, experiments: list[str]) -> Iterator[Run]:
    return matching_runs(client, experiments, f"tags.`{JOB}` != ''")


def matching_runs(client: MlflowClient, experiments: list[str], condition: str) -> Iterator[Run]:
    """Oldest first."""
    token = None
    while True:
        page = client.search_runs(
            experiments, condition, max_results=100, order_by=["start_time ASC"], page_token=token
        )
        yield from page
        if not (token := page.token):
            return
