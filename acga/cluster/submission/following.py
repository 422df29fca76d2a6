"""Relays what a job prints."""

import time

from acga.cli import terminal
from acga.cluster.submission.head import ENTRYPOINT
from acga.cluster.submission.jobs_api import JobsApi, RayJob, UnreachableError

_FIRST_PAUSE, _LONGEST_PAUSE = 0.2, 3.0  # seconds between looks at the log
_PATIENCE_SECONDS = 300  # for a network that drops out


def follow(api: JobsApi, job_id: str) -> RayJob:
    """Prints the job's output from its start, and returns the job once it has ended."""
    shown, pause = 0, _FIRST_PAUSE
    while True:
        job, lines = _patiently_read(api, job_id)
        for line in lines[shown:]:
            print(terminal.printable(line), flush=True)
        if job.has_ended:
            return job
        shown, pause = len(lines), min(pause * 1.03, _LONGEST_PAUSE)
        time.sleep(pause)


def output_lines(api: JobsApi, job_id: str) -> list[str]:
    """The finished lines, without those that Ray writes before the job starts."""
    return api.log(job_id).partition(f"{ENTRYPOINT}\n")[2].split("\n")[:-1]


def last_words(job: RayJob) -> str:
    """Ray's message ends with the end of the log, or says why the job never ran."""
    return job.message.strip().rpartition("\n")[2].removeprefix("Error: ")


def _patiently_read(api: JobsApi, job_id: str) -> tuple[RayJob, list[str]]:
    deadline = None
    while True:
        try:
            # In this order, the log of a job that has ended is complete.
            return api.job(job_id), output_lines(api, job_id)
        except UnreachableError:
            if deadline is None:
                deadline = time.monotonic() + _PATIENCE_SECONDS
                patience = terminal.duration(_PATIENCE_SECONDS)
                terminal.warn(f"The cluster does not answer. Trying again for {patience}.")
            if time.monotonic() > deadline:
                raise
            time.sleep(_LONGEST_PAUSE)
