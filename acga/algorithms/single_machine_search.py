"""Seeding and local search that know the single machine."""

from acga.algorithms.ils import LocalSearch
from acga.problems import SingleMachine
from acga.problems.single_machine.local_search import descend, kick
from acga.problems.single_machine.moves import make_move_cache
from acga.problems.single_machine.seeding import dominance_seeding

__all__ = ["dominance_seeding", "local_search"]


def local_search(instance: SingleMachine) -> LocalSearch:
    return LocalSearch(make_move_cache(instance._jobs), descend, kick, floor=0.0)
