"""What your own problem, operator or algorithm may import. See docs/extending.md."""

from acga.algorithms.custom import evaluate, running
from acga.kernels.rng import below, shuffle, two_positions, uniform
from acga.kernels.sequences import move, reverse, swap
from acga.problems.custom import CustomInstance

__all__ = [
    "CustomInstance",
    "below",
    "evaluate",
    "move",
    "reverse",
    "running",
    "shuffle",
    "swap",
    "two_positions",
    "uniform",
]
