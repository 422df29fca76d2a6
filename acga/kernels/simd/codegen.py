"""Turns functions that build LLVM code into instructions that kernels can call."""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

INT64 = ir.IntType(64)


def vector(lanes: int, bits: int) -> Any:
    return ir.VectorType(ir.IntType(bits), lanes)


class InRegisters(types.Type):
    """numba's type for an LLVM vector."""

    def __init__(self, llvm_type: Any) -> None:
        super().__init__(str(llvm_type))
        self.llvm_type = llvm_type


@register_model(InRegisters)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: InRegisters) -> None:
        super().__init__(manager, kind, kind.llvm_type)


def instruction(result: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Declare what a builder returns. It gets integers in 64 bits, and arrays as their structs."""
    if isinstance(result, ir.VectorType):
        result = InRegisters(result)

    def define(build: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, packed: Any) -> Any:
            def lowered(kind: Any, value: Any) -> Any:
                if isinstance(kind, types.Array):
                    return context.make_array(kind)(context, builder, value)
                if isinstance(kind, InRegisters):
                    return value
                return context.cast(builder, value, kind, types.int64)

            values = cgutils.unpack_tuple(builder, packed[0])
            return build(builder, *map(lowered, signature.args[0], values))

        def typed(_: Any, *kinds: Any) -> Any:
            return result(types.StarArgTuple.from_types(kinds)), generate

        return intrinsic(typed)

    return define


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def shuffled(builder: Any, first: Any, second: Any, lanes: Sequence[int]) -> Any:
    """These lanes of the two vectors, laid end to end."""
    return builder.shuffle_vector(first, second, vector(len(lanes), 32)(list(lanes)))


def joined(builder: Any, pair: Sequence[Any]) -> Any:
    return shuffled(builder, pair[0], pair[1], range(2 * pair[0].type.count))


def repeated(builder: Any, number: Any, kind: Any) -> Any:
    one = builder.insert_element(kind(None), builder.trunc(number, kind.element), INT64(0))
    return shuffled(builder, one, one, [0] * kind.count)


def whole_load(builder: Any, address: Any, kind: Any) -> Any:
    return builder.load(builder.bitcast(address, kind.as_pointer()), align=1)


def whole_store(builder: Any, lanes: Any, address: Any) -> None:
    builder.store(lanes, builder.bitcast(address, lanes.type.as_pointer()), align=1)


def masked_load(builder: Any, address: Any, mask: Any, outside: Any) -> Any:
    address = builder.bitcast(address, cgutils.voidptr_t)
    name = f"llvm.masked.load.v{outside.type.count}{outside.type.element}.p0"
    return call(builder, name, outside.type, address, cgutils.int32_t(1), mask, outside)


def masked_store(builder: Any, lanes: Any, address: Any, mask: Any) -> None:
    address = builder.bitcast(address, cgutils.voidptr_t)
    name = f"llvm.masked.store.v{lanes.type.count}{lanes.type.element}.p0"
    call(builder, name, ir.VoidType(), lanes, address, cgutils.int32_t(1), mask)
