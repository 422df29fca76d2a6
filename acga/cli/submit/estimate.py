"""Checks a sweep before it waits in Slurm's queue, and estimates its cost."""

import math
import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from acga.algorithms import run
from acga.algorithms.limits import Limits
from acga.cli.submit.request import with_suites
from acga.cli.sweep.composition import jobs_from
from acga.errors import AcgaError
from acga.experiment.plan import Plan, as_stored
from acga.experiment.tasks import Task
from acga.plugins.script import reading_files_once
from acga.store import Store
from acga.text import counted

# A login node is not meant for long work. It is often busy too, so seconds are only the backstop.
_TRIALS, _TRIAL_EVALUATIONS, _TRIAL_SECONDS = 30, 100_000, 0.5
_NEGLIGIBLE_SECONDS = 1.0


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
        tasks = plan.add(as_stored(with_suites(settings, specs), store))
    return store, Estimate(
        sum(len(task.replications) for task in tasks),
        plan.reused,
        _seconds(tasks),
        any(task.plugins and not task.configuration.budget.time_limit for task in tasks),
    )


def _seconds(tasks: Sequence[Task]) -> float:
    """The tasks' own guess, corrected by timing a sample that is drawn in proportion to it."""
    guesses = [len(task.replications) * task.seconds_each for task in tasks]
    if sum(guesses) < _NEGLIGIBLE_SECONDS:
        return sum(guesses)
    sample = Counter(random.Random(0).choices(tasks, guesses, k=_TRIALS))
    ratios = (count * _run_seconds(task) / task.seconds_each for task, count in sample.items())
    return sum(guesses) * sum(ratios) / _TRIALS


def _run_seconds(task: Task) -> float:
    """Extrapolates from the start of one run. An early stop at a target is not counted on."""
    budget = task.budget
    limit = budget.time_limit or math.inf
    if budget.evaluations is None:
        return limit
    if task.plugins:  # users' code may hang, or need what only the nodes have
        return budget.time_limit or task.seconds_each
    evaluations = min(budget.evaluations, _TRIAL_EVALUATIONS)
    short = Limits(evaluations, _TRIAL_SECONDS)
    trial = run(task.instance, replace(task.configuration, budget=short), seed=0)
    if trial.lower_bound == trial.objective:  # a proof has ended the run
        return min(trial.cpu_seconds, limit)
    return min(trial.cpu_seconds * budget.evaluations / max(trial.evaluations, 1), limit)
