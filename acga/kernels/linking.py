"""Kernels that other kernels call are compiled once, as a part of their caller.

numba optimises every function together with all that it calls, and turns each into machine code.
A search is about eight calls deep, so most of that work would be done eight times and used once.
numba has no setting against this. The classes here extend its compiler, and the pin in
pyproject.toml holds it to a release on which they are tested.
"""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class _Unoptimised(JITCodeLibrary):
    """A function's code, which waits for a caller to link it in."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class CalleeCompiler(Compiler):
    """What it compiles has no machine code of its own, so Python must never call it."""

    def compile_extra(self, func: Callable[..., Any]) -> Any:
        state = self.state
        state.flags.no_compile = state.flags.no_cpython_wrapper = True
        state.library = _Unoptimised(state.targetctx.codegen(), func.__qualname__)
        result = super().compile_extra(func)
        # numba finds compiled code by its built-in function. Any new one serves as that key.
        key = [None].clear
        state.targetctx.insert_user_function(key, result.fndesc, [result.library])
        return result._replace(entry_point=key)


class _Callee(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """numba would compile another copy for each constant that a caller passes."""
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class Kernel(CPUDispatcher):
    """To Python it is an ordinary numba function. Compiled code sees its `callee` instead."""

    def __init__(self, function: Callable[..., Any], variables: Any, options: Any) -> None:
        super().__init__(function, variables, options)
        self.callee = _Callee(function, variables, options, CalleeCompiler)

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self.callee)
