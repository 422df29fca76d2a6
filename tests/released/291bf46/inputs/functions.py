"""Passes functions to `acga.sweep`. Usage: python functions.py plain|compiled [tracked]"""

import sys

import numpy as np

import acga
from acga.toolkit import CustomInstance, evaluate, move, running, shuffle, two_positions, uncompiled

OFFSET = 2


def cost(weights, sequence, power=1.0):
    total = 0.0
    for place in range(len(sequence)):
        total += (place + OFFSET) ** power * weights[sequence[place]]
    return total


def seeding(weights, sequence):
    move(sequence, np.argmax(weights[sequence]), 0)


def shift(sequence, rng, times=1):
    for _ in range(times):
        source, target = two_positions(rng, len(sequence))
        move(sequence, source, target)


@uncompiled
def plain_cost(weights, sequence):
    return sum((place + OFFSET) * weights[job] for place, job in enumerate(sequence))


@uncompiled
def sample(run, sequence, rng, shuffles=1):
    while running(run):
        for _ in range(shuffles):
            shuffle(rng, sequence)
        evaluate(run, sequence)


KEYWORDS = {
    "plain": {"algo": sample, "cost": plain_cost, "shuffles": [1, 2]},
    "compiled": {
        "algo": "gadp",
        "cost": cost,
        "seeding": seeding,
        "mutation": shift,
        "power": 2.0,
        "times": 2,
    },
}
acga.sweep(
    instances=CustomInstance("queue", 9, np.array([4, 9, 2, 7, 5, 3, 8, 6, 1])),
    evaluations=300,
    replications=2,
    cluster="inline",
    tracking="tracked" in sys.argv,
    **KEYWORDS[sys.argv[1]],
)
