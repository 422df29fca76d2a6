"""Finds the replications that a sweep asks for and that the store does not hold yet."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pyarrow.compute as pc

from acga.algorithms.plugin_checks import probe
from acga.datasets import Suite
from acga.datasets.source import some_of
from acga.errors import AcgaError
from acga.experiment.settings import RunSpec
from acga.experiment.tasks import Task
from acga.store import RunRecord, Store

_GROUP = ("config_id", "instance", "instance_id", "sweep_seed")
STOPPED_AT = "instances.stop_at"  # in a row's `parameters`: the reference of `stopAt=reference`

Loaded = Sequence[tuple[RunSpec, Suite]]


@dataclass(frozen=True)
class Plan:
    tasks: list[Task]
    reused: int  # replications that are stored already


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
    columns = [*_GROUP[:3], "parameters"]
    rows = store.replications(columns, pc.field("config_id").isin({key[0] for key in targets}))
    for row in rows.group_by(columns).aggregate([]).to_pylist():
        key = row["config_id"], row["instance"], row["instance_id"]
        stored = json.loads(row["parameters"]).get(STOPPED_AT)
        if targets.get(key, stored) != stored:
            raise AcgaError(
                f"{store.folder} holds runs on {key[1]} that stopped at its reference of {stored}, "
                f"which is now {targets[key]}. Use another output folder, or the earlier reference."
            )


def as_stored(specs: Loaded, store: Store) -> Loaded:
    """Go on with 0.30000000000000004 in place of 0.3 where the folder already holds that."""
    if not any(spec.unrounded for spec, _ in specs):
        return specs
    records = {record.id for record in store.jobs()}
    config_ids = set(store.replications(["config_id"])["config_id"].unique().to_pylist())

    def chosen(spec: RunSpec, suite: Suite) -> RunSpec:
        if (old := spec.unrounded) is None:
            return spec
        has_rows = old.configuration.id in config_ids and spec.configuration.id not in config_ids
        return old if has_rows or job_record(old, suite).id in records else spec

    return [(chosen(spec, suite), suite) for spec, suite in specs]


def make_plan(specs: Loaded, store: Store) -> Plan:
    """Specs with the same configuration, instance and seed share their replications."""
    wanted: dict[tuple[object, ...], Task] = {}
    for spec, suite in specs:
        for case in suite.cases:
            key = spec.configuration.id, case.instance.name, case.instance.digest, spec.seed
            if spec.replications > len(wanted.get(key, ())):
                everything = range(spec.replications)
                target = case.reference if _stops_at_reference(spec) else None
                wanted[key] = Task(spec.configuration, case.instance, spec.seed, everything, target)

    stored = _stored_replications(store, {spec.configuration.id for spec, _ in specs})
    tasks = [
        _without(task, set(stored[key].as_py())) if key in stored else task
        for key, task in wanted.items()
    ]
    reused = sum(map(len, wanted.values())) - sum(map(len, tasks))
    return Plan([task for task in tasks if task], reused)


def job_record(spec: RunSpec, suite: Suite) -> RunRecord:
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
    )


def _stops_at_reference(spec: RunSpec) -> bool:
    return spec.configuration.budget.stop_at == "reference"


def _stored_replications(store: Store, config_ids: set[str]) -> Mapping[tuple[object, ...], Any]:
    rows = store.replications([*_GROUP, "replication"], pc.field("config_id").isin(config_ids))
    groups = rows.group_by(_GROUP).aggregate([("replication", "list")])
    keys = zip(*(groups[name].to_pylist() for name in _GROUP), strict=True)
    return dict(zip(keys, groups["replication_list"], strict=True))


def _without(task: Task, stored: set[int]) -> Task:
    missing = [number for number in task.replications if number not in stored]
    return replace(task, replications=missing)
