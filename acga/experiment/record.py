"""The record that a Hydra job leaves in the output folder."""

from acga.datasets import Suite
from acga.experiment.settings import RunSpec
from acga.store.records import RunRecord, TrackingSettings


def run_record(spec: RunSpec, suite: Suite, tracking: TrackingSettings | None = None) -> RunRecord:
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
    )
