"""A cost that remembers tours, but not the instance on which it measured them."""

from towns import Map

from acga.toolkit import CustomInstance, uncompiled

_seen = {}


def instances():
    yield CustomInstance("near", 5, Map(1, size=5))
    yield CustomInstance("wide", 5, Map(5, size=5))


@uncompiled
def cost(data, tour):
    key = tuple(tour)
    if key not in _seen:
        _seen[key] = data.length(tour)
    return _seen[key]
