"""A sweep as the cluster gets it: composed and checked here, so Hydra never runs there."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from acga.algorithms.plugin_checks import probe
from acga.cli import terminal
from acga.cluster import ClusterSettings
from acga.cluster.submission.head import results_folder
from acga.datasets import load_suite
from acga.errors import AcgaError
from acga.experiment.settings import RunSpec, SweepSettings
from acga.text import counted
from acga.tracking.settings import TrackingSettings


@dataclass(frozen=True)
class SweepOrder:
    folder_name: str
    jobs: Sequence[RunSpec]
    workers: int | None
    tracking: TrackingSettings

    def carry_out(self) -> int:
        from acga.cli.comparison import compare, show
        from acga.experiment.sweep import Sweep

        output = results_folder(self.folder_name)
        cluster = ClusterSettings("remote", os.environ["RAY_ADDRESS"], self.workers)
        # Without a server, the machine that fetches the results tracks them.
        tracking = self.tracking if self.tracking.uri else replace(self.tracking, enabled=False)
        terminal.notice(f"The head keeps the results in {output}")
        with Sweep(SweepSettings(output, cluster, tracking)) as sweep:
            records = sweep.run(self.jobs)
        show(compare(sweep.store, list(zip(self.jobs, records, strict=True))))
        computed = counted(sweep.computed, "run")
        terminal.notice(f"\nComputed {computed} and reused {sweep.reused:,}.")
        for failure in sweep.failures:
            terminal.notice(f"Error: {failure}")
        return 1 if sweep.failures else 0


def check(settings: SweepSettings, jobs: Sequence[RunSpec]) -> None:
    """Refuses at once what the cluster would refuse later."""
    if settings.cluster.kind == "inline" or settings.cluster.address:
        raise AcgaError(
            "A submitted sweep runs on the cluster at --address. "
            "Leave out cluster= and cluster.address."
        )
    if (settings.tracking.uri or "").startswith("sqlite"):
        raise AcgaError(
            "The cluster cannot write to an SQLite file on this machine. Leave out tracking.uri, "
            "and give it to `acga sync --uri` once the results are here."
        )
    choices = dict.fromkeys(job.instances for job in jobs)
    suites = {choice: load_suite(**asdict(choice)) for choice in choices}
    for job in jobs:
        for case in suites[job.instances].cases:
            probe(case.instance, job.configuration)
