"""The sweep that `acga submit` sends. Hydra composes it and its instances are read here."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from acga import terminal
from acga.cli.submit.head import results_folder
from acga.cluster import ClusterSettings
from acga.errors import AcgaError
from acga.experiment.plan import Loaded, check_runnable, check_targets
from acga.experiment.settings import RunSpec, SweepSettings
from acga.problems.plan import Origin
from acga.store import Store
from acga.store.credentials import public_words, without_credentials
from acga.store.records import TrackingSettings
from acga.surroundings import command_line
from acga.text import counted


@dataclass(frozen=True)
class SweepRequest:
    folder_name: str
    specs: Sequence[RunSpec]
    workers: int | None
    tracking: TrackingSettings
    mirror: str | None
    command: tuple[str, ...] = field(default_factory=lambda: public_words(command_line.get()))

    def run(self) -> int:
        """Runs on the head, and returns the Ray job's exit status."""
        from acga.cli.comparison import compare, show
        from acga.experiment.sweep import Sweep

        output = results_folder(self.folder_name)
        cluster = ClusterSettings("remote", os.environ["RAY_ADDRESS"], self.workers)
        # Without an MLflow server, the machine that fetches the results tracks them.
        tracking = self.tracking if self.tracking.uri else replace(self.tracking, enabled=False)
        terminal.notice(f"The head keeps the results in {output}")
        settings = SweepSettings(output, cluster, tracking, self.mirror, self.command)
        with Sweep(settings, terminal.TerminalListener()) as sweep:
            records = sweep.run(self.specs)
        show(compare(sweep.store, list(zip(self.specs, records, strict=True))))
        computed = counted(sweep.computed, "run")
        terminal.notice(f"\nComputed {computed} and reused {sweep.reused:,}.")
        for failure in sweep.failure_summary:
            terminal.notice(f"Error: {failure}")
        return 1 if sweep.failures else 0


def prepared(settings: SweepSettings, specs: Sequence[RunSpec]) -> list[RunSpec]:
    """The specs with their instances. Finds the errors that the cluster would report later."""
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
    loaded = with_suites(settings, specs)
    for suite in {spec.instances: suite for spec, suite in loaded}.values():
        for case in suite.cases:
            case.instance.origin = Origin()  # a path of this system may not load on the head's
    return [replace(spec, suite=suite) for spec, suite in loaded]


def with_suites(settings: SweepSettings, specs: Sequence[RunSpec]) -> Loaded:
    """Loads the instances, after the checks that Ray and Slurm share."""
    if settings.mirror and without_credentials(settings.mirror) != settings.mirror:
        raise AcgaError(
            "The cluster would store the credentials in mirror= with the job. Leave them out, "
            "and give them to the cluster through its role or its environment."
        )
    suites = {choice: choice.load() for choice in dict.fromkeys(spec.instances for spec in specs)}
    for suite in suites.values():
        for note in suite.notes:
            terminal.notice(note)
    loaded = [(spec, suites[spec.instances]) for spec in specs]
    check_runnable(loaded)
    check_targets(loaded, Store(settings.output))  # a fetch would keep the rows that are here
    return loaded
