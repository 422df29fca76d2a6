"""Finds the replications that a sweep asks for and that the store does not hold yet."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence

import pyarrow.compute as pc

from acga.algorithms.plugin_checks import probe
from acga.datasets import Suite
from acga.datasets.source import some_of
from acga.errors import AcgaError
from acga.experiment.settings import RunSpec
from acga.experiment.tasks import Task
from acga.store import RunRecord, Store
from acga.store.features import features_to_record
from acga.store.records import TrackingSettings
from acga.store.schema import GROUP, USED_TARGET, row_numbers

Loaded = Sequence[tuple[RunSpec, Suite]]
Group = tuple[str, str, str, int]  # the values of the columns in `GROUP`


class Plan:
    """The tasks of a sweep so far. No replication is in two of them, or is stored already."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._asked: Counter[Group] = Counter()  # the most replications that a spec has asked for
        self._tasks: dict[Group, list[Task]] = defaultdict(list)
        self.reused = 0  # replications that an earlier sweep stored

    def add(self, specs: Loaded) -> list[Task]:
        """The new tasks. Specs with the same configuration, instance and seed share theirs."""
        is_wanted = pc.field("config_id").isin({spec.configuration.id for spec, _ in specs})
        rows = self._store.replications([*GROUP, "replication"], is_wanted)
        stored, numbers = row_numbers(rows, GROUP), rows["replication"].to_numpy()

        tasks = []
        for spec, suite in specs:
            for case in suite.cases:
                group = spec.configuration.id, case.instance.name, case.instance.digest, spec.seed
                new = range(self._asked[group], spec.replications)
                self._asked[group] += len(new)
                missing: Sequence[int] = new
                if group in stored:
                    missing = sorted(set(new).difference(numbers[stored[group]].tolist()))
                self.reused += len(new) - len(missing)
                if missing:
                    target = case.reference if _stops_at_reference(spec) else None
                    task = Task(spec.configuration, case.instance, spec.seed, missing, target)
                    self._tasks[group].append(task)
                    tasks.append(task)
        return tasks

    def tasks_of(self, records: Sequence[RunRecord]) -> list[Task]:
        return [
            task
            for record in records
            for group in record.groups
            for task in self._tasks[group]
            if task.replications[0] < record.replications
        ]


def check_runnable(specs: Loaded) -> None:
    """Refuse a configuration that cannot run on its instances."""
    for spec, suite in specs:
        lacking = [case.instance.name for case in suite.cases if case.reference is None]
        if lacking and _stops_at_reference(spec):
            raise AcgaError(
                f"stopAt=reference needs a reference value, and there is none for "
                f"{some_of(lacking)}. Leave those out with instances.only, or stop at a number."
            )
        for case in suite.cases:
            probe(case.instance, spec.configuration)


def check_targets(specs: Loaded, store: Store) -> None:
    """Refuse to mix runs that stop at different references, which no id tells apart."""
    wanted = [
        ((spec.configuration.id, case.instance.name, case.instance.digest), case.reference)
        for spec, suite in specs
        if _stops_at_reference(spec)
        for case in suite.cases
    ]
    if not wanted:
        return
    targets = dict(wanted)
    for key, reference in wanted:
        if reference != targets[key]:
            raise AcgaError(
                f"stopAt=reference finds two references for {key[1]}: {reference} and "
                f"{targets[key]}. Give each its own output folder."
            )
    columns = [*GROUP[:3], "parameters"]
    rows = store.replications(columns, pc.field("config_id").isin({key[0] for key in targets}))
    for row in rows.group_by(columns).aggregate([]).to_pylist():
        key = row["config_id"], row["instance"], row["instance_id"]
        stored = json.loads(row["parameters"]).get(USED_TARGET)
        if targets.get(key, stored) != stored:
            raise AcgaError(
                f"{store.folder} holds runs on {key[1]} that stopped at its reference of {stored}, "
                f"which is now {targets[key]}. Use another output folder, or the earlier reference."
            )


def run_record(spec: RunSpec, suite: Suite, tracking: TrackingSettings | None = None) -> RunRecord:
    """The record that a Hydra job leaves in the output folder."""
    codes = {plugin.code for plugin in (*spec.configuration.plugins, *suite.plugins)}
    return RunRecord(
        config_id=spec.configuration.id,
        requested=spec.requested,
        instances={case.instance.name: case.instance.digest for case in suite.cases},
        sweep_seed=spec.seed,
        replications=spec.replications,
        resolved_config=spec.resolved_config,
        defaults=spec.defaults,
        packages=dict(sorted(pair for code in codes for pair in code.packages.items())),
        tracking=tracking,
        data_ids={
            case.instance.name: data_id
            for case in suite.cases
            if (data_id := getattr(case.instance, "data_digest", None))
        },
        features={case.instance.name: features_to_record(case.instance) for case in suite.cases},
    )


def as_stored(specs: Loaded, store: Store) -> Loaded:
    """Go on with 0.30000000000000004 in place of 0.3 where the folder already holds that."""
    if not any(spec.unrounded for spec, _ in specs):
        return specs
    records = {record.id for record in store.records()}
    config_ids = set(store.replications(["config_id"])["config_id"].unique().to_pylist())

    def chosen(spec: RunSpec, suite: Suite) -> RunSpec:
        if (old := spec.unrounded) is None:
            return spec
        has_rows = old.configuration.id in config_ids and spec.configuration.id not in config_ids
        return old if has_rows or run_record(old, suite).id in records else spec

    return [(chosen(spec, suite), suite) for spec, suite in specs]


def _stops_at_reference(spec: RunSpec) -> bool:
    return spec.configuration.budget.stop_at == "reference"
