"""Two-point crossover: in portable code, and with SIMD for short and for long sequences."""

import numpy as np

from acga.kernels.jit import GENE, Genes, inlined
from acga.kernels.processor import AVX512, SSSE3, Versions
from acga.kernels.rng import Rng, two_positions
from acga.kernels.sequences import copy, same
from acga.kernels.simd import blocks, rows, shuffles


def make_scratch(n_genes: int) -> Genes:
    return np.zeros(-(-n_genes // blocks.PAGE) * blocks.PAGE, GENE)


@inlined
def two_point_crossover(first: Genes, second: Genes, child: Genes, cut: Genes, rng: Rng) -> None:
    """Keep the first parent's jobs outside the cuts; order those between as the second does."""
    start, last = two_positions(rng, len(first))
    _cross(first, second, child, cut, start, last + 1)


@inlined
def _portable(first: Genes, second: Genes, child: Genes, cut: Genes, start: int, stop: int) -> None:
    copy(first, child)
    if not same(first[start:stop], second[start:stop]):
        _reorder(child[start:stop], second, cut)


@inlined
def _ssse3(first: Genes, second: Genes, child: Genes, cut: Genes, start: int, stop: int) -> None:
    copy(first, child)
    if same(first[start:stop], second[start:stop]):
        return
    if rows.is_narrow(first):
        _reorder_by_shuffles(first[start:stop], second, child[start:stop])
    else:
        _reorder(child[start:stop], second, cut)


@inlined
def _avx512(first: Genes, second: Genes, child: Genes, cut: Genes, start: int, stop: int) -> None:
    if rows.is_narrow(first) or len(first) <= rows.LENGTH:
        rows.store(_crossed(rows.load(first), rows.load(second), start, stop), child)
        return
    copy(first, child)
    if not same(first[start:stop], second[start:stop]):
        _reorder_in_blocks(child[start:stop], second, cut)


_cross = Versions(_portable, {SSSE3: _ssse3, AVX512: _avx512})


@inlined
def _crossed(first: rows.Row, second: rows.Row, start: int, stop: int) -> rows.Row:
    cut = rows.between(start, stop)
    return rows.where(cut, rows.lined_up(second, rows.are_among(second, first, cut), start), first)


@inlined
def _reorder(jobs: Genes, donor: Genes, is_cut: Genes) -> None:
    for job in jobs:
        is_cut[job] = 1
    placed = 0
    for job in donor:
        jobs[placed] = job  # overwritten unless it was cut out: a branch would be slower
        placed += is_cut[job]
        if placed == len(jobs):
            break
    is_cut[:] = 0


@inlined
def _reorder_by_shuffles(jobs: Genes, donor: Genes, target: Genes) -> None:
    """SIMD stores overrun `target`, so the bytes after it are saved and then restored.

    `donor` may begin in those bytes. Its first block is loaded before they are overwritten.
    """
    cut = shuffles.no_jobs()
    for job in jobs:
        cut = shuffles.with_job(cut, job)
    placed, following = 0, shuffles.load(target, len(target))
    for start in range(0, len(donor), shuffles.WIDTH):
        placed = shuffles.append_members(cut, shuffles.load(donor, start), target, placed)
    shuffles.store(following, target, len(target))


@inlined
def _reorder_in_blocks(jobs: Genes, donor: Genes, is_cut: Genes) -> None:
    for job in jobs:
        is_cut[job] = 1
    pages, placed = _pack_into_bits(is_cut), 0
    for start in range(0, len(donor), blocks.WIDTH):
        used = blocks.first(len(donor) - start)
        block = blocks.load(donor, start, used)
        cut = used & blocks.are_in(is_cut, pages, block)
        blocks.store(blocks.compress(block, cut), jobs, placed, blocks.first(blocks.count(cut)))
        placed += blocks.count(cut)
        if placed == len(jobs):
            break
    is_cut[: pages * blocks.PAGE] = 0


@inlined
def _pack_into_bits(flags: Genes) -> int:
    """Turn flags into a table of bits with zeros after it. Returns how many pages it fills."""
    for index in range(len(flags) // blocks.WIDTH):
        bits = blocks.nonzero(blocks.load(flags, index * blocks.WIDTH, blocks.ALL))
        blocks.store(blocks.zeros(), flags, index * blocks.WIDTH, blocks.ALL)
        flags[2 * index], flags[2 * index + 1] = bits, bits >> 16
    return -(-len(flags) // (16 * blocks.PAGE))
