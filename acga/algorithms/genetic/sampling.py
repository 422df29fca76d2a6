"""Sampling artificial chromosomes from the dominance matrix (the paper's section 3).

The paper visits each position in turn, and draws one of the unassigned jobs by roulette. This code
samples the same distribution faster. First, every position draws among all jobs, and claims the
job that it drew. If that job is still free on the position's turn, the draw was also a fair one
among the free jobs. So only the positions whose job was claimed earlier have to draw again.
"""

from typing import NamedTuple

import numpy as np

from acga.algorithms.genetic.mining import DominanceMatrix
from acga.kernels.heap import heapify, sift_down
from acga.kernels.jit import GENE, Genes, Indices, inlined
from acga.kernels.rng import Rng, below, fill, scaled
from acga.kernels.sequences import swap

# A claim packs a random 16-bit rank above its position's inverted bits. A higher claim has an
# earlier turn. Equal ranks, one pair in 65,536, favour the position on the left.
_POSITION_BITS = 0xFFFF
_UNCLAIMED = 0


class Sampler(NamedTuple):
    rank_bits: int  # a mask; 0 makes positions take their turns from left to right
    draws: Indices  # by position, the index into `jobs_at` that it drew
    claims: Indices  # by job, the highest claim to it
    waiting: Indices  # claims that have no job
    candidates: Genes  # the free jobs among those seen at one position
    leftovers: Genes  # every job, for draws that the matrix cannot decide


def make_sampler(size: int, n_genes: int, in_random_order: bool) -> Sampler:
    draws, claims, waiting = np.empty((3, n_genes + -n_genes % 32), np.uint32)  # padded for SIMD
    rank_bits = 0xFFFF0000 if in_random_order else 0
    candidates, leftovers = np.empty(size, GENE), np.arange(n_genes, dtype=GENE)
    return Sampler(rank_bits, draws, claims, waiting, candidates, leftovers)


@inlined
def artificial_chromosome(
    matrix: DominanceMatrix, n_mined: int, sampler: Sampler, child: Genes, rng: Rng
) -> None:
    """Give each position an unassigned job, by roulette on the matrix."""
    draws, waiting = sampler.draws, sampler.waiting
    fill(rng, draws)
    for position in range(len(child)):
        child[position] = matrix.base[position]
        draws[position] = scaled(draws[position], n_mined)
    n_changed = np.uint64(0)
    for position in range(len(child)):
        waiting[n_changed] = position
        n_changed += np.uint64(draws[position] < matrix.n_differing[position])
    if n_changed:
        losers = _place_claims(matrix, sampler, waiting[:n_changed], child, rng)
        _draw_again(matrix, n_mined, sampler, waiting[:losers], child, rng)


@inlined
def _place_claims(
    matrix: DominanceMatrix, sampler: Sampler, waiting: Indices, child: Genes, rng: Rng
) -> np.uint64:
    """Place the claims of the positions in `waiting`, and overwrite it with those that lose."""
    claims = sampler.claims
    fill(rng, claims)
    for job in range(len(child)):
        claims[job] = (claims[job] & sampler.rank_bits) | (matrix.places[job] ^ _POSITION_BITS)
    for index in range(len(waiting)):
        job = matrix.base[waiting[index]]
        waiting[index], claims[job] = claims[job], _UNCLAIMED
    losers = np.uint64(0)
    for claim in waiting:
        position = _position(claim)
        child[position] = job = matrix.jobs_at[position, sampler.draws[position]]
        claims[job], waiting[losers] = max(claim, claims[job]), min(claim, claims[job])
        losers += np.uint64(waiting[losers] != _UNCLAIMED)
    return losers


@inlined
def _draw_again(
    matrix: DominanceMatrix,
    n_mined: int,
    sampler: Sampler,
    losers: Indices,
    child: Genes,
    rng: Rng,
) -> None:
    """Let the losers draw again in turn. Taking a later position's job makes that one redraw."""
    claims = sampler.claims
    leftovers = len(child)
    waiting = len(losers)
    heapify(losers, None)
    while waiting:
        claim = losers[0]
        job = roulette(matrix, n_mined, sampler, claim, rng)
        while job < 0 or claims[job] > claim:
            index = below(rng, leftovers)
            job = sampler.leftovers[index]
            leftovers -= 1
            swap(sampler.leftovers, index, leftovers)
        child[_position(claim)] = job
        displaced, claims[job] = claims[job], claim
        waiting -= displaced == _UNCLAIMED
        losers[0] = losers[waiting] if displaced == _UNCLAIMED else displaced
        if waiting > 1:
            sift_down(losers[:waiting], None, 0)


@inlined
def roulette(matrix: DominanceMatrix, n_mined: int, sampler: Sampler, claim: int, rng: Rng) -> int:
    """A job without an earlier claim, drawn by the counts, or -1 if none of them has a count."""
    position, claims = _position(claim), sampler.claims
    jobs_at, n_differing = matrix.jobs_at[position], matrix.n_differing[position]
    for _ in range(n_differing // 8):  # a few rejection samples beat scanning a long list
        job = jobs_at[below(rng, n_mined)]
        if claims[job] < claim:
            return job
    free = np.uint64(0)
    for job in jobs_at[:n_differing]:
        sampler.candidates[free] = job
        free += np.uint64(claims[job] < claim)
    sampler.candidates[free] = base = matrix.base[position]
    total = np.int64(free) + (n_mined - n_differing) * (claims[base] < claim)
    return sampler.candidates[min(np.uint64(below(rng, total)), free)] if total else -1


@inlined
def _position(claim: int) -> np.uint16:
    return np.uint16(claim ^ _POSITION_BITS)
