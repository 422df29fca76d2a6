"""Brings a head's results into the local output folder, and tracks them."""

from contextlib import suppress

from acga.cli import terminal
from acga.cluster.submission.following import last_words
from acga.cluster.submission.head import ENTRYPOINT
from acga.cluster.submission.jobs_api import JobsApi
from acga.cluster.submission.parcel import parcel
from acga.cluster.submission.ticket import Ticket
from acga.cluster.submission.transfer import FetchOrder, checksums, merge
from acga.errors import AcgaError
from acga.store import Store
from acga.text import acga_command, counted
from acga.tracking import Tracker
from acga.tracking.settings import TrackingSettings


def fetch(api: JobsApi, ticket: Ticket, store: Store) -> None:
    tracking = TrackingSettings(enabled=False)
    if ticket.experiment:
        tracking = TrackingSettings(experiment=ticket.experiment)
    with store.locked(), Tracker(store.folder, tracking) as tracker:
        for notice in store.repair():
            terminal.warn(notice)
        before = _row_count(store)
        terminal.notice("Fetching the results")
        _download(api, ticket, store)
        rows = _row_count(store)
        fetched = counted(rows - before, "new run")
        terminal.notice(f"Fetched {fetched}. {store.folder} holds {rows:,}.")
        tracker.log_everything()
        for warning in tracker.finish():
            terminal.warn(warning)
    if rows:
        terminal.notice(f"Next: {acga_command('report', store.folder)}")
        if tracking.enabled and tracker.complete:
            terminal.notice(f"  or: {acga_command('ui', store.folder)}")


def _download(api: JobsApi, ticket: Ticket, store: Store) -> None:
    job_id = ticket.new_job_id("fetch")
    api.submit(job_id, ENTRYPOINT, parcel(FetchOrder(ticket.name, checksums(store.folder)), {}))
    job = api.ended_job(job_id)
    if job.status != "succeeded":
        raise AcgaError(f"Nothing was fetched. {last_words(job)}")
    merge(api.log_lines(job), store)
    with suppress(AcgaError):  # it only tidies the dashboard's list
        api.delete(job_id)


def _row_count(store: Store) -> int:
    return store.replications(["replication"]).num_rows
