"""What your own problem, operator or algorithm may import. See docs/extending.md."""

from acga.algorithms.custom import charge, descend, evaluate, kick, progress, running
from acga.algorithms.programs import run_program
from acga.kernels.rng import below, shuffle, two_positions, uniform
from acga.plugins.code import uncompiled
from acga.plugins.compiling import move, reverse, swap
from acga.problems.custom import CustomInstance

__all__ = [
    "CustomInstance",
    "below",
    "charge",
    "descend",
    "evaluate",
    "kick",
    "move",
    "progress",
    "reverse",
    "run_program",
    "running",
    "shuffle",
    "swap",
    "two_positions",
    "uncompiled",
    "uniform",
]
