"""A binary heap with its highest entry on top. Given `keys`, entries are indices into them."""

from typing import Any

import numpy as np

from acga.kernels.jit import Costs, Indices, inlined

_ONE = np.uint64(1)  # unsigned indices need no check for negative values


@inlined
def heapify(heap: Indices, keys: Costs | None) -> None:
    for parent in range(len(heap) // 2 - 1, -1, -1):
        sift_down(heap, keys, parent)


@inlined
def sift_down(heap: Indices, keys: Costs | None, start: int) -> None:
    """Restore the heap after a change to the entry at `start`."""
    parent = np.uint64(start)
    last = np.uint64(len(heap) - 1)
    entry = heap[parent]
    while parent + parent < last:
        left = parent + parent + _ONE
        right = min(left + _ONE, last)
        child = left + np.uint64(_key(heap[right], keys) > _key(heap[left], keys))
        if _key(heap[child], keys) <= _key(entry, keys):
            break
        heap[parent] = heap[child]
        parent = child
    heap[parent] = entry


@inlined
def _key(entry: int, keys: Costs | None) -> Any:
    return entry if keys is None else keys[entry]
