"""The program of a Slurm job: `acga sweep` with these arguments, on a Ray of the job's nodes.

Before Slurm takes the nodes away, it lets the sweep save, and puts the job back in the queue.
"""

import io
import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack, redirect_stderr, suppress
from dataclasses import replace
from pathlib import Path

from acga import terminal
from acga.cli.submit.submission import exit_status_of, row_count
from acga.cli.sweep.composition import settings_from
from acga.cluster.slurm.commands import JobState, SlurmError, SlurmJob
from acga.cluster.slurm.nodes import Steps, private_temporary_folder, ray_on_nodes
from acga.cluster.slurm.records import History
from acga.errors import AcgaError
from acga.experiment.settings import SweepSettings
from acga.interrupts import stop_signals_interrupt
from acga.store import Store

_POLL_SECONDS = 15  # between questions to Slurm's controller
_SAVING_SECONDS = 60  # before the time limit, but at most a quarter of it
_MAX_FRUITLESS_STARTS = 3
_INTERRUPTED = 130
_OUT_OF_TIME, _PREEMPTED = "its time is nearly up", "it is being preempted"


class _Watch:
    """Finds out when this start of the job has to end."""

    def __init__(self, job: SlurmJob) -> None:
        self._job, self._next_look = job, 0.0
        self.reason: str | None = None
        signal.signal(signal.SIGUSR1, self._warned)  # as with sbatch --signal=B:USR1@600

    def look(self, *, now: bool = False) -> None:
        """Asks again and again, because a job's limit can be changed while it runs."""
        if self.reason or not (now or time.monotonic() >= self._next_look):
            return
        pause: float = _POLL_SECONDS
        if state := self.running_state():
            left = state.time_limit - state.run_time - min(_SAVING_SECONDS, state.time_limit / 4)
            pause = min(pause, left)
            if state.is_preempted:
                self.reason = _PREEMPTED
            elif left <= 0:
                self.reason = _OUT_OF_TIME
        self._next_look = time.monotonic() + pause

    def interrupt_if_due(self) -> None:
        self.look()
        if self.reason:
            raise KeyboardInterrupt

    def running_state(self) -> JobState | None:
        """None if the job was cancelled, or Slurm has requeued it or does not answer."""
        with suppress(SlurmError):
            if (state := self._job.state()) and state.name == "RUNNING":
                return state
        return None

    def _warned(self, *_: object) -> None:
        self.reason = self.reason or _OUT_OF_TIME


class _Start:
    """One start of the job. A requeued job has several."""

    def __init__(self, job: SlurmJob, watch: _Watch, settings: SweepSettings) -> None:
        self._job, self._watch, self._settings = job, watch, settings
        self._store = Store(settings.output)
        self._history = History(_log_file(), row_count(self._store))
        if restarts := int(os.environ.get("SLURM_RESTART_COUNT", "0")):
            terminal.notice(f"\nStart {restarts + 1} of job {job.id}.")
            earlier = History.read(self._store.folder, job.id)
            if earlier and earlier.rows == self._history.rows:
                starts = earlier.fruitless_starts + 1
                self._history = replace(self._history, fruitless_starts=starts)

    def run(self, words: Sequence[str]) -> int:
        self._history.save(self._store.folder, self._job.id)
        status = 1
        try:
            if self._history.fruitless_starts >= _MAX_FRUITLESS_STARTS:
                raise AcgaError(
                    f"The job stored no new run in its last {_MAX_FRUITLESS_STARTS} starts, "
                    "so it gives up."
                )
            status = self._sweep(words)
            # Preemption may have ended the sweep before the watch has heard of it.
            self._watch.look(now=status != 0)
            if status != 0 and self._watch.reason and self._watch.running_state():
                status = 1  # unless the job is requeued
                self._requeue()
                status = _INTERRUPTED
            return status
        finally:
            replace(self._history, exit_status=status).save(self._store.folder, self._job.id)

    def _sweep(self, words: Sequence[str]) -> int:
        with suppress(KeyboardInterrupt), ExitStack() as stack:
            steps: Steps = []
            if self._settings.cluster.kind == "remote":
                steps = stack.enter_context(ray_on_nodes(self._job, self._watch.interrupt_if_due))
            variables = stack.enter_context(private_temporary_folder())
            command = [sys.executable, "-P", "-m", "acga", "sweep", *words]
            sweep = subprocess.Popen(command, env=os.environ | variables)
            return self._supervise(sweep, steps)
        return _INTERRUPTED

    def _supervise(self, sweep: subprocess.Popen[bytes], steps: Steps) -> int:
        ended = 0
        try:
            while sweep.poll() is None and not self._watch.reason:
                time.sleep(0.2)
                # Preemption with a grace time signals only the steps.
                earlier, ended = ended, sum(step.poll() is not None for step in steps)
                self._watch.look(now=ended > earlier)
        except KeyboardInterrupt:
            # Slurm signals the sweep too, and a second signal would cut its saving short.
            with suppress(subprocess.TimeoutExpired):
                sweep.wait(_SAVING_SECONDS / 6)
        if sweep.poll() is None:
            sweep.terminate()
            with suppress(subprocess.TimeoutExpired):
                sweep.wait(_SAVING_SECONDS * 2 / 3)
            sweep.kill()
            return 0 if sweep.wait() == 0 else _INTERRUPTED
        return exit_status_of(sweep.returncode)

    def _requeue(self) -> None:
        reason = self._watch.reason
        if reason == _OUT_OF_TIME and row_count(self._store) == self._history.rows:
            raise AcgaError(
                "The job stored no new run within its time limit, so it is not requeued. "
                "Submit it with a longer --time."
            )
        terminal.notice(f"Requeueing the job, because {reason}.")
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # which Slurm now sends
        try:
            self._job.requeue()
        except SlurmError as error:
            raise AcgaError(
                f"Slurm did not requeue the job: {error}\nSubmit the same command again to go on."
            ) from None


def _log_file() -> str | None:
    """Slurm's own answer may still hold patterns such as %N."""
    log = Path("/proc/self/fd/1").resolve()
    return str(log) if log.is_file() else None


def main(arguments: Sequence[str]) -> int:
    words = ["cluster=remote", *arguments]
    try:
        with stop_signals_interrupt():
            if not {"SLURM_JOB_ID", "SLURMD_NODENAME"} <= os.environ.keys():
                raise AcgaError("Submit this script with sbatch.")
            job = SlurmJob.current()
            watch = _Watch(job)
            with redirect_stderr(io.StringIO()):  # the sweep gives the same notices
                settings = settings_from(words)
            return _Start(job, watch, settings).run(words) if settings else 0
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (AcgaError, OSError) as error:
        terminal.notice(f"Error: {error}")
        return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
