"""Small steps on a sequence of jobs, which operators and local searches share."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from acga.kernels.jit import Genes, inlined
from acga.kernels.processor import AVX512, Versions
from acga.kernels.simd import rows


@inlined
def swap(sequence: Genes, first: int, second: int) -> None:
    """Exchange the jobs at positions `first` and `second`, in place.

    >>> sequence = np.arange(5)
    >>> swap(sequence, 0, 3)
    >>> sequence.tolist()
    [3, 1, 2, 0, 4]
    """
    sequence[first], sequence[second] = sequence[second], sequence[first]


@inlined
def move(sequence: Genes, source: int, target: int) -> None:
    """Take the job at position `source` out, and put it back so that it stands at `target`.

    >>> sequence = np.arange(5)
    >>> move(sequence, 0, 3)
    >>> sequence.tolist()
    [1, 2, 3, 0, 4]
    """
    job = sequence[source]
    for position in range(source, target):
        sequence[position] = sequence[position + 1]
    for position in range(source, target, -1):
        sequence[position] = sequence[position - 1]
    sequence[target] = job


@inlined
def reverse(sequence: Genes, first: int, last: int) -> None:
    """Reverse the jobs from position `first` to position `last`, both included, in place.

    >>> sequence = np.arange(5)
    >>> reverse(sequence, 0, 3)
    >>> sequence.tolist()
    [3, 2, 1, 0, 4]
    """
    for step in range((last - first + 1) // 2):
        swap(sequence, first + step, last - step)


@inlined
def _copy(source: Genes, target: Genes) -> None:
    """`target[:] = source`, for contiguous arrays of one length. Their types may differ."""
    if rows.is_narrow(source) != rows.is_narrow(target):
        for position in range(len(source)):
            target[position] = source[position]
    else:
        _memmove(source, target)


@inlined
def _copy_avx512(source: Genes, target: Genes) -> None:
    if rows.is_narrow(source):
        rows.store(rows.load(source), target)
    else:
        _copy(source, target)


@inlined
def _same(first: Genes, second: Genes) -> bool:
    """`(first == second).all()`, for contiguous arrays of one type and length."""
    return _memcmp(first, second)


@inlined
def _same_avx512(first: Genes, second: Genes) -> bool:
    if rows.is_narrow(first):
        return rows.same(rows.load(first), rows.load(second))
    return _memcmp(first, second)


copy = Versions(_copy, {AVX512: _copy_avx512})
same = Versions(_same, {AVX512: _same_avx512})


# The C library beats a compiled loop here: it has no slow tail for the last few jobs.


@intrinsic
def _memmove(_: Any, source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        origin, destination = _arrays(context, builder, signature, arguments)
        cgutils.raw_memmove(builder, destination.data, origin.data, origin.nitems, origin.itemsize)

    return types.none(source, target), generate


@intrinsic
def _memcmp(_: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        one, other = _arrays(context, builder, signature, arguments)
        pointers = [builder.bitcast(array.data, cgutils.voidptr_t) for array in (one, other)]
        kind = ir.FunctionType(cgutils.int32_t, [cgutils.voidptr_t] * 2 + [cgutils.intp_t])
        memcmp = cgutils.get_or_insert_function(builder.module, kind, "memcmp")
        order = builder.call(memcmp, [*pointers, builder.mul(one.nitems, one.itemsize)])
        return cgutils.is_scalar_zero(builder, order)

    return types.boolean(first, second), generate


def _arrays(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    pairs = zip(signature.args, arguments, strict=True)
    return [context.make_array(kind)(context, builder, value) for kind, value in pairs]
