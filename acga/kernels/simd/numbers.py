"""A 16-bit number for each position of a row, in four registers.

Register k holds positions k, k + 4, k + 8 and so on, so that one running sum serves all four.
"""

from functools import reduce
from itertools import accumulate
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numpy.typing import ArrayLike, NDArray

from acga.kernels.simd.codegen import INT64, call, instruction, joined, shuffled, vector, whole_load
from acga.kernels.simd.rows import LENGTH, MASK, ROW, Mask, Row, picked

Numbers = Any
ByteTable = NDArray[np.uint8]

_WIDTH = LENGTH // 4
_NUMBERS, _SUMS = vector(LENGTH, 16), vector(_WIDTH // 2, 32)
_POSITIONS = np.arange(LENGTH).reshape(_WIDTH, 4).T.ravel()  # by lane
# Widening bytes takes one instruction if each number's byte waits in this lane.
_BYTE_LANES = np.arange(LENGTH).reshape(2, 4, 2, 8).swapaxes(1, 2).ravel()


def make_table(values: ArrayLike) -> ByteTable:
    """The low bytes of 128 numbers, then their high bytes."""
    spacious = np.empty(3 * LENGTH, np.uint8)
    table = spacious[-spacious.ctypes.data % 64 :][: 2 * LENGTH]  # no load spans two cache lines
    table[:] = np.asarray(values, "<i2").view(np.uint8).reshape(LENGTH, 2).T.ravel()
    return table


def _registers(builder: Any, numbers: Numbers) -> list[Any]:
    starts = range(0, LENGTH, _WIDTH)
    return [shuffled(builder, numbers, numbers, range(start, start + _WIDTH)) for start in starts]


@instruction(_NUMBERS)
def look_up(builder: Any, table: Any, row: Row) -> Numbers:
    jobs = shuffled(builder, row, row, _POSITIONS[np.argsort(_BYTE_LANES)].tolist())
    low, high = (
        picked(builder, whole_load(builder, builder.gep(table.data, [INT64(start)]), ROW), jobs)
        for start in (0, LENGTH)
    )
    pairs = np.column_stack([_BYTE_LANES, _BYTE_LANES + LENGTH]).ravel().tolist()
    return builder.bitcast(shuffled(builder, low, high, pairs), _NUMBERS)


@instruction(_NUMBERS)
def running_sum(builder: Any, numbers: Numbers) -> Numbers:
    *partial, whole = accumulate(_registers(builder, numbers), builder.add)
    ends = whole
    for step in (1, 2, 4, 8, 16):
        earlier = [lane - step if lane >= step else _WIDTH for lane in range(_WIDTH)]
        ends = builder.add(ends, shuffled(builder, ends, ends.type(None), earlier))
    starts = builder.sub(ends, whole)
    sums = [*(builder.add(starts, part) for part in partial), ends]
    return joined(builder, [joined(builder, sums[:2]), joined(builder, sums[2:])])


@instruction(MASK)
def at_least(builder: Any, left: Numbers, right: Numbers) -> Mask:
    return builder.icmp_signed(">=", left, right)


@instruction(_NUMBERS)
def where(builder: Any, mask: Mask, inside: Numbers, outside: Numbers) -> Numbers:
    return builder.select(mask, inside, outside)


@instruction(_NUMBERS)
def ones(builder: Any) -> Numbers:
    return _NUMBERS(1)


@instruction(_NUMBERS)
def distance(builder: Any, left: Numbers, right: Numbers) -> Numbers:
    name = f"llvm.abs.v{LENGTH}i16"
    return call(builder, name, _NUMBERS, builder.sub(left, right), cgutils.false_bit)


@instruction(types.int64)
def dot(builder: Any, left: Numbers, right: Numbers) -> Any:
    """The sum of the products, which must fit 32 bits."""
    pairs = zip(_registers(builder, left), _registers(builder, right), strict=True)
    products = (call(builder, "llvm.x86.avx512.pmaddw.d.512", _SUMS, *pair) for pair in pairs)
    sums = reduce(builder.add, products)
    return builder.sext(call(builder, "llvm.vector.reduce.add.v16i32", _SUMS.element, sums), INT64)
