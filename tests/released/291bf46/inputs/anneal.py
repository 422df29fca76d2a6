"""An algorithm with parameters: acga sweep -m algo=anneal.py +temperature=1,10,100"""

import math

from acga.toolkit import evaluate, running, swap, two_positions, uniform


def algorithm(run, sequence, rng, temperature=10.0, cooling=0.9999):
    """Simulated annealing. A worse neighbour is accepted with a chance that falls as it cools."""
    cost = evaluate(run, sequence)
    while running(run):
        first, last = two_positions(rng, len(sequence))
        swap(sequence, first, last)
        found = evaluate(run, sequence)
        if found <= cost - temperature * math.log(1 - uniform(rng)):
            cost = found
        else:
            swap(sequence, first, last)
        temperature *= cooling
