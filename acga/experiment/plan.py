"""Finds the replications that a sweep asks for and that the store does not hold yet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pyarrow.compute as pc

from acga.datasets import Suite
from acga.experiment.settings import RunSpec
from acga.experiment.tasks import Task
from acga.store import RunRecord, Store
from acga.text import camel_case

_GROUP = ("config_id", "instance", "instance_id", "sweep_seed")


@dataclass(frozen=True)
class Plan:
    tasks: list[Task]
    reused: int  # replications that are stored already


def make_plan(specs: Sequence[tuple[RunSpec, Suite]], store: Store) -> Plan:
    """Specs with the same configuration, instance and seed share their replications."""
    wanted: dict[tuple[object, ...], Task] = {}
    for spec, suite in specs:
        for case in suite.cases:
            key = spec.configuration.id, case.instance.name, case.instance.digest, spec.seed
            if spec.replications > len(wanted.get(key, ())):
                everything = range(spec.replications)
                wanted[key] = Task(spec.configuration, case.instance, spec.seed, everything)

    stored = _stored_replications(store, {spec.configuration.id for spec, _ in specs})
    tasks = [
        _without(task, set(stored[key].as_py())) if key in stored else task
        for key, task in wanted.items()
    ]
    reused = sum(map(len, wanted.values())) - sum(map(len, tasks))
    return Plan([task for task in tasks if task], reused)


def job_record(spec: RunSpec, suite: Suite) -> RunRecord:
    return RunRecord(
        config_id=spec.configuration.id,
        requested=spec.requested,
        instances={case.instance.name: case.instance.digest for case in suite.cases},
        sweep_seed=spec.seed,
        replications=spec.replications,
        resolved_config=spec.resolved_config,
        defaults={camel_case(name): value for name, value in spec.configuration.outside_id.items()},
    )


def _stored_replications(store: Store, config_ids: set[str]) -> Mapping[tuple[object, ...], Any]:
    rows = store.replications([*_GROUP, "replication"], pc.field("config_id").isin(config_ids))
    groups = rows.group_by(_GROUP).aggregate([("replication", "list")])
    keys = zip(*(groups[name].to_pylist() for name in _GROUP), strict=True)
    return dict(zip(keys, groups["replication_list"], strict=True))


def _without(task: Task, stored: set[int]) -> Task:
    missing = [number for number in task.replications if number not in stored]
    return replace(task, replications=missing)
