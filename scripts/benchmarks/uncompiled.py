"""Times what acga adds to calls between plain Python and compiled code, on 90 jobs."""

from collections.abc import Callable
from typing import Any

import numpy as np

from acga.algorithms import configure, run
from acga.datasets import load_suite
from acga.datasets.custom import CustomSource
from acga.datasets.suites import suite_of
from acga.plugins.plugin import read_plugin
from acga.toolkit import CustomInstance, evaluate, uncompiled
from scripts.benchmarks.measuring import hardware_line, interleaved, print_table

CALLS, ROUNDS = 20_000, 15


@uncompiled
def evaluating(run: Any, sequence: Any, rng: Any) -> None:
    for _ in range(CALLS):
        evaluate(run, sequence)


@uncompiled
def numpy_cost(data: Any, sequence: Any) -> Any:
    durations, due_dates = data
    return np.abs(durations[sequence].cumsum() - due_dates[sequence]).sum()


@uncompiled
def loop_cost(data: Any, sequence: Any) -> Any:
    durations, due_dates = (column.tolist() for column in data)
    end = total = 0
    for job in sequence.tolist():
        end += durations[job]
        total += abs(end - due_dates[job])
    return total


def overhead_on(cost: Callable[..., Any], data: Any) -> list[str]:
    """Without elites and with certain mutation, `acga` calls the cost for every solution."""
    source = CustomSource([CustomInstance("a", 90, data)], read_plugin("cost", cost), None, {})
    problem, sequence = suite_of("custom", source, None, "file").cases[0].instance, np.arange(90)
    configuration = configure(
        "acga", evaluations=CALLS, mutation_rate=1, elite_fraction=0, starting_gen=100
    )

    def alone(_: int) -> None:
        for _ in range(CALLS):
            cost(data, sequence)

    contenders = {"acga": lambda seed: run(problem, configuration, seed), "alone": alone}
    searched, called = (
        one.median_seconds / CALLS for one in interleaved(contenders, ROUNDS).values()
    )
    figures = f"{searched / called:.2f} ({searched * 1e6:.1f} µs / {called * 1e6:.1f} µs)"
    return [f"acga on {cost.__name__} / those calls alone", figures]


def main() -> None:
    instance = load_suite("builtin", only="et90_55").cases[0].instance
    configuration = configure(evaluating, evaluations=CALLS)
    [runs] = interleaved(
        {"evaluate": lambda seed: run(instance, configuration, seed)}, ROUNDS
    ).values()
    rows = [["evaluate from Python, with the cost", f"{runs.median_seconds / CALLS * 1e6:.1f} µs"]]
    rows += [overhead_on(cost, tuple(instance.data[:2])) for cost in (numpy_cost, loop_cost)]
    print_table(["What", "Measured"], rows)
    print(hardware_line("numba"))


if __name__ == "__main__":
    main()
