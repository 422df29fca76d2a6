"""A user's selection and crossover take the places of the built-in ones."""

import pytest

from acga.algorithms import configure, run
from acga.algorithms.plugin_checks import probe
from tests.support import random_instance

# Random selection and PMX from their definitions, with the draws of the built-in ones.
OPERATORS = """
def selection(rows, costs, rng):
    return rows[below(rng, len(rows))]

def crossover(first, second, child, rng):
    start, last = two_positions(rng, len(first))
    child[:] = first
    for position in range(start, last + 1):
        swap(child, position, np.argmax(child == second[position]))

def cheapest(rows, costs, rng):
    return rows[np.argmin(costs[rows])]

def clone(first, second, child, rng):
    child[:] = first
"""
INSTANCE = random_instance(12)


def tried_and_run(**parameters):
    configuration = configure("sga", population_size=20, evaluations=1000, **parameters)
    probe(INSTANCE, configuration)
    return run(INSTANCE, configuration, seed=0)


@pytest.mark.slow
def test_copies_of_built_in_operators_repeat_their_search(write):
    file = write(OPERATORS)
    own = tried_and_run(selection=file, crossover=file)
    built_in = tried_and_run(selection="random", crossover="pmx")
    assert own.sequence.tolist() == built_in.sequence.tolist()
    assert own.trace["mean"].tolist() == built_in.trace["mean"].tolist()
    assert own.objective < own.trace["best"][0]


def test_clones_of_the_cheapest_member_take_over_in_one_generation(write):
    file = write(OPERATORS)
    trace = tried_and_run(
        selection=f"{file}:cheapest", crossover=f"{file}:clone", mutation_rate=0, elite_fraction=0
    ).trace
    assert trace["mean"][0] > trace["best"][0]
    assert set(trace["mean"][1:]) == {trace["best"][0]}
