"""Seeding and local search that know the flow shop."""

from acga.algorithms.ils import LocalSearch
from acga.problems import FlowShop
from acga.problems.flow_shop.local_search import descend, kick, make_workspace
from acga.problems.flow_shop.seeding import neh_seeding

__all__ = ["local_search", "neh_seeding"]

_TEMPERATURE = 0.04  # of the mean processing time, as in Ruiz and Stützle's iterated greedy


def local_search(instance: FlowShop) -> LocalSearch:
    temperature = _TEMPERATURE * float(instance._grid.mean())
    floor = float(instance._lower_bound)
    return LocalSearch(make_workspace(instance), descend, kick, temperature, floor)
