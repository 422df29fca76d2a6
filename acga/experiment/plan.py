"""Finds the replications that a sweep asks for and that the store does not hold yet."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow.compute as pc

from acga.algorithms.plugin_checks import probe
from acga.datasets import Case, Suite
from acga.datasets.source import some_of
from acga.errors import AcgaError
from acga.experiment.record import run_record
from acga.experiment.settings import RunSpec
from acga.experiment.tasks import Task
from acga.store import Store
from acga.store.schema import GROUP, USED_TARGET, row_numbers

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


def make_plan(specs: Loaded, store: Store) -> Plan:
    """Specs with the same configuration, instance and seed share their replications."""
    config_ids = {spec.configuration.id for spec, _ in specs}
    rows = store.replications([*GROUP, "replication"], pc.field("config_id").isin(config_ids))
    groups, numbers = row_numbers(rows, GROUP), rows["replication"].to_numpy()

    wanted: dict[tuple[str, str, str, int], tuple[RunSpec, Case]] = {}
    for spec, suite in specs:
        for case in suite.cases:
            key = spec.configuration.id, case.instance.name, case.instance.digest, spec.seed
            if key not in wanted or spec.replications > wanted[key][0].replications:
                wanted[key] = spec, case

    tasks, reused = [], 0
    for key, (spec, case) in wanted.items():
        missing: Sequence[int] = range(spec.replications)
        if key in groups:
            missing = sorted(set(missing).difference(numbers[groups[key]].tolist()))
        reused += spec.replications - len(missing)
        if missing:
            target = case.reference if _stops_at_reference(spec) else None
            tasks.append(Task(spec.configuration, case.instance, spec.seed, missing, target))
    return Plan(tasks, reused)


def _stops_at_reference(spec: RunSpec) -> bool:
    return spec.configuration.budget.stop_at == "reference"
