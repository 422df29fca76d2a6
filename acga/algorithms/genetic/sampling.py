"""Sampling artificial chromosomes from the dominance matrix (the paper's section 3).

The paper visits each position in turn, and draws one of the unassigned jobs by roulette. The same
distribution comes sooner this way. Every position claims the job on one of its ballots, which is a
roulette over all jobs. If that job is free on the position's turn, it was a fair draw among the
free ones too. So only the positions that lose their claim to an earlier one draw again.
"""

from typing import NamedTuple

import numpy as np

from acga.algorithms.genetic.mining import DominanceMatrix
from acga.kernels.heap import heapify, sift_down
from acga.kernels.jit import GENE, Genes, Indices, inlined
from acga.kernels.rng import Rng, below, fill, scaled
from acga.kernels.sequences import swap

# A claim is a rank of 16 bits, then its position with the bits inverted. The highest goes first.
# Two positions draw the same rank once in 65,536 times, and then the left one does.
_POSITION_BITS = 0xFFFF
_UNCLAIMED = 0


class Sampler(NamedTuple):
    rank_bits: int  # none where positions take their turns from left to right
    spins: Indices  # by position, the ballot that it draws
    claims: Indices  # by job, the highest claim to it
    waiting: Indices  # claims that have no job
    wheel: Genes  # the free jobs on one position's ballots
    leftovers: Genes  # every job, for draws that the matrix cannot decide


def make_sampler(size: int, n_jobs: int, in_random_order: bool) -> Sampler:
    spins, claims, waiting = np.empty((3, n_jobs + -n_jobs % 32), np.uint32)  # whole vectors
    rank_bits = 0xFFFF0000 if in_random_order else 0
    wheel, leftovers = np.empty(size, GENE), np.arange(n_jobs, dtype=GENE)
    return Sampler(rank_bits, spins, claims, waiting, wheel, leftovers)


@inlined
def artificial_chromosome(
    matrix: DominanceMatrix, n_voters: int, sampler: Sampler, child: Genes, rng: Rng
) -> None:
    """Give each position an unassigned job, by roulette on the matrix."""
    spins, waiting = sampler.spins, sampler.waiting
    fill(rng, spins)
    for position in range(len(child)):
        child[position] = matrix.favourite[position]
        spins[position] = scaled(spins[position], n_voters)
    dissenting = np.uint64(0)
    for position in range(len(child)):
        waiting[dissenting] = position
        dissenting += np.uint64(spins[position] < matrix.dissenters[position])
    if dissenting:
        losers = _stake_claims(matrix, sampler, waiting[:dissenting], child, rng)
        _draw_again(matrix, n_voters, sampler, waiting[:losers], child, rng)


@inlined
def _stake_claims(
    matrix: DominanceMatrix, sampler: Sampler, waiting: Indices, child: Genes, rng: Rng
) -> np.uint64:
    """`waiting` brings the dissenting positions, and gets the losing claims. Returns how many."""
    claims = sampler.claims
    fill(rng, claims)
    for job in range(len(child)):
        claims[job] = (claims[job] & sampler.rank_bits) | (matrix.places[job] ^ _POSITION_BITS)
    for index in range(len(waiting)):
        job = matrix.favourite[waiting[index]]
        waiting[index], claims[job] = claims[job], _UNCLAIMED
    losers = np.uint64(0)
    for claim in waiting:
        position = _position(claim)
        child[position] = job = matrix.ballots[position, sampler.spins[position]]
        claims[job], waiting[losers] = max(claim, claims[job]), min(claim, claims[job])
        losers += np.uint64(waiting[losers] != _UNCLAIMED)
    return losers


@inlined
def _draw_again(
    matrix: DominanceMatrix,
    n_voters: int,
    sampler: Sampler,
    losers: Indices,
    child: Genes,
    rng: Rng,
) -> None:
    """Give the losers jobs, in their turn. Taking a later position's job makes that a loser."""
    claims = sampler.claims
    leftovers = len(child)
    waiting = len(losers)
    heapify(losers, None)
    while waiting:
        claim = losers[0]
        job = roulette(matrix, n_voters, sampler, claim, rng)
        while job < 0 or claims[job] > claim:
            index = below(rng, leftovers)
            job = sampler.leftovers[index]
            leftovers -= 1
            swap(sampler.leftovers, index, leftovers)
        child[_position(claim)] = job
        rival, claims[job] = claims[job], claim
        waiting -= rival == _UNCLAIMED
        losers[0] = losers[waiting] if rival == _UNCLAIMED else rival
        if waiting > 1:
            sift_down(losers[:waiting], None, 0)


@inlined
def roulette(matrix: DominanceMatrix, n_voters: int, sampler: Sampler, claim: int, rng: Rng) -> int:
    """A job without an earlier claim, drawn by the counts, or -1 if none of them has a count."""
    position, claims = _position(claim), sampler.claims
    ballots, dissenters = matrix.ballots[position], matrix.dissenters[position]
    for _ in range(dissenters // 8):  # trying a few ballots is quicker than going through many
        job = ballots[below(rng, n_voters)]
        if claims[job] < claim:
            return job
    free = np.uint64(0)
    for job in ballots[:dissenters]:
        sampler.wheel[free] = job
        free += np.uint64(claims[job] < claim)
    sampler.wheel[free] = favourite = matrix.favourite[position]
    total = np.int64(free) + (n_voters - dissenters) * (claims[favourite] < claim)
    return sampler.wheel[min(np.uint64(below(rng, total)), free)] if total else -1


@inlined
def _position(claim: int) -> np.uint16:
    return np.uint16(claim ^ _POSITION_BITS)
