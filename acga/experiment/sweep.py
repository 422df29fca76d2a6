"""The sweep loop: it plans the missing replications, computes them and stores them."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import cache, cached_property
from typing import Any, Self

from acga.cluster import Pool, environment, open_pool
from acga.datasets import Suite
from acga.experiment import Listener, Progress
from acga.experiment.cost_check import CostCheck
from acga.experiment.matrices import MatrixRecorder
from acga.experiment.mirroring import Mirroring
from acga.experiment.plan import Loaded, Plan, as_stored, check_runnable, check_targets, run_record
from acga.experiment.provenance import ProvenanceRecorder
from acga.experiment.recorder import Recorder
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.experiment.subscribers import HydraJob, StarvationCheck, Subscriber, Tracking
from acga.experiment.task_queue import TaskQueue
from acga.experiment.tasks import BatchRunner, Finished, Replication, Task
from acga.kernels.jit import has_compiled_before
from acga.kernels.processor import fallback_warnings
from acga.store import RunRecord, Store
from acga.surroundings import contained, has_fixed_hash_seed
from acga.text import counted

_MAX_FAILURES_SHOWN = 10


class Sweep:
    """Use it in a `with` block. A driver calls `add` and `wait` as often as it likes.

    `run` is the simplest driver, for a grid. Subscribers hear of each saved batch of rows, and may
    add work too. The output folder and the pool open when first needed, and close with the block.
    A KeyboardInterrupt stores the finished replications before it passes on.

    With `in_process`, cluster=inline runs users' code in this process, where a debugger sees it.
    Otherwise that code gets a child process, which can be ended.
    """

    def __init__(
        self, settings: SweepSettings, listener: Listener | None = None, *, in_process: bool = False
    ) -> None:
        self._in_process = in_process and settings.cluster.kind == "inline"
        self.settings = settings
        self.store = Store(settings.output)
        self._finished = 0
        self._listener = listener or Listener()
        self._suite = cache(self._load_suite)
        self._notice_once = cache(self._listener.notice)
        self._warn_once = cache(self._listener.warn)
        self._plan, self._queue = Plan(self.store), TaskQueue()
        self._tracking = Tracking(self.store, settings.tracking, self._listener.warn)
        self._costs = CostCheck(self.store)
        self._provenance = ProvenanceRecorder(self.store, settings.command, self._listener.warn)
        self._subscribers: list[Subscriber] = [
            self._provenance,
            self._costs,
            MatrixRecorder(self.store, self._listener.warn),
            StarvationCheck(self.store, self._listener.warn),
            self._tracking,
        ]
        self._progress: Progress | None = None  # shown while the queue holds work
        self._resources, self._showing_progress = ExitStack(), ExitStack()

    def __enter__(self) -> Self:
        self._resources.enter_context(environment(self.settings.cluster.ray_variables))
        return self

    def __exit__(self, *exception: Any) -> None:
        self._hide_progress()
        self._resources.__exit__(*exception)

    def subscribe(self, subscriber: Subscriber) -> None:
        """Call this before adding work."""
        self._subscribers.append(subscriber)

    def run(self, specs: Sequence[RunSpec]) -> list[RunRecord]:
        """Computes what the folder lacks, and returns a record for each of `specs`."""
        records = self.add(specs)
        self.wait()
        return records

    def add(self, specs: Sequence[RunSpec]) -> list[RunRecord]:
        """Queues what is neither stored nor queued, and returns a record for each of `specs`.

        To continue a Hydra job, add its spec again with more replications.
        """
        loaded: Loaded = [(spec, spec.suite or self._suite(spec.instances)) for spec in specs]
        with contained(may_set_variables=True):
            check_runnable(loaded)
        self._warn_of_shadowed_keywords(loaded)

        recorder = self._recorder  # opens the folder
        loaded = as_stored(loaded, self.store)
        check_targets(loaded, self.store)
        jobs = [
            HydraJob(spec, suite, run_record(spec, suite, self.settings.tracking))
            for spec, suite in loaded
        ]
        for job in jobs:
            self.store.save_record(job.record)

        tasks = self._plan.add(loaded)
        self._mention_random_hash_seed(tasks)
        recorder.expect(tasks, [suite for _, suite in loaded])
        runs, seconds = len(self._queue), self._queue.seconds
        self._queue.add(tasks)
        if self._progress:
            self._progress.extend(len(self._queue) - runs, self._queue.seconds - seconds)
        for subscriber in self._subscribers:
            subscriber.added(jobs)
        return [job.record for job in jobs]

    def wait(self, records: Sequence[RunRecord] | None = None) -> None:
        """Computes until each replication of `records`, or of all work, is stored or has failed.

        The workers go on with the rest of the queue, so a driver can keep them busy as it decides.
        """
        awaited = None if records is None else self._plan.tasks_of(records)

        def is_unfinished() -> bool:
            while awaited and not self._queue.holds(awaited[-1]):
                awaited.pop()
            return bool(self._queue if awaited is None else awaited)

        try:
            while is_unfinished():
                self._step()
                if self._recorder.is_due or not is_unfinished():
                    self._save()
        finally:
            self._recorder.save()
        if not self._queue:
            self._hide_progress()
        self._recorder.adopt_proven_optima()
        self._costs.check_stored()

    @property
    def computed(self) -> int:
        """The replications that have finished with a result that may be stored."""
        return self._finished - self._costs.refused

    @property
    def reused(self) -> int:
        """The replications that were asked for, and that an earlier sweep had stored."""
        return self._plan.reused

    @property
    def is_tracked(self) -> bool:
        """After the block: whether MLflow has a run for each Hydra job."""
        return self._tracking.is_complete

    @property
    def failures(self) -> list[str]:
        """A sentence for each cause of failed replications."""
        failed = [_describe_failure(*failure) for failure in self._queue.failed.items()]
        return self._costs.failures + failed

    @property
    def failure_summary(self) -> list[str]:
        """The first few `failures`. There can be one for each replication."""
        failures = self.failures
        shown, others = failures[:_MAX_FAILURES_SHOWN], failures[_MAX_FAILURES_SHOWN:]
        more = f"Other replications failed with {counted(len(others), 'more cause')}."
        return [*shown, more] if others else shown

    def _step(self) -> None:
        queue, progress = self._queue, self._progress or self._show_progress()
        runs, seconds = len(queue), queue.seconds
        finished = self._pool.step(queue)
        self._recorder.add(finished)
        self._provenance.computed_on(output.machine for _, output in finished)
        self._finished += sum(len(tasks) for tasks, _ in finished)
        self._relay_warnings(finished)
        progress.status(self._pool.waiting_for)
        progress.advance(runs - len(queue), seconds - queue.seconds, self._pool.slowest)

    def _save(self) -> None:
        if rows := self._recorder.save():
            for subscriber in self._subscribers:
                subscriber.saved(rows)

    @cached_property
    def _recorder(self) -> Recorder:
        """Locks, restores and repairs the folder. The subscribers end while it is still locked."""
        self._resources.enter_context(self.store.locked())
        repair = self.store.repair
        if self.settings.mirror:
            mirroring = Mirroring(self.store, self.settings.mirror, self._listener)
            self._subscribers.append(mirroring)  # last, to copy what the others write as they end
            repair = mirroring.restore_and_repair
        for notice in repair():
            self._listener.warn(notice)
        for subscriber in reversed(self._subscribers):
            self._resources.push(lambda _, error, __, end=subscriber.ended: end(error))
        return Recorder(self.store, self._costs)

    @cached_property
    def _pool(self) -> Pool:
        pool = open_pool(
            self.settings.cluster, BatchRunner, self._listener.warn, in_process=self._in_process
        )
        return self._resources.enter_context(pool)

    def _show_progress(self) -> Progress:
        kind = self.settings.cluster.kind
        if kind != "remote" and not has_compiled_before():
            self._listener.notice("Compiling the algorithms. This happens once on this machine.")
        shown = self._listener.progress(len(self._queue), self._queue.seconds)
        self._progress = self._showing_progress.enter_context(shown)
        if kind != "inline" and not self._finished:
            self._progress.status("Starting Ray")
        return self._progress

    def _hide_progress(self) -> None:
        self._progress = None
        self._showing_progress.close()

    def _load_suite(self, instances: InstanceSettings) -> Suite:
        with contained(may_set_variables=True):
            suite = instances.load()
        for note in suite.notes:
            self._listener.notice(note)
        return suite

    def _warn_of_shadowed_keywords(self, loaded: Loaded) -> None:
        for spec, suite in loaded:
            for plugin in (*spec.configuration.plugins, *suite.plugins):
                for name in plugin.shadowed:
                    text = f"keeps its default for {name}, because acga has a key of that name."
                    self._warn_once(f"{plugin.fault(text)} Rename it to set it in a sweep.")

    def _mention_random_hash_seed(self, tasks: Sequence[Task]) -> None:
        is_random = self._in_process and not has_fixed_hash_seed()
        if is_random and any(not one.is_compiled for task in tasks for one in task.plugins):
            self._notice_once(
                "This Python has a random hash seed. If your code loops over a set of strings or "
                "calls hash(), start Python with PYTHONHASHSEED=0 to get repeatable results."
            )

    def _relay_warnings(self, finished: Sequence[Finished]) -> None:
        """Nobody sees a worker's log. What this process has logged itself is not repeated."""
        for warning in {warning for _, output in finished for warning in output.warnings}:
            if warning not in fallback_warnings():
                self._warn_once(warning)


def _describe_failure(cause: str, failed: Sequence[Replication]) -> str:
    task, number, *_ = failed[0]
    more = f" (and {len(failed) - 1:,} more)" if len(failed) > 1 else ""
    subject = f"Replication {number} of {task.configuration.algo} on {task.instance.name}"
    return f"{subject}{more} {cause}"
