"""Time one acga replication beside DEAP's eaSimple and pymoo's permutation GA.

All three get the same instance, population and number of generations. The peers use the
operators of their own permutation examples, and a cost function in NumPy.
"""

import argparse
import array
import random
from functools import partial
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from deap import algorithms, base, creator, tools
from numpy.typing import ArrayLike, NDArray
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

from acga.algorithms import configure, run
from acga.datasets import load_suite
from acga.problems.single_machine.model import SingleMachine
from scripts.benchmarks.measuring import hardware_line, interleaved, print_table

INSTANCE = "et90_55"
POPULATION = 100

creator.create("Cost", base.Fitness, weights=(-1.0,))
# DEAP copies every individual each generation, and copies an array much faster than a list.
creator.create("Order", array.array, typecode="l", fitness=creator.Cost)


class Found(NamedTuple):
    cost: float
    sequence: ArrayLike
    evaluations: int


class UnitCost:
    """Total earliness and tardiness of one order, or of each row of orders."""

    def __init__(self, instance: SingleMachine) -> None:
        self.durations, self.due_dates = instance.processing_times, instance.due_dates

    def __call__(self, orders: NDArray[np.integer]) -> Any:
        return np.abs(self.durations[orders].cumsum(-1) - self.due_dates[orders]).sum(-1)


def with_acga(instance: SingleMachine, budget: int, seed: int) -> Found:
    configuration = configure("acga", population_size=POPULATION, evaluations=budget)
    outcome = run(instance, configuration, seed)
    return Found(outcome.objective, outcome.sequence, outcome.evaluations)


def with_deap(instance: SingleMachine, budget: int, seed: int) -> Found:
    random.seed(seed)
    n, cost = instance.n_jobs, UnitCost(instance)
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda order: (float(cost(np.asarray(order))),))
    toolbox.register("select", tools.selTournament, tournsize=3)
    toolbox.register("mate", tools.cxPartialyMatched)
    toolbox.register("mutate", tools.mutShuffleIndexes, indpb=1 / n)  # one swap on average
    population = [creator.Order(random.sample(range(n), n)) for _ in range(POPULATION)]
    best = tools.HallOfFame(1)
    generations = budget // POPULATION - 1  # after the initial one
    _, log = algorithms.eaSimple(
        population, toolbox, cxpb=0.7, mutpb=0.2, ngen=generations, halloffame=best, verbose=False
    )
    return Found(best[0].fitness.values[0], best[0], sum(log.select("nevals")))


class Scheduling(Problem):
    def __init__(self, instance: SingleMachine) -> None:
        super().__init__(n_var=instance.n_jobs, n_obj=1, xl=0, xu=instance.n_jobs - 1, vtype=int)
        self.cost = UnitCost(instance)

    def _evaluate(self, orders: NDArray[np.integer], out: dict, *args: Any, **kwargs: Any) -> None:
        out["F"] = self.cost(orders)


def with_pymoo(instance: SingleMachine, budget: int, seed: int) -> Found:
    algorithm = GA(
        pop_size=POPULATION,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=True,
    )
    result = minimize(Scheduling(instance), algorithm, ("n_gen", budget // POPULATION), seed=seed)
    return Found(result.F[0], result.X, result.algorithm.evaluator.n_eval)


CONTENDERS = {"acga": with_acga, "DEAP eaSimple": with_deap, "pymoo GA": with_pymoo}


def the_instance() -> SingleMachine:
    instance = load_suite("builtin", only=[INSTANCE]).cases[0].instance
    assert isinstance(instance, SingleMachine)
    return instance


def compare(budget: int, rounds: int, names: list[str]) -> None:
    instance = the_instance()
    contenders = {name: partial(CONTENDERS[name], instance, budget) for name in names}
    measured = interleaved(contenders, rounds, turn_seconds=budget * 2e-5)

    rows = []
    for name, runs in measured.items():
        if any(found.cost != instance.objective(found.sequence) for found in runs.results):
            raise SystemExit(f"{name} reported a cost that its sequence does not have.")
        rows.append(
            [
                name,
                f"{runs.median_seconds:.4f}",
                f"{min(runs.seconds):.4f} to {max(runs.seconds):.4f}",
                f"{runs.median_seconds / measured['acga'].median_seconds:,.0f}x",
                f"{median(found.evaluations for found in runs.results):,.0f}",
                f"{median(found.cost for found in runs.results):,.0f}",
            ]
        )
    print(f"{INSTANCE}, unit weights, {budget // POPULATION:,} generations of {POPULATION}.")
    print(f"Medians of {rounds} interleaved rounds, after one to warm up.\n")
    print_table(["Solver", "Seconds", "Range", "Time / acga's", "Evaluations", "Cost"], rows)
    print("\nEach counts its own evaluations: acga counts all that it examines, elites included;")
    print("DEAP and pymoo count the orders that they pass to the cost function.")
    print(hardware_line("numba", "numpy", "deap", "pymoo"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evaluations", type=int, default=100_000, help="examined solutions")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--skip-pymoo", action="store_true", help="it takes most of the time")
    arguments = parser.parse_args()
    if arguments.rounds < 1 or arguments.evaluations < 1 or arguments.evaluations % POPULATION:
        parser.error(f"give at least one round, and evaluations in whole multiples of {POPULATION}")
    names = [name for name in CONTENDERS if not (arguments.skip_pymoo and "pymoo" in name)]
    compare(arguments.evaluations, arguments.rounds, names)


if __name__ == "__main__":
    main()
