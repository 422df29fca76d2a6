"""A compiled cost that calls the kernel of `model.py`. The optimum is the penalty."""

import model
import numpy as np

from acga.toolkit import CustomInstance


def instances():
    yield CustomInstance("plant", 3, np.array([1, 2, 3]))


def cost(loads, sequence):
    return model.charge(loads[sequence[0]])
