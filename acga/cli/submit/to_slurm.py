"""A sweep as a Slurm job. The job writes to the output folder itself, so nothing is fetched."""

import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Self

from acga import terminal
from acga.cli.submit.submission import JobStatus, Submission, row_count
from acga.cluster import environment
from acga.cluster.slurm.commands import JobState, SlurmJob
from acga.cluster.slurm.records import History, Submitted
from acga.cluster.slurm.sbatch import SbatchOptions
from acga.errors import AcgaError
from acga.interrupts import uninterrupted
from acga.store import Store
from acga.text import counted

_RECORD = "submission"
_INTERRUPTED = 130
_STATES = {"COMPLETED": "succeeded", "CANCELLED": "stopped"}
_ACTIVE = ("RUNNING", "COMPLETING")


class SlurmSubmission(Submission):
    _LONGEST_PAUSE = 10.0  # the controller serves every user of the cluster

    def __init__(self, store: Store, record: Submitted) -> None:
        super().__init__(store)
        self._slurm_job, self._script = SlurmJob(record.job_id, record.cluster), record.script
        self._state: JobState | None = None  # when Slurm was last asked

    @classmethod
    def of_folder(cls, output: str | Path) -> Self | None:
        store = Store(output)
        record = Submitted.read(store.folder, _RECORD)
        return cls(store, record) if record else None

    @classmethod
    def send(cls, sbatch_options: str, words: Sequence[str]) -> list[Self]:
        """Queues `acga sweep WORDS` once it is checked. An array has a sweep for each task."""
        options = SbatchOptions(sbatch_options)
        stores = cls._check(words, options.array_indices())
        if options.takes_whole_nodes:
            terminal.notice("The job takes whole nodes. To ask for less, give --cpus-per-task.")
        submissions = []
        with uninterrupted():  # a queued job must not lack its record
            queued = options.queue([sys.executable, "-P", "-m", "acga.cli.submit.batch", *words])
            if queued.remarks:
                terminal.notice(queued.remarks.strip())
            if not queued.job:
                return []
            for suffix, store in stores.items():
                record = Submitted(queued.job.id + suffix, queued.job.cluster, queued.script)
                record.save(store.folder, _RECORD)
                submissions.append(cls(store, record))
            terminal.notice(f"Submitted job {queued.job.id}.")
        return submissions

    @classmethod
    def _check(cls, words: Sequence[str], indices: Sequence[int]) -> dict[str, Store]:
        """Says how much work there is. Returns each output folder, by its suffix to the job id."""
        # Hydra and numba load slowly, and the other actions need neither.
        from acga.cli.submit.estimate import Estimate, checked_sweep

        tasks = {f"_{index}": {"SLURM_ARRAY_TASK_ID": str(index)} for index in indices}
        stores: dict[str, Store] = {}
        total = Estimate()
        for suffix, variables in (tasks or {"": {}}).items():
            with environment(variables):
                store, estimate = checked_sweep(words)
            if any(store.folder == other.folder for other in stores.values()):
                raise AcgaError(
                    "Each task of an array needs an output folder of its own, as in "
                    "'output=results/${oc.env:SLURM_ARRAY_TASK_ID}'."
                )
            if earlier := cls.of_folder(store.folder):
                earlier.check_idle()
            with store.locked():  # refuses a folder that is read-only, or in use
                stores[suffix] = store
            total += estimate
        terminal.notice(str(total))
        return stores

    def stop(self) -> int:
        if not (job := self._job()).has_ended:
            # A pending job cannot note its end, and Slurm forgets a pending array task at once.
            replace(self._history(), exit_status=_INTERRUPTED).save(self._store.folder, job.id)
        while not job.has_ended:  # again and again, as the job may just be requeueing itself
            self._slurm_job.cancel()
            time.sleep(1)
            job = self._job()
        terminal.notice(str(job))
        return self.fetch()

    def fetch(self) -> int:
        terminal.notice(f"{self._store.folder} holds {counted(row_count(self._store), 'run')}.")
        return 0

    def _latest_job(self) -> JobStatus:
        return self._job()

    def _job(self) -> JobStatus:
        job_id, state = self._slurm_job.id, self._slurm_job.state()
        if not state or state.fields.get("Command") != self._script:
            self._state = None
            return _remembered(job_id, self._history().exit_status)
        self._state = state
        if state.name in _ACTIVE:
            return JobStatus(job_id, "running")
        if not state.has_ended:
            reason = state.fields["Reason"] if state.name == "PENDING" else state.name.lower()
            return JobStatus(job_id, "pending", "" if reason == "None" else reason)
        code, signal = map(int, state.fields["ExitCode"].split(":"))
        cause = "" if state.name == "FAILED" else f"Slurm ended it as {state.name}."
        if state.name == "FAILED" and not ((log := self._log()) and log.exists()):
            cause = f"it wrote no log. Every node must be able to write {log}."
        return JobStatus(job_id, _STATES.get(state.name, "failed"), cause, code or -signal)

    def _output_lines(self, job_id: str) -> list[str]:
        with suppress(FileNotFoundError):
            if log := self._log():
                return log.read_text(errors="replace").split("\n")[:-1]
        return []

    def _log(self) -> Path | None:
        """A job that failed before it could name its log leaves only Slurm's word for it."""
        log = self._history().log
        if not log and self._state and self._state.has_ended:
            log = self._state.fields.get("StdOut")
        return Path(log) if log else None

    def _history(self) -> History:
        return History.read(self._store.folder, self._slurm_job.id) or History()


def _remembered(job_id: str, exit_status: int | None) -> JobStatus:
    """The end of a job that Slurm has forgotten."""
    if exit_status is None:
        return JobStatus(job_id, "failed", "it did not finish, and Slurm no longer knows why.")
    state = {0: "succeeded", _INTERRUPTED: "stopped"}.get(exit_status, "failed")
    return JobStatus(job_id, state, exit_code=exit_status)
