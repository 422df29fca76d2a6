"""Long sequences, in blocks of thirty-two 16-bit numbers.

A mask is an integer with a bit for each lane. Arrays are contiguous.
"""

from typing import Any

from llvmlite import ir
from numba import types

from acga.kernels.jit import inlined
from acga.kernels.simd.codegen import (
    INT64,
    call,
    instruction,
    masked_load,
    masked_store,
    repeated,
    vector,
    whole_load,
)

WIDTH = 32
PAGE = 2 * WIDTH  # the entries that one instruction looks up among
ALL = 2**WIDTH - 1

Block = Any
_BLOCK = vector(WIDTH, 16)
_ZEROS = _BLOCK(None)


def _bits(builder: Any, mask: Any) -> Any:
    return builder.bitcast(builder.trunc(mask, ir.IntType(WIDTH)), vector(WIDTH, 1))


@inlined
def first(count: int) -> int:
    """The mask of the first `count` lanes, for a count of 0 or more."""
    return (1 << min(count, WIDTH)) - 1


@instruction(types.int64)
def count(builder: Any, mask: Any) -> Any:
    return builder.ctpop(mask)


@instruction(_BLOCK)
def load(builder: Any, array: Any, start: Any, mask: Any) -> Block:
    """The numbers from `start` on, with zeros outside the mask."""
    return masked_load(builder, builder.gep(array.data, [start]), _bits(builder, mask), _ZEROS)


@instruction(types.none)
def store(builder: Any, block: Block, array: Any, start: Any, mask: Any) -> None:
    masked_store(builder, block, builder.gep(array.data, [start]), _bits(builder, mask))


@instruction(_BLOCK)
def compress(builder: Any, block: Block, mask: Any) -> Block:
    """The lanes of the mask, moved to the front."""
    name = "llvm.x86.avx512.mask.compress.v32i16"
    return call(builder, name, _BLOCK, block, _ZEROS, _bits(builder, mask))


@instruction(_BLOCK)
def zeros(builder: Any) -> Block:
    return _ZEROS


@instruction(types.int64)
def nonzero(builder: Any, block: Block) -> Any:
    bits = builder.icmp_unsigned("!=", block, _ZEROS)
    return builder.zext(builder.bitcast(bits, ir.IntType(WIDTH)), INT64)


@instruction(_BLOCK)
def _words_on_page(builder: Any, others: Block, table: Any, page: Any, numbers: Block) -> Block:
    """The table's word for each number that lies on this page or later, else that of `others`."""
    start = builder.mul(page, INT64(PAGE))
    low, high = (
        whole_load(builder, builder.gep(table.data, [offset]), _BLOCK)
        for offset in (start, builder.add(start, INT64(WIDTH)))
    )
    indices = builder.lshr(numbers, _BLOCK(4))
    words = call(builder, "llvm.x86.avx512.vpermi2var.hi.512", _BLOCK, low, indices, high)
    is_reached = builder.icmp_unsigned(">=", indices, repeated(builder, start, _BLOCK))
    return builder.select(is_reached, words, others)


@instruction(_BLOCK)
def _bit_of(builder: Any, words: Block, numbers: Block) -> Block:
    return builder.and_(words, builder.shl(_BLOCK(1), builder.and_(numbers, _BLOCK(15))))


@inlined
def are_in(table: Any, pages: int, numbers: Block) -> int:
    """The mask of the numbers whose bit is set, in a table of so many whole pages of words."""
    words = _words_on_page(zeros(), table, 0, numbers)
    for page in range(1, pages):
        words = _words_on_page(words, table, page, numbers)
    return nonzero(_bit_of(words, numbers))
