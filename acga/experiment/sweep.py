"""A sweep: plans the missing replications, computes them, stores them and tracks them."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import cache, cached_property
from typing import Any, Self

import pyarrow as pa

from acga.cluster import Pool, environment, open_pool
from acga.datasets import Suite
from acga.experiment import Listener
from acga.experiment.plan import (
    Loaded,
    as_stored,
    check_runnable,
    check_targets,
    make_plan,
)
from acga.experiment.record import run_record
from acga.experiment.recorder import Recorder, record_matrices
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.experiment.task_queue import TaskQueue
from acga.experiment.tasks import BatchRunner, Finished, Replication
from acga.kernels.jit import has_compiled_before
from acga.kernels.processor import fallback_warnings
from acga.store import RunRecord, Store
from acga.store.summary import STARVATION_COLUMNS, starvation_warning
from acga.text import counted
from acga.tracking import Tracker

_MAX_FAILURES_SHOWN = 10


class Sweep:
    """Use it in a `with` block, and call `run` any number of times.

    The output folder, the tracker and the pool open when first needed, and close with the block.
    A KeyboardInterrupt stores the finished replications before it passes on.
    """

    def __init__(self, settings: SweepSettings, listener: Listener | None = None) -> None:
        self.settings = settings
        self.store = Store(settings.output)
        self.computed = 0
        self.reused = 0
        self.failures: list[str] = []
        self.is_tracked = True  # after the block: whether MLflow has all that it was sent
        self._listener = listener or Listener()
        self._suite = cache(self._load_suite)
        self._warn_once = cache(self._listener.warn)
        self._resources = ExitStack()
        self._tracker: Tracker | None = None

    def __enter__(self) -> Self:
        self._resources.enter_context(environment(self.settings.cluster.ray_variables))
        return self

    def __exit__(self, *exception: Any) -> None:
        self._resources.__exit__(*exception)

    def run(self, specs: Sequence[RunSpec]) -> list[RunRecord]:
        """Computes what the folder lacks, and returns a record for each of `specs`."""
        loaded: Loaded = [(spec, spec.suite or self._suite(spec.instances)) for spec in specs]
        check_runnable(loaded)
        self._warn_of_shadowed_keywords(loaded)

        is_timed = any(spec.configuration.budget.time_limit for spec in specs)
        tracker = self._tracker = self._tracker or self._open(preload=not is_timed)
        loaded = as_stored(loaded, self.store)
        check_targets(loaded, self.store)
        records = [run_record(spec, suite) for spec, suite in loaded]
        for record in records:
            self.store.save_record(record)
        suites = list({id(suite): suite for _, suite in loaded}.values())
        references = _references(suites)
        self.store.update_references(references)

        plan = make_plan(loaded, self.store)
        self.reused += plan.reused
        if plan.tasks:
            self._compute(TaskQueue(plan.tasks), Recorder(self.store, suites, plan.tasks))
        proven = self.store.proven_optima()
        self.store.update_references({key: proven[key] for key in proven.keys() - references})
        for spec, suite in loaded:
            if spec.matrix_at:
                record_matrices(self.store, spec, suite, self._listener.warn)
        if is_timed:
            self._warn_of_starved_runs(records)
        tracker.log(records)  # only now, so that it takes no CPU time from the workers
        return records

    @property
    def failure_summary(self) -> list[str]:
        """The first few `failures`. There can be one for each replication."""
        shown, others = self.failures[:_MAX_FAILURES_SHOWN], self.failures[_MAX_FAILURES_SHOWN:]
        more = f"Other replications failed with {counted(len(others), 'more cause')}."
        return [*shown, more] if others else shown

    def _warn_of_shadowed_keywords(self, loaded: Loaded) -> None:
        for spec, suite in loaded:
            for plugin in (*spec.configuration.plugins, *suite.plugins):
                for name in plugin.shadowed:
                    text = f"keeps its default for {name}, because acga has a key of that name."
                    self._warn_once(f"{plugin.fault(text)} Rename it to set it in a sweep.")

    def _load_suite(self, instances: InstanceSettings) -> Suite:
        suite = instances.load()
        for note in suite.notes:
            self._listener.notice(note)
        return suite

    def _open(self, preload: bool) -> Tracker:
        """Locks and repairs the folder. With `preload`, MLflow loads while the workers run."""
        self._resources.enter_context(self.store.locked())
        for notice in self.store.repair():
            self._listener.warn(notice)
        tracker = self._resources.enter_context(
            Tracker(self.store.folder, self.settings.tracking, preload=preload)
        )

        @self._resources.push
        def finish(error_type: type[BaseException] | None, *_: object) -> None:
            for warning in [] if error_type else tracker.finish():
                self._listener.warn(warning)
            self.is_tracked = tracker.complete

        return tracker

    @cached_property
    def _pool(self) -> Pool:
        pool = open_pool(self.settings.cluster, BatchRunner, self._listener.warn)
        return self._resources.enter_context(pool)

    def _compute(self, queue: TaskQueue, recorder: Recorder) -> None:
        if self.settings.cluster.kind != "remote" and not has_compiled_before():
            self._listener.notice("Compiling the algorithms. This happens once on this machine.")
        with self._listener.progress(len(queue), queue.seconds) as progress:
            if self.settings.cluster.kind != "inline" and not self.computed:
                progress.status("Starting Ray")
            pool = self._pool
            try:
                while queue:
                    runs, seconds = len(queue), queue.seconds
                    finished = pool.step(queue)
                    recorder.add(finished)
                    self.computed += sum(len(tasks) for tasks, _ in finished)
                    self._relay_warnings(finished)
                    progress.status(pool.waiting_for)
                    progress.advance(runs - len(queue), seconds - queue.seconds, pool.slowest)
                    if recorder.is_due:
                        recorder.save()
            finally:
                recorder.save()
        self.failures += [_describe_failure(*failure) for failure in queue.failed.items()]

    def _relay_warnings(self, finished: Sequence[Finished]) -> None:
        """Nobody sees a worker's log. What this process has logged itself is not repeated."""
        for warning in {warning for _, output in finished for warning in output.warnings}:
            if warning not in fallback_warnings():
                self._warn_once(warning)

    def _warn_of_starved_runs(self, records: Sequence[RunRecord]) -> None:
        distinct = {tuple(record.groups): record for record in records}
        rows = self.store.rows_of_each(list(distinct.values()), STARVATION_COLUMNS)
        if warning := starvation_warning(pa.concat_tables(rows)):
            self._warn_once(warning)


def _references(suites: Sequence[Suite]) -> dict[tuple[str, str], tuple[float, bool]]:
    return {
        (case.instance.name, case.instance.digest): (case.reference, case.proven)
        for suite in suites
        for case in suite.cases
        if case.reference is not None
    }


def _describe_failure(cause: str, failed: Sequence[Replication]) -> str:
    task, number, *_ = failed[0]
    more = f" (and {len(failed) - 1:,} more)" if len(failed) > 1 else ""
    subject = f"Replication {number} of {task.configuration.algo} on {task.instance.name}"
    return f"{subject}{more} {cause}"
