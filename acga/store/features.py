"""Instances' features, by which a report groups them. They are no part of any id."""

from collections.abc import Iterable, Mapping
from typing import Any

from acga.datasets.factors import factors_of
from acga.problems import Instance
from acga.problems.custom import CustomProblem
from acga.store.records import RunRecord

Features = dict[str, Any]


def features_to_record(instance: Instance) -> Features:
    """Those that neither a row nor the instance's name gives."""
    if isinstance(instance, CustomProblem):
        return instance.features
    return {"machines": getattr(instance, "n_machines", 1)}


def known_features(
    instances: Mapping[str, tuple[str, int]], records: Iterable[RunRecord]
) -> dict[str, Features]:
    """By instance id, for instances given by their name and number of jobs.

    Older records and imported rows hold no features, so a benchmark's name has to tell them.
    """
    recorded: dict[str, Features] = {}
    of_benchmarks: set[str] = set()
    of_the_user: set[str] = set()
    for record in sorted(records, key=lambda record: (bool(record.features), record.swept_at)):
        suite = record.suite
        is_own = suite.name in ("files", "custom") or "instances.cost_function" in record.requested
        (of_the_user if is_own else of_benchmarks).update(record.instances.values())
        machines = None if suite.name == "custom" else suite.options.get("machines")
        asked = {"machines": machines} if machines else {}
        for name, instance_id in record.instances.items():
            recorded[instance_id] = dict(record.features.get(name, asked))
    of_the_user -= of_benchmarks

    features = {}
    for instance_id, (name, jobs) in instances.items():
        factors = factors_of(name)
        if instance_id in of_the_user or factors.get("jobs") != jobs:  # only a namesake
            factors = {}
        features[instance_id] = {"jobs": jobs} | factors | recorded.get(instance_id, {})
    return features
