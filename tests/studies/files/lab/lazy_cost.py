"""A cost whose helper module reads a file behind `lru_cache`. The optimum is the tariff."""

import tariffs

from acga.toolkit import CustomInstance, uncompiled


def instances():
    yield CustomInstance("plant", 3, [1, 2, 3])


@uncompiled
def cost(loads, sequence):
    return tariffs.tariff() * loads[sequence[0]]
