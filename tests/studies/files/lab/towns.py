"""Two tours of one size, with a cost in plain Python and data in a class."""

import numpy as np

from acga.toolkit import CustomInstance, uncompiled


class Map:
    def __init__(self, seed, size=9):
        points = np.random.default_rng(seed).integers(0, 100 * seed, (size, 2))
        distances = np.abs(points[:, None] - points).sum(2).tolist()
        self.roads = {town: dict(enumerate(row)) for town, row in enumerate(distances)}

    def length(self, tour):
        return sum(self.roads[tour[stop - 1]][tour[stop]] for stop in range(len(tour)))


def instances():
    yield CustomInstance("near", 9, Map(1))
    yield CustomInstance("wide", 9, Map(5))


@uncompiled
def cost(data, tour):
    return data.length(tour)
