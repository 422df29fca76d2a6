"""A sweep as a Ray job. The head keeps its results until they are fetched."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Self

from acga import terminal
from acga.cli.submit.head import ENTRYPOINT, FetchRequest
from acga.cli.submit.submission import JobStatus, Submission, row_count
from acga.cluster.jobs_api import JobsApi, RayJob
from acga.cluster.submission_record import SubmissionRecord, read_record, record_for
from acga.cluster.transfer import checksums, merge
from acga.cluster.working_dir import zip_working_dir
from acga.errors import AcgaError
from acga.store import Store
from acga.store.records import TrackingSettings
from acga.text import acga_command, counted
from acga.tracking import Tracker

# Ray logs the entry point before it runs it. Earlier versions of acga used another module.
_ENTRYPOINT_LINE = re.compile(r"exec python3 -m acga\.[\w.]+\n")


class RaySubmission(Submission):
    _OTHER_ACTIONS = "--status, --fetch or --stop"

    def __init__(self, api: JobsApi, store: Store, record: SubmissionRecord) -> None:
        super().__init__(store, "--address", api.address)
        self._api, self._record = api, record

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
            submission.check_idle()
            request = SweepRequest(
                record.name, specs, settings.cluster.workers, settings.tracking, settings.mirror
            )
            working_dir, job_id = zip_working_dir(request), record.new_job_id("sweep")
            record.save(store.folder)
            api.submit(job_id, ENTRYPOINT, working_dir)
        terminal.notice(f"Submitted job {job_id}.")
        return submission

    def stop(self) -> int:
        job = self._job()
        if not job.has_ended:
            self._api.stop(job.id)
        job = _status(self._api.ended_job(job.id))
        terminal.notice(f"{job} To fetch its results: {self._command('--fetch')}")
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
            before = row_count(store)
            terminal.notice("Fetching the results")
            self._download()
            rows = row_count(store)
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

    def _after_following(self) -> None:
        try:
            self.fetch()
        except (KeyboardInterrupt, AcgaError):
            terminal.notice(f"To fetch the results later: {self._command('--fetch')}")
            raise

    def _latest_job(self) -> JobStatus | None:
        job = self._api.latest_job(self._record.job_prefix("sweep"))
        return _status(job) if job else None

    def _job(self) -> JobStatus:
        if job := self._latest_job():
            return job
        raise AcgaError(
            f"The cluster at {self._api.address} knows no job for {self._store.folder}. If it was "
            "restarted, --fetch still gets the results, and submitting again resumes the sweep."
        )

    def _refreshed(self, job: JobStatus) -> JobStatus:
        return _status(self._api.job(job.id))

    def _output_lines(self, job_id: str) -> list[str]:
        """Leaves out what Ray writes before the Ray job starts."""
        return "".join(_ENTRYPOINT_LINE.split(self._api.log(job_id), 1)[1:]).split("\n")[:-1]


def _status(job: RayJob) -> JobStatus:
    # A Ray job has no exit code if Ray could not start it, or lost it.
    is_lost = job.status == "failed" and job.exit_code is None
    return JobStatus(job.id, job.status, _last_message(job) if is_lost else "", job.exit_code)


def _last_message(job: RayJob) -> str:
    """The last line of Ray's message: the end of the log, or why the Ray job never ran."""
    return job.message.strip().rpartition("\n")[2].removeprefix("Error: ")
