"""Runs jobs: plans what is missing, computes it on one pool, stores it and tracks it."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict
from functools import cache, cached_property
from typing import Any, Self

from acga.algorithms.plugin_checks import probe
from acga.cli import terminal
from acga.cluster import Pool, open_pool
from acga.datasets import Suite, load_suite
from acga.experiment.backlog import Backlog
from acga.experiment.matrices import record_matrices
from acga.experiment.plan import job_record, make_plan
from acga.experiment.recorder import Recorder
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.experiment.tasks import Task
from acga.interrupts import stop_signals_interrupt
from acga.kernels.jit import has_compiled_before
from acga.store import RunRecord, Store
from acga.tracking import Tracker


class Sweep:
    """The folder, the tracker and the pool are each opened when first needed, and then kept."""

    def __init__(self, settings: SweepSettings) -> None:
        self.settings = settings
        self.store = Store(settings.output)
        self.computed = 0
        self.reused = 0
        self.failures: list[str] = []
        self._load_suite = cache(_load_suite)
        self._resources = ExitStack()

    def __enter__(self) -> Self:
        self._resources.enter_context(stop_signals_interrupt())
        return self

    def __exit__(self, *exception: Any) -> None:
        self._resources.__exit__(*exception)

    def run(self, jobs: Sequence[RunSpec]) -> list[RunRecord]:
        loaded = [(job, job.suite or self._load_suite(job.instances)) for job in jobs]
        for job, suite in loaded:
            for case in suite.cases:
                probe(case.instance, job.configuration)

        tracker = self._tracker
        records = [job_record(job, suite) for job, suite in loaded]
        for record in records:
            self.store.record_job(record)
        suites = list({id(suite): suite for _, suite in loaded}.values())
        self.store.update_references(_references(suites))

        plan = make_plan(loaded, self.store)
        self.reused += plan.reused
        untracked = list(records)
        if plan.tasks:
            self._compute(Backlog(plan.tasks), Recorder(self.store, suites), untracked)
        for job, suite in loaded:
            if job.matrix_at:
                record_matrices(self.store, job, suite)
        tracker.log(untracked)
        return records

    @cached_property
    def _tracker(self) -> Tracker:
        """Opens the output folder too. MLflow loads in another process while Ray starts."""
        self._resources.enter_context(self.store.locked())
        for notice in self.store.repair():
            terminal.warn(notice)
        tracker = self._resources.enter_context(Tracker(self.store.folder, self.settings.tracking))

        @self._resources.push
        def finish(error_type: type[BaseException] | None, *_: object) -> None:
            for warning in [] if error_type else tracker.finish():
                terminal.warn(warning)

        return tracker

    @cached_property
    def _pool(self) -> Pool:
        return self._resources.enter_context(open_pool(self.settings.cluster))

    def _compute(self, backlog: Backlog, recorder: Recorder, untracked: list[RunRecord]) -> None:
        if self.settings.cluster.kind != "remote" and not has_compiled_before():
            terminal.notice("Compiling the algorithms. This happens once on this machine.")
        with terminal.Progress(len(backlog), backlog.seconds) as progress:
            if self.settings.cluster.kind != "inline" and not self.computed:
                progress.status("Starting Ray")
            pool = self._pool
            try:
                while backlog:
                    runs, seconds = len(backlog), backlog.seconds
                    finished = pool.step(backlog)
                    recorder.add(finished)
                    self.computed += sum(len(results.measures) for _, results in finished)
                    progress.status(pool.waiting_for)
                    if len(backlog) < runs:
                        progress.advance(runs - len(backlog), seconds - backlog.seconds)
                    if recorder.is_due:
                        recorder.save()
                        self._track_finished(untracked, backlog)
            finally:
                recorder.save()
        self.failures += [_describe_failure(*failure) for failure in backlog.failed.items()]

    def _track_finished(self, untracked: list[RunRecord], backlog: Backlog) -> None:
        if finished := [record for record in untracked if not backlog.is_open(record.config_id)]:
            self._tracker.log(finished)
            untracked[:] = [record for record in untracked if backlog.is_open(record.config_id)]


def _load_suite(instances: InstanceSettings) -> Suite:
    suite = load_suite(**asdict(instances))
    for note in suite.notes:
        terminal.notice(note)
    return suite


def _references(suites: Sequence[Suite]) -> dict[tuple[str, str], tuple[float, bool]]:
    return {
        (case.instance.name, case.instance.digest): (case.reference, case.proven)
        for suite in suites
        for case in suite.cases
        if case.reference is not None
    }


def _describe_failure(cause: str, tasks: Sequence[Task]) -> str:
    first, others = tasks[0], sum(map(len, tasks)) - 1
    subject = f"Replication {first.replications[0]} of {first.configuration.algo}"
    more = f" (and {others:,} more)" if others else ""
    return f"{subject} on {first.instance.name}{more} {cause}"
