"""A whole algorithm: acga sweep -m algo=acga,late_acceptance.py"""

import numpy as np

from acga.toolkit import evaluate, reverse, running, swap, two_positions, uniform

MEMORY = 50


def algorithm(run, sequence, rng):
    """Accept a neighbour that is no worse than now, or than MEMORY steps ago."""
    cost = evaluate(run, sequence)
    history = np.full(MEMORY, cost)
    step = 0
    while running(run):
        trial = neighbour(sequence, rng)
        found = evaluate(run, trial)
        if found <= max(cost, history[step]):
            sequence, cost = trial, found
        history[step] = cost
        step = (step + 1) % MEMORY


def neighbour(sequence, rng):
    trial = sequence.copy()
    first, last = two_positions(rng, len(trial))
    if uniform(rng) < 0.5:
        swap(trial, first, last)
    else:
        reverse(trial, first, last)
    return trial
