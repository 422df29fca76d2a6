"""Iterated local search: acga sweep -m algo=ils,iterated_search.py"""

from acga.toolkit import descend, kick, running


def algorithm(run, sequence, rng):
    cost = descend(run, sequence, rng)
    while running(run):
        trial = sequence.copy()
        kick(run, trial, rng)
        found = descend(run, trial, rng)
        if found <= cost:
            sequence, cost = trial, found
