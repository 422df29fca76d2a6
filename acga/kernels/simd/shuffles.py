"""Sets of up to 128 jobs, and picking their members from sixteen bytes at a time, with SSSE3.

This serves processors without AVX-512. They have no masked loads and stores of bytes, so these
instructions overrun an array by up to `WIDTH` bytes, and the caller must pad it.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from acga.kernels.simd.codegen import (
    INT64,
    call,
    instruction,
    shuffled,
    vector,
    whole_load,
    whole_store,
)

WIDTH = 16

Block = Any
JobSet = Any  # a bit for each job
_BLOCK, _HALF = vector(WIDTH, 8), vector(WIDTH // 2, 8)

_SINGLETONS = np.packbits(np.eye(128, dtype=bool), axis=1, bitorder="little")
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")
_SET_BITS_FIRST = np.argsort(1 - _BITS, kind="stable").astype(np.uint8)  # by mask


def _row_of(builder: Any, name: str, table: Any, index: Any) -> Any:
    data = cgutils.make_bytearray(table.tobytes())
    constant = builder.module.globals.get(name) or cgutils.global_constant(builder, name, data)
    start = builder.gep(constant, [INT64(0), builder.mul(index, INT64(table.shape[1]))])
    return whole_load(builder, start, vector(table.shape[1], 8))


def _picked(builder: Any, table: Block, indices: Block) -> Block:
    return call(builder, "llvm.x86.ssse3.pshuf.b.128", _BLOCK, table, indices)


@instruction(_BLOCK)
def load(builder: Any, array: Any, start: Any) -> Block:
    return whole_load(builder, builder.gep(array.data, [start]), _BLOCK)


@instruction(types.none)
def store(builder: Any, block: Block, array: Any, start: Any) -> None:
    whole_store(builder, block, builder.gep(array.data, [start]))


@instruction(_BLOCK)
def no_jobs(builder: Any) -> JobSet:
    return _BLOCK(None)


@instruction(_BLOCK)
def with_job(builder: Any, jobs: JobSet, job: Any) -> JobSet:
    return builder.or_(jobs, _row_of(builder, "singletons", _SINGLETONS, job))


@instruction(types.int64)
def append_members(builder: Any, jobs: JobSet, block: Block, array: Any, end: Any) -> Any:
    """Write the block's jobs that are in the set from `end` on. Returns where they end.

    It overwrites up to eight bytes after them.
    """
    octets = _picked(builder, jobs, builder.lshr(block, _BLOCK(3)))
    bits = _picked(builder, _BLOCK([1 << lane % 8 for lane in range(WIDTH)]), block)
    is_member = builder.icmp_unsigned("==", builder.and_(octets, bits), bits)
    members = builder.zext(builder.bitcast(is_member, ir.IntType(WIDTH)), INT64)
    for first in (0, 8):
        mask = builder.and_(builder.lshr(members, INT64(first)), INT64(255))
        lanes = builder.add(_row_of(builder, "set_bits_first", _SET_BITS_FIRST, mask), _HALF(first))
        packed = _picked(builder, block, shuffled(builder, lanes, _HALF(None), range(WIDTH)))
        half = shuffled(builder, packed, packed, range(8))
        whole_store(builder, half, builder.gep(array.data, [end]))
        end = builder.add(end, builder.ctpop(mask))
    return end
