"""What `acga submit` does. Each action returns the command's exit status."""

from collections.abc import Sequence
from typing import Self

from acga.cli import terminal
from acga.cluster.submission.fetching import fetch
from acga.cluster.submission.following import follow, last_words, output_lines
from acga.cluster.submission.head import ENTRYPOINT
from acga.cluster.submission.jobs_api import JobsApi, RayJob, UnreachableError
from acga.cluster.submission.parcel import parcel
from acga.cluster.submission.ticket import Ticket, issue_ticket, read_ticket
from acga.errors import AcgaError
from acga.store import Store
from acga.text import acga_command

_STATUS_LINES = 10


class Submission:
    """The sweeps that were sent to one cluster for one output folder."""

    def __init__(self, api: JobsApi, store: Store, ticket: Ticket) -> None:
        self._api, self._store, self._ticket = api, store, ticket

    @classmethod
    def of_folder(cls, address: str, output: str) -> Self:
        api, store = JobsApi(address), Store(output)
        ticket = read_ticket(store.folder)
        api.connect()
        return cls(api, store, ticket)

    @classmethod
    def send(cls, address: str, words: Sequence[str]) -> Self:
        """Submits `acga sweep WORDS`, after every check that this machine can make."""
        api = JobsApi(address)
        # Hydra and numba load slowly, and the other actions need neither.
        from acga.cli.sweep.composition import jobs_from
        from acga.cluster.submission.local_files import relocated
        from acga.cluster.submission.sweep_order import SweepOrder, check

        settings, jobs = jobs_from(words)
        check(settings, jobs)
        jobs, files = relocated(jobs)
        api.connect()
        with Store(settings.output).locked() as store:
            ticket = issue_ticket(store.folder, settings.tracking)
            submission = cls(api, store, ticket)
            submission._check_idle()
            order = SweepOrder(ticket.name, jobs, settings.cluster.workers, settings.tracking)
            working_dir, job_id = parcel(order, files), ticket.new_job_id("sweep")
            ticket.save(store.folder)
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
            job = follow(self._api, self._job().id)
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
        for line in [*output_lines(self._api, job.id)[-_STATUS_LINES:], _described(job)]:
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
        fetch(self._api, self._ticket, self._store)
        return 0

    def _latest_job(self) -> RayJob | None:
        return self._api.latest_job(self._ticket.job_prefix("sweep"))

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
    # Without an exit code the job itself said nothing: Ray could not start it, or lost it.
    cause = last_words(job) if job.exit_code is None else f"exit status {job.exit_code}."
    return f"Job {job.id} failed: {cause}"


def _exit_status(job: RayJob) -> int:
    if job.status not in ("failed", "stopped"):
        return 0
    code = job.exit_code or 1
    return code if code > 0 else 128 - code  # as a shell reports a signal
