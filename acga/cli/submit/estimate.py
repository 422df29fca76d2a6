"""Checks a sweep before it waits in Slurm's queue, and estimates its cost."""

from collections.abc import Sequence
from dataclasses import dataclass

from acga.cli.submit.request import with_suites
from acga.cli.sweep.composition import jobs_from
from acga.errors import AcgaError
from acga.experiment.plan import Plan, as_stored
from acga.plugins.script import reading_files_once
from acga.store import Store
from acga.text import counted


@dataclass(frozen=True)
class Estimate:
    runs: int = 0
    stored: int = 0
    seconds: float = 0
    is_guesswork: bool = False  # whether users' code runs without a time limit

    def __add__(self, other: "Estimate") -> "Estimate":
        return Estimate(
            self.runs + other.runs,
            self.stored + other.stored,
            self.seconds + other.seconds,
            self.is_guesswork or other.is_guesswork,
        )

    def __str__(self) -> str:
        hours = self.seconds / 3600
        amount = f"{hours:,.0f}" if hours >= 10 else f"{hours:.2g}"
        return (
            f"{counted(self.runs, 'run')} to compute, {self.stored:,} stored. "
            f"Rough estimate: {amount if hours >= 0.01 else 'under 0.01'} core-hours."
            + (" Your own code may take far longer." if self.is_guesswork else "")
        )


def checked_sweep(words: Sequence[str]) -> tuple[Store, Estimate]:
    """Loads the instances too, and so downloads them: compute nodes often have no internet."""
    with reading_files_once():
        settings, specs = jobs_from(["cluster=remote", *words])
        if settings.cluster.kind != "remote" or settings.cluster.address:
            raise AcgaError(
                "A submitted sweep runs on the Slurm job's nodes. "
                "Leave out cluster= and cluster.address."
            )
        store = Store(settings.output)
        plan = Plan(store)
        tasks = plan.add(as_stored(with_suites(specs, store), store))
    return store, Estimate(
        sum(len(task.replications) for task in tasks),
        plan.reused,
        sum(len(task.replications) * task.seconds_each for task in tasks),
        any(task.plugins and not task.configuration.budget.time_limit for task in tasks),
    )
