"""A whole short sequence at once: a byte for each of 128 jobs, in two registers.

A shorter sequence is padded with the unused job numbers, so a row is always a permutation.
"""

from typing import Any

from llvmlite import ir
from numba import types

from acga.kernels.simd.codegen import (
    INT64,
    call,
    instruction,
    joined,
    masked_load,
    masked_store,
    repeated,
    shuffled,
    vector,
)

LENGTH = 128
_HALF = LENGTH // 2  # one register

Row = Any
Mask = Any
ROW, MASK, _REGISTER = vector(LENGTH, 8), vector(LENGTH, 1), vector(_HALF, 8)
_POSITIONS = ROW(list(range(LENGTH)))


def _halves(builder: Any, lanes: Any) -> list[Any]:
    return [shuffled(builder, lanes, lanes, range(start, start + _HALF)) for start in (0, _HALF)]


def picked(builder: Any, table: Row, indices: Row) -> Row:
    """`table[indices]`"""
    low, high = _halves(builder, table)
    name = "llvm.x86.avx512.vpermi2var.qi.512"
    return joined(
        builder, [call(builder, name, _REGISTER, low, i, high) for i in _halves(builder, indices)]
    )


def _before(builder: Any, stop: Any) -> Mask:
    return builder.icmp_unsigned("<", _POSITIONS, repeated(builder, stop, ROW))


@instruction(types.boolean)
def is_narrow(builder: Any, sequence: Any) -> Any:
    """Whether the genes are bytes, which implies at most 128 jobs. A compile-time constant."""
    return MASK.element(sequence.data.type.pointee == ROW.element)


@instruction(ROW)
def load(builder: Any, sequence: Any) -> Row:
    padding = ir.VectorType(sequence.data.type.pointee, LENGTH)(list(range(LENGTH)))
    jobs = masked_load(builder, sequence.data, _before(builder, sequence.nitems), padding)
    return builder.trunc(jobs, ROW)


@instruction(types.none)
def store(builder: Any, row: Row, sequence: Any) -> None:
    jobs = builder.zext(row, ir.VectorType(sequence.data.type.pointee, LENGTH))
    masked_store(builder, jobs, sequence.data, _before(builder, sequence.nitems))


@instruction(MASK)
def between(builder: Any, start: Any, stop: Any) -> Mask:
    offsets = builder.sub(_POSITIONS, repeated(builder, start, ROW))
    return builder.icmp_unsigned("<", offsets, repeated(builder, builder.sub(stop, start), ROW))


@instruction(types.boolean)
def same(builder: Any, one: Row, other: Row) -> Any:
    equal = builder.icmp_unsigned("==", one, other)
    return call(builder, "llvm.vector.reduce.and.v128i1", MASK.element, equal)


@instruction(ROW)
def where(builder: Any, mask: Mask, inside: Row, outside: Row) -> Row:
    return builder.select(mask, inside, outside)


@instruction(ROW)
def lined_up(builder: Any, row: Row, mask: Mask, start: Any) -> Row:
    """The jobs in the mask, side by side from position `start` on. Other lanes hold anything."""
    name, masks = "llvm.x86.avx512.mask.compress.v64i8", _halves(builder, mask)
    packed = [
        call(builder, name, _REGISTER, half, half, kept)
        for half, kept in zip(_halves(builder, row), masks, strict=True)
    ]
    in_low_half = repeated(builder, builder.ctpop(builder.bitcast(masks[0], INT64)), ROW)
    ranks = builder.sub(_POSITIONS, repeated(builder, start, ROW))
    in_high_half = builder.sub(builder.add(ranks, ROW(_HALF)), in_low_half)
    indices = builder.select(builder.icmp_unsigned("<", ranks, in_low_half), ranks, in_high_half)
    return picked(builder, joined(builder, packed), indices)


@instruction(MASK)
def are_among(builder: Any, row: Row, others: Row, mask: Mask) -> Mask:
    """The positions of `row` whose jobs are among those that `others` has inside the mask."""
    table, name = _bit_table(builder, others, mask), "llvm.x86.avx512.pshuf.b.512"
    found = [
        builder.and_(
            call(builder, name, _REGISTER, table, builder.lshr(jobs, _REGISTER(3))),
            _one_hot(builder, jobs, digit=0),
        )
        for jobs in _halves(builder, row)
    ]
    return builder.icmp_unsigned("!=", joined(builder, found), ROW(None))


def _one_hot(builder: Any, jobs: Any, digit: int) -> Any:
    """For each job, a byte whose one bit is numbered by this octal digit of the job."""
    table = _REGISTER([1 << (job // 8**digit % 8) for job in range(_HALF)])
    return call(builder, "llvm.x86.avx512.permvar.qi.512", _REGISTER, table, jobs)


def _bit_table(builder: Any, row: Row, mask: Mask) -> Any:
    """Sixteen bytes with a bit set for each job inside the mask, four times over.

    Lanes cannot scatter, but GFNI multiplies 8-by-8 matrices of bits. With a row for each of eight
    jobs, let B mark its byte and I its bit. The transpose of B times I is then their table.
    """

    def product(left: Any, right: Any) -> Any:  # with the transpose of `right`, mirrored
        name = "llvm.x86.vgf2p8affineqb.512"
        return call(builder, name, _REGISTER, left, right, ir.IntType(8)(0))

    zeros, words = _REGISTER(None), vector(8, 64)
    identity, mirror = (_REGISTER([1 << bit for bit in range(8)][::way] * 8) for way in (1, -1))
    tables = [zeros, zeros]  # of the jobs below 64, and of the others
    for jobs, kept in zip(_halves(builder, row), _halves(builder, mask), strict=True):
        bits = product(mirror, builder.select(kept, _one_hot(builder, jobs, digit=0), zeros))
        for half, relation in enumerate(["<", ">="]):
            belongs = builder.icmp_unsigned(relation, jobs, _REGISTER(_HALF))
            places = builder.select(belongs, _one_hot(builder, jobs, digit=1), zeros)
            tables[half] = builder.xor(tables[half], product(product(identity, places), bits))

    low, high = (builder.bitcast(table, words) for table in tables)
    table = builder.xor(
        shuffled(builder, low, high, [0, 8, 2, 10, 4, 12, 6, 14]),
        shuffled(builder, low, high, [1, 9, 3, 11, 5, 13, 7, 15]),
    )
    for step in (2, 4):
        others = shuffled(builder, table, table, [word ^ step for word in range(8)])
        table = builder.xor(table, others)
    return builder.bitcast(table, _REGISTER)
