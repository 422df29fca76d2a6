"""A guided search for `towns.py`, which discounts good roads in a shallow copy of the map."""

from acga.toolkit import evaluate, running, shuffle, uncompiled


@uncompiled
def algorithm(run, sequence, rng):
    guide, best = dict(run.data.roads), evaluate(run, sequence)
    while running(run):
        shuffle(rng, sequence)
        if (found := evaluate(run, sequence)) <= best:
            best = found
            for stop in range(len(sequence)):
                guide[sequence[stop - 1]][sequence[stop]] *= 0.9
