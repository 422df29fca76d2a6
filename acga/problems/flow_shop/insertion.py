"""Inserting a job in its best place by Taillard's method, and the NEH seeding that builds on it.

NEH, by Nawaz, Enscore and Ham, takes the jobs longest first and inserts each in its best place.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, Genes, call_cached, inlined, kernel
from acga.kernels.monitor import Monitor, must_stop_after
from acga.kernels.sequences import copy, move
from acga.problems.flow_shop.cost import Shop, later

_BLOCK = 16  # places are scanned in whole blocks, so that vector loops have no slow tail


class Tables(NamedTuple):
    """The heads and tails of the last partial sequence, by machine and then place.

    A head is when the jobs before a place leave a machine. A tail is the time from when the jobs
    after it reach the machine to the end. Tails are aligned at the right, so that both tables
    outlast a change of length. Each has an extra row of zeros.
    """

    times: NDArray[Any]  # by machine, then job
    heads: NDArray[Any]
    tails: NDArray[Any]
    known: Genes  # the partial sequence
    known_length: NDArray[np.int64]  # one number
    scan: NDArray[Any]  # working space: three rows by place


def make_tables(shop: Shop) -> Tables:
    n_jobs, n_machines = shop.times.shape
    heads, tails = np.zeros((2, n_machines + 1, n_jobs + 1 + _BLOCK), shop.times.dtype)
    scan = np.zeros((3, n_jobs + _BLOCK), shop.times.dtype)
    known = np.zeros(n_jobs, GENE)
    return Tables(shop.times.T.copy(), heads, tails, known, np.zeros(1, np.int64), scan)


@kernel
def insert(tables: Tables, sequence: Genes, length: int) -> int:
    """Move `sequence[length]` to its best place among the jobs before it.

    Returns the makespan of them all. Among equal places the one with most slack wins: that
    where the longest paths through the job's operations have the least sum.
    """
    _tabulate(tables, sequence[:length])
    job, offset = sequence[length], len(tables.known) - length
    width = (length // _BLOCK + 1) * _BLOCK
    ends, longest, sums = tables.scan[0], tables.scan[1], tables.scan[2]
    narrow = ends.dtype.type
    for place in range(width):
        ends[place] = longest[place] = sums[place] = 0
    for machine in range(len(tables.times)):
        time = tables.times[machine, job]
        heads, tails = tables.heads[machine + 1], tables.tails[machine, offset:]
        for place in range(width):
            end = narrow(max(ends[place], heads[place]) + time)
            path = narrow(end + tails[place])
            ends[place] = end
            longest[place] = max(longest[place], path)
            sums[place] += path

    best = 0
    for place in range(1, length + 1):
        if (longest[place], sums[place]) < (longest[best], sums[best]):
            best = place
    move(sequence, length, best)
    return int(longest[best])


@inlined
def _tabulate(tables: Tables, partial: Genes) -> None:
    """Compute only the heads and tails that differ from those of the last partial sequence."""
    known, length, old_length = tables.known, len(partial), tables.known_length[0]
    shared = min(length, old_length)
    front = back = 0
    while front < shared and partial[front] == known[front]:
        front += 1
    while back < shared and partial[length - 1 - back] == known[old_length - 1 - back]:
        back += 1
    copy(partial, known[:length])
    tables.known_length[0] = length

    times, heads, tails = tables.times, tables.heads, tables.tails
    offset = len(known) - length
    for machine in range(len(times)):
        before, own = heads[machine, front:], heads[machine + 1, front:]
        _forwards(times[machine], partial[front:], before, own)
    for machine in range(len(times) - 1, -1, -1):
        after, own = tails[machine + 1, offset:], tails[machine, offset:]
        _backwards(times[machine], partial[: length - back], after, own)


@inlined
def _forwards(times: NDArray[Any], jobs: Genes, before: NDArray[Any], heads: NDArray[Any]) -> None:
    """One machine's heads, from those of the machine before it."""
    end = heads[0]
    for place in range(len(jobs)):
        end = later(end, before[place + 1]) + times[jobs[place]]
        heads[place + 1] = end


@inlined
def _backwards(times: NDArray[Any], jobs: Genes, after: NDArray[Any], tails: NDArray[Any]) -> None:
    """One machine's tails, from those of the machine after it."""
    rest = tails[len(jobs)]
    for step in range(len(jobs)):
        place = np.uint64(len(jobs) - 1 - step)  # unsigned, to skip the test for a negative index
        rest = later(rest, after[place]) + times[jobs[place]]
        tails[place] = rest


def neh_seeding(shop: Shop, sequences: Genes, monitor: Monitor) -> int:
    """The first sequence becomes NEH's. The others insert the jobs in their own random order."""
    sequences[0] = longest_first(shop)
    return call_cached(_build_all, make_tables(shop), sequences, monitor)


def longest_first(shop: Shop) -> Genes:
    return (-shop.times.sum(1)).argsort(kind="stable").astype(GENE)


@kernel
def _build_all(tables: Tables, sequences: Genes, monitor: Monitor) -> int:
    count, n_jobs = sequences.shape
    for index in range(count):
        for length in range(n_jobs):
            insert(tables, sequences[index], length)
            if must_stop_after(monitor, index * n_jobs + length):
                return index + 1
    return count
