"""What follows a sweep's loop without driving it: MLflow, and the check for starved runs."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import NamedTuple

import pyarrow as pa

from acga.datasets import Suite
from acga.experiment.settings import RunSpec
from acga.store import RunRecord, Store
from acga.store.records import TrackingSettings
from acga.store.summary import STARVATION_COLUMNS, starvation_warning
from acga.tracking import Tracker

Warn = Callable[[str], None]


class HydraJob(NamedTuple):
    """One combination of a sweep's values, with its instances and its stored record."""

    spec: RunSpec
    suite: Suite
    record: RunRecord

    @property
    def is_timed(self) -> bool:
        return bool(self.spec.configuration.budget.time_limit)


class Subscriber:
    """Hears what a sweep adds and saves. This base class ignores it all."""

    def added(self, jobs: Sequence[HydraJob]) -> None:
        """Their records are stored. A Hydra job comes again when it gets more replications."""

    def saved(self, rows: pa.Table) -> None:
        """These replications have just been stored."""

    def ended(self, error: BaseException | None) -> None:
        """The workers have stopped, and the folder is still locked."""


class Tracking(Subscriber):
    """Logs each Hydra job once, when the sweep ends and the workers need no more CPU time."""

    def __init__(self, store: Store, settings: TrackingSettings, warn: Warn) -> None:
        self._folder, self._settings, self._warn = store.folder, settings, warn
        self._records: list[RunRecord] = []
        self._tracker: Tracker | None = None
        self._resources = ExitStack()
        self.is_complete = True

    def added(self, jobs: Sequence[HydraJob]) -> None:
        self._records += [job.record for job in jobs]
        if not self._tracker:
            preload = not any(job.is_timed for job in jobs)
            tracker = Tracker(self._folder, self._settings, preload=preload)
            self._tracker = self._resources.enter_context(tracker)

    def ended(self, error: BaseException | None) -> None:
        with self._resources:
            if self._tracker and not error:
                self._tracker.log(self._records)
                for warning in self._tracker.finish():
                    self._warn(warning)
                self.is_complete = self._tracker.complete


class StarvationCheck(Subscriber):
    """Warns if time-limited runs got much less CPU time than their limit."""

    def __init__(self, store: Store, warn: Warn) -> None:
        self._store, self._warn = store, warn
        self._records: dict[tuple, RunRecord] = {}  # one for each set of rows

    def added(self, jobs: Sequence[HydraJob]) -> None:
        self._records |= {tuple(job.record.groups): job.record for job in jobs if job.is_timed}

    def ended(self, error: BaseException | None) -> None:
        if self._records and not error:
            rows = self._store.rows_of_each(list(self._records.values()), STARVATION_COLUMNS)
            if warning := starvation_warning(pa.concat_tables(rows)):
                self._warn(warning)
