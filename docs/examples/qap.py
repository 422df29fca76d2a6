"""Quadratic assignment from QAPLIB's files: acga sweep instances=custom instances.path=qap.py"""

from pathlib import Path

import numpy as np

from acga.toolkit import CustomInstance


def instances(folder="qaplib"):
    """A .dat file holds the size and two matrices. A .sln file starts with the size and a cost."""
    for file in sorted(Path(folder).glob("*.dat")):
        numbers = np.array(file.read_text().split(), np.int64)
        size = int(numbers[0])
        flows, distances = numbers[1:].reshape(2, size, size)
        solution = file.with_suffix(".sln")
        best = int(solution.read_text().split()[1]) if solution.exists() else None
        yield CustomInstance(file.stem, size, (flows, distances), reference=best)


def cost(data, places):
    flows, distances = data
    total = 0
    for first in range(len(places)):
        for second in range(len(places)):
            total += flows[first, second] * distances[places[first], places[second]]
    return total
