"""How often the local searches reach the reference values, on one core and within a time limit.

A budget never steers a search. So a run that reaches the reference in a part of its time would
reach it in the whole, and only the others are run again with the full limit.
"""

import argparse
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from acga.algorithms import Outcome, configure, run
from acga.datasets import Case, Suite, load_suite
from acga.errors import AcgaError
from scripts.benchmarks.measuring import hardware_line, print_table

_SHARES_OF_THE_LIMIT = (1 / 50, 1 / 8, 1)


class Trial(NamedTuple):
    name: str
    cases: Sequence[Case]
    seconds: float


def _files(name: str) -> Suite:
    if not os.environ.get("ACGA_DATA_DIR"):
        raise AcgaError("Set ACGA_DATA_DIR to the folder of the benchmark files.")
    data = Path(os.environ["ACGA_DATA_DIR"]).expanduser().absolute()
    references = data.parent / "reference" / f"{name}.csv"
    return load_suite("files", path=str(data / name), references=str(references))


# How to load each set, and its time limit in seconds.
_SETS: dict[str, tuple[Callable[[], Suite], float]] = {
    "sks_unit": (partial(load_suite, "sks"), 0.25),
    "sks_weighted": (partial(load_suite, "sks", weights="file"), 1),
    "orlib_wt": (partial(load_suite, "orlib_wt"), 1),
    "wet100": (partial(_files, "wet100"), 1),
    "wt1000": (partial(_files, "wt1000"), 30),
}


def add_sets_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sets", nargs="+", choices=_SETS, default=list(_SETS))


def load_trials(names: Sequence[str]) -> list[Trial]:
    """All before any runs, so that a missing set does not cost the figures of the others."""
    trials = []
    for name in names:
        load, seconds = _SETS[name]
        try:
            trials.append(Trial(name, load().cases, seconds))
        except AcgaError as error:
            raise SystemExit(f"{error}\nTo do without {name}, name the others in --sets.") from None
    return trials


def gap(objective: float, case: Case) -> float:
    assert case.reference is not None
    return 100 * (objective - case.reference) / max(case.reference, 1)


def attempt(case: Case, algo: str, seed: int, seconds: float) -> Outcome:
    for share in _SHARES_OF_THE_LIMIT:
        configuration = configure(algo, evaluations=None, time_limit=share * seconds)
        outcome = run(case.instance, configuration, seed)
        if gap(outcome.objective, case) <= 0:
            break
    return outcome


def measure(trial: Trial, algo: str, seeds: int) -> list[str]:
    name, cases, seconds = trial
    runs = [(case, attempt(case, algo, seed, seconds)) for case in cases for seed in range(seeds)]
    gaps = [gap(outcome.objective, case) for case, outcome in runs]
    return [
        name,
        algo,
        f"{seconds:g} s",
        f"{sum(one <= 0 for one in gaps):,} of {len(gaps):,}",
        f"{mean(gaps):.4f}%",
        f"{1000 * median(outcome.seconds_to_best for _, outcome in runs):,.1f} ms",
        f"{1000 * mean(outcome.seconds_to_best for _, outcome in runs):,.1f} ms",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_sets_option(parser)
    parser.add_argument("--algos", nargs="+", default=["memetic", "ils"])
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    print_table(
        ["Set", "Algorithm", "Limit", "Reached", "Mean gap", "Median time to best", "Mean"],
        [
            measure(trial, algo, arguments.seeds)
            for trial in load_trials(arguments.sets)
            for algo in arguments.algos
        ],
    )
    print(hardware_line("numba"))


if __name__ == "__main__":
    main()
