"""The actions of `acga submit`. Each returns the command's exit status."""

import re
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Self

from acga import terminal
from acga.cli.submit.head import ENTRYPOINT, FetchRequest
from acga.cluster.jobs_api import JobsApi, RayJob, UnreachableError
from acga.cluster.submission_record import SubmissionRecord, read_record, record_for
from acga.cluster.transfer import checksums, merge
from acga.cluster.working_dir import zip_working_dir
from acga.errors import AcgaError
from acga.store import Store
from acga.store.records import TrackingSettings
from acga.text import acga_command, counted
from acga.tracking import Tracker

_STATUS_LINES = 10
_FIRST_PAUSE, _LONGEST_PAUSE = 0.2, 3.0  # seconds between reads of the log
_RETRY_SECONDS = 300  # for a network that drops out
# Ray logs the entry point before it runs it. Earlier versions of acga used another module.
_ENTRYPOINT_LINE = re.compile(r"exec python3 -m acga\.[\w.]+\n")


class Submission:
    """The sweeps that were sent to one cluster for one output folder."""

    def __init__(self, api: JobsApi, store: Store, record: SubmissionRecord) -> None:
        self._api, self._store, self._record = api, store, record

    @classmethod
    def of_folder(cls, address: str, output: str) -> Self:
        api, store = JobsApi(address), Store(output)
        record = read_record(store.folder)
        api.connect()
        return cls(api, store, record)

    @classmethod
    def send(cls, address: str, words: Sequence[str]) -> Self:
        """Submits `acga sweep WORDS`, after every check that this machine can make."""
        api = JobsApi(address)
        # Hydra and numba load slowly, and the other actions need neither.
        from acga.cli.submit.request import SweepRequest, prepared
        from acga.cli.sweep.composition import jobs_from
        from acga.plugins.script import reading_files_once

        with reading_files_once():
            settings, specs = jobs_from(words)
            specs = prepared(settings, specs)
        api.connect()
        with Store(settings.output).locked() as store:
            record = record_for(store.folder, settings.tracking)
            submission = cls(api, store, record)
            submission._check_idle()
            request = SweepRequest(record.name, specs, settings.cluster.workers, settings.tracking)
            working_dir, job_id = zip_working_dir(request), record.new_job_id("sweep")
            record.save(store.folder)
            api.submit(job_id, ENTRYPOINT, working_dir)
        terminal.notice(f"Submitted job {job_id}.")
        return submission

    def detach(self) -> int:
        terminal.notice(
            f"The job goes on without this command. To follow it: {self._command('--attach')}\n"
            "--status, --fetch or --stop can take the place of --attach."
        )
        return 0

    def attach(self) -> int:
        try:
            job = _follow(self._api, self._job().id)
            terminal.notice(_described(job))
        except (KeyboardInterrupt, UnreachableError):
            self.detach()
            raise
        try:
            self.fetch()
        except (KeyboardInterrupt, AcgaError):
            terminal.notice(f"To fetch the results later: {self._command('--fetch')}")
            raise
        return _exit_status(job)

    def status(self) -> int:
        job = self._job()
        for line in [*_output_lines(self._api, job.id)[-_STATUS_LINES:], _described(job)]:
            print(terminal.printable(line))
        return _exit_status(job)

    def stop(self) -> int:
        job = self._job()
        if not job.has_ended:
            self._api.stop(job.id)
        job = self._api.ended_job(job.id)
        terminal.notice(f"{_described(job)} To fetch its results: {self._command('--fetch')}")
        return 0

    def fetch(self) -> int:
        """Copies the head's results into the output folder, and logs them to MLflow."""
        store, experiment = self._store, self._record.experiment
        tracking = (
            TrackingSettings(experiment=experiment) if experiment else TrackingSettings(False)
        )
        with store.locked(), Tracker(store.folder, tracking) as tracker:
            for notice in store.repair():
                terminal.warn(notice)
            before = _row_count(store)
            terminal.notice("Fetching the results")
            self._download()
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
        return 0

    def _download(self) -> None:
        request = FetchRequest(self._record.name, checksums(self._store.folder))
        job_id = self._record.new_job_id("fetch")
        self._api.submit(job_id, ENTRYPOINT, zip_working_dir(request))
        job = self._api.ended_job(job_id)
        if job.status != "succeeded":
            raise AcgaError(f"Nothing was fetched. {_last_message(job)}")
        merge(self._api.log_lines(job), self._store, terminal.warn)
        with suppress(AcgaError):  # deleting only tidies the dashboard's list
            self._api.delete(job_id)

    def _latest_job(self) -> RayJob | None:
        return self._api.latest_job(self._record.job_prefix("sweep"))

    def _job(self) -> RayJob:
        if job := self._latest_job():
            return job
        raise AcgaError(
            f"The cluster at {self._api.address} knows no job for {self._store.folder}. If it was "
            "restarted, --fetch still gets the results, and submitting again resumes the sweep."
        )

    def _check_idle(self) -> None:
        if (job := self._latest_job()) and not job.has_ended:
            raise AcgaError(
                f"A job for {self._store.folder} is still {job.status}. Use another output "
                f"folder, end it with --stop, or follow it: {self._command('--attach')}"
            )

    def _command(self, flag: str) -> str:
        address, folder = self._api.address, self._store.folder
        return acga_command("submit", "--address", address, flag, folder)


def _described(job: RayJob) -> str:
    if not job.has_ended:
        return f"Job {job.id} is {job.status}."
    if job.status != "failed":
        return f"Job {job.id} {job.status}."
    # A Ray job has no exit code if Ray could not start it, or lost it.
    cause = _last_message(job) if job.exit_code is None else f"exit status {job.exit_code}."
    return f"Job {job.id} failed: {cause}"


def _exit_status(job: RayJob) -> int:
    if job.status not in ("failed", "stopped"):
        return 0
    code = job.exit_code or 1
    return code if code > 0 else 128 - code  # as a shell reports a signal


def _row_count(store: Store) -> int:
    return store.replications(["replication"]).num_rows


def _follow(api: JobsApi, job_id: str) -> RayJob:
    """Prints a Ray job's output from its start, and returns the Ray job once it has ended."""
    shown, pause = 0, _FIRST_PAUSE
    while True:
        job, lines = _read_with_retries(api, job_id)
        for line in lines[shown:]:
            print(terminal.printable(line), flush=True)
        if job.has_ended:
            return job
        shown, pause = len(lines), min(pause * 1.03, _LONGEST_PAUSE)
        time.sleep(pause)


def _output_lines(api: JobsApi, job_id: str) -> list[str]:
    """The log's complete lines, without those that Ray writes before the Ray job starts."""
    return "".join(_ENTRYPOINT_LINE.split(api.log(job_id), 1)[1:]).split("\n")[:-1]


def _last_message(job: RayJob) -> str:
    """The last line of Ray's message: the end of the log, or why the Ray job never ran."""
    return job.message.strip().rpartition("\n")[2].removeprefix("Error: ")


def _read_with_retries(api: JobsApi, job_id: str) -> tuple[RayJob, list[str]]:
    deadline = None
    while True:
        try:
            # The status is read first, so that the log of an ended Ray job is complete.
            return api.job(job_id), _output_lines(api, job_id)
        except UnreachableError:
            if deadline is None:
                deadline = time.monotonic() + _RETRY_SECONDS
                limit = terminal.duration(_RETRY_SECONDS)
                terminal.warn(f"The cluster does not answer. Trying again for {limit}.")
            if time.monotonic() > deadline:
                raise
            time.sleep(_LONGEST_PAUSE)
