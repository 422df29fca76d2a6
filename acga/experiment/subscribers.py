"""What follows a sweep's loop without driving it: MLflow, and the check for starved runs."""

from collections.abc import Callable, Mapping, Sequence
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
    """Gives each Hydra job an MLflow run, which follows its rows as they are stored.

    A driver may set `selects` to log only some Hydra jobs. It is asked whenever one is added.
    """

    def __init__(self, store: Store, settings: TrackingSettings, warn: Warn) -> None:
        self._folder, self._settings, self._warn = store.folder, settings, warn
        self._followed: dict[str, set[str]] = {}  # config_id -> the ids of its records
        self._tracker: Tracker | None = None
        self._resources = ExitStack()
        self.selects: Callable[[HydraJob], bool] = lambda _: True
        self.is_complete = True

    def added(self, jobs: Sequence[HydraJob]) -> None:
        if not self._tracker:
            is_timed = any(job.is_timed for job in jobs)
            tracker = Tracker(self._folder, self._settings, is_timed=is_timed)
            self._tracker = self._resources.enter_context(tracker)
        records = [job.record for job in jobs if self.selects(job)]
        for record in records:
            self._followed.setdefault(record.config_id, set()).add(record.id)
        self._tracker.follow(records)

    def saved(self, rows: pa.Table) -> None:
        if self._tracker:
            config_ids = rows["config_id"].unique().to_pylist()
            self._tracker.mark_changed(
                record_id for one in config_ids for record_id in self._followed.get(one, ())
            )

    def tag(self, record: RunRecord, tags: Mapping[str, str]) -> None:
        """Sets tags on the run of an added Hydra job, such as one that a driver has dropped."""
        if self._tracker:
            self._tracker.tag(record, tags)

    def ended(self, error: BaseException | None) -> None:
        with self._resources:
            if self._tracker:
                for warning in self._tracker.finish(error):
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
