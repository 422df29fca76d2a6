"""The travelling salesman: acga sweep instances=custom instances.path=tsp.py"""

import numpy as np

from acga.toolkit import CustomInstance, swap


def instances():
    for side in (4, 6, 8):
        # Cities on a square grid, whose shortest tour takes a step of 1 for each.
        cities = np.array([(x, y) for x in range(side) for y in range(side)])
        distances = np.linalg.norm(cities[:, None] - cities, axis=2)
        size = len(cities)
        yield CustomInstance(f"grid{size}", size, distances, reference=size, proven=True)


def cost(distances, tour):
    length = distances[tour[-1], tour[0]]
    for stop in range(1, len(tour)):
        length += distances[tour[stop - 1], tour[stop]]
    return length


def seeding(distances, tour):
    """Optional. From the random first city, always go on to the nearest one left."""
    for stop in range(1, len(tour)):
        nearest = np.argmin(distances[tour[stop - 1]][tour[stop:]])
        swap(tour, stop, stop + nearest)
