"""A script turned into a problem: `instances` fills the global that the compiled cost reads."""

import numpy as np

from acga.toolkit import CustomInstance

WEIGHTS = np.ones(4)


def load(weights):
    global WEIGHTS
    WEIGHTS = np.array(weights, float)


def instances():
    load([7, 5, 9, 6])
    yield CustomInstance("queue", 4, 0)


def cost(data, sequence):
    total = 0.0
    for position in range(len(sequence)):
        total += position * WEIGHTS[sequence[position]]
    return total
