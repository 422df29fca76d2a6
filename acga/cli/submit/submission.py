"""The actions of `acga submit`, for Ray and Slurm alike. Each returns the exit status."""

import time
from abc import ABC, abstractmethod
from dataclasses import dataclass

from acga import terminal
from acga.cluster.jobs_api import UnreachableError
from acga.cluster.slurm.commands import SlurmError
from acga.errors import AcgaError
from acga.store import Store
from acga.text import acga_command

_STATUS_LINES = 10
_FIRST_PAUSE = 0.2  # seconds between reads of the log
_RETRY_SECONDS = 300  # for a network that drops out
_NO_ANSWER = (UnreachableError, SlurmError)


@dataclass(frozen=True)
class JobStatus:
    id: str
    state: str  # pending, running, succeeded, failed or stopped
    cause: str = ""  # why it waits, or has failed
    exit_code: int | None = None

    @property
    def has_ended(self) -> bool:
        return self.state not in ("pending", "running")

    @property
    def exit_status(self) -> int:
        return exit_status_of(self.exit_code or 1) if self.state in ("failed", "stopped") else 0

    def __str__(self) -> str:
        if not self.has_ended:
            return f"Job {self.id} is {self.state}{f' ({self.cause})' if self.cause else ''}."
        if self.state != "failed":
            return f"Job {self.id} {self.state}."
        return f"Job {self.id} failed: {self.cause or f'exit status {self.exit_code}.'}"


class Submission(ABC):
    """The latest sweep that was sent to one cluster for one output folder."""

    _OTHER_ACTIONS = "--status or --stop"
    _LONGEST_PAUSE = 3.0

    def __init__(self, store: Store, *where: str) -> None:
        """`where` are the options that name the cluster in a command."""
        self._store, self._where = store, where

    @abstractmethod
    def _latest_job(self) -> JobStatus | None: ...

    @abstractmethod
    def _job(self) -> JobStatus:
        """The latest job, or an error that says why there is none."""

    @abstractmethod
    def _output_lines(self, job_id: str) -> list[str]:
        """The log's complete lines."""

    @abstractmethod
    def stop(self) -> int: ...

    @abstractmethod
    def fetch(self) -> int:
        """Makes the results so far available in the output folder."""

    def detach(self) -> int:
        terminal.notice(
            f"The job goes on without this command. To follow it: {self._command('--attach')}\n"
            f"{self._OTHER_ACTIONS} can take the place of --attach."
        )
        return 0

    def attach(self) -> int:
        try:
            job = self._follow(self._job())
        except (KeyboardInterrupt, *_NO_ANSWER):
            self.detach()
            raise
        terminal.notice(str(job))
        self._after_following()
        return job.exit_status

    def status(self) -> int:
        job = self._job()
        for line in [*self._output_lines(job.id)[-_STATUS_LINES:], str(job)]:
            print(terminal.printable(line))
        return job.exit_status

    def _after_following(self) -> None:  # noqa: B027, as there may be nothing to do
        """Runs once the job has ended, with this command attached to it."""

    def _refreshed(self, job: JobStatus) -> JobStatus:
        return self._job()

    def check_idle(self) -> None:
        if (job := self._latest_job()) and not job.has_ended:
            raise AcgaError(
                f"A job for {self._store.folder} is still {job.state}. Use another output "
                f"folder, end it with --stop, or follow it: {self._command('--attach')}"
            )

    def _command(self, flag: str) -> str:
        return acga_command("submit", *self._where, flag, self._store.folder)

    def _follow(self, job: JobStatus) -> JobStatus:
        """Prints the job's output from its start, and returns once it has ended."""
        shown, pause, cause = 0, _FIRST_PAUSE, ""
        while True:
            job, lines = self._read_with_retries(job)
            for line in lines[shown:]:
                print(terminal.printable(line), flush=True)
            if job.has_ended:
                return job
            if job.cause not in ("", cause):
                terminal.notice(str(job))
            shown, cause = max(shown, len(lines)), job.cause
            pause = min(pause * 1.03, self._LONGEST_PAUSE)
            time.sleep(pause)

    def _read_with_retries(self, job: JobStatus) -> tuple[JobStatus, list[str]]:
        deadline = None
        while True:
            try:
                # The status is read first, so that the log of an ended job is complete.
                return self._refreshed(job), self._output_lines(job.id)
            except _NO_ANSWER:
                if deadline is None:
                    deadline = time.monotonic() + _RETRY_SECONDS
                    limit = terminal.duration(_RETRY_SECONDS)
                    terminal.warn(f"The cluster does not answer. Trying again for {limit}.")
                if time.monotonic() > deadline:
                    raise
                time.sleep(self._LONGEST_PAUSE)


def exit_status_of(code: int) -> int:
    return code if code >= 0 else 128 - code  # as a shell reports a signal


def row_count(store: Store) -> int:
    return store.replications(["replication"]).num_rows
