"""A mutation that draws from a generator of its module."""

import numpy as np

from acga.toolkit import uncompiled

RNG = np.random.default_rng(2024)


@uncompiled
def mutation(sequence, rng):
    first, last = sorted(RNG.choice(len(sequence), 2, replace=False))
    RNG.shuffle(sequence[first : last + 1])
