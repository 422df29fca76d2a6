"""Kernels that other kernels call are compiled once, as a part of their caller.

numba optimises every function together with all that it calls, and turns each into machine code.
A search is about eight calls deep, so most of that work would be done eight times and used once.
numba has no setting against this, so the classes here extend internals of its compiler. If those
have changed, kernels are compiled in the plain way, which takes longer and gives the same results.
"""

import logging
from collections.abc import Callable
from typing import Any

import numba
from numba import types

_is_supported: bool | None = None  # unknown until the first callee is compiled


def _fall_back(error: Exception) -> None:
    global _is_supported
    _is_supported = False
    cause = f"{type(error).__name__}: {error}".splitlines()[0]
    logging.getLogger("acga").warning(
        f"acga's faster compiling does not work with numba {numba.__version__} ({cause}). "
        "Results are the same without it, but compiling takes longer."
    )


try:
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler
    from numba.core.registry import CPUDispatcher
except ImportError as error:
    _fall_back(error)
    JITCodeLibrary = Compiler = CPUDispatcher = object  # the classes below then go unused


class _UnoptimisedLibrary(JITCodeLibrary):
    """A function's code, which waits for a caller to link it in."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _CalleeCompiler(Compiler):
    """What it compiles has no machine code of its own, so Python must never call it."""

    def compile_extra(self, *arguments: Any, **keywords: Any) -> Any:
        if not _passes_trial():
            return super().compile_extra(*arguments, **keywords)
        state, (function,) = self.state, arguments
        state.flags.no_compile = state.flags.no_cpython_wrapper = True
        state.library = _UnoptimisedLibrary(state.targetctx.codegen(), function.__qualname__)
        result = super().compile_extra(function, **keywords)
        # numba finds compiled code by its built-in function. Any new one serves as that key.
        key = [None].clear
        state.targetctx.insert_user_function(key, result.fndesc, [result.library])
        return result._replace(entry_point=key)


class _Callee(CPUDispatcher):
    def get_call_template(self, *arguments: Any, **keywords: Any) -> Any:
        """numba would compile another copy for each constant that a caller passes."""
        if _passes_trial():
            arguments = tuple(map(types.unliteral, arguments[0])), *arguments[1:]
        return super().get_call_template(*arguments, **keywords)


class _Kernel(CPUDispatcher):
    """To Python it is an ordinary numba function. Compiled code sees its `callee` instead."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        options = options | {"nopython": True}
        super().__init__(function, locals={}, targetoptions=options)
        self.callee = _Callee(
            function, locals={}, targetoptions=options, pipeline_class=_CalleeCompiler
        )
        self._callee_type = types.Dispatcher(self.callee)

    @property
    def _numba_type_(self) -> Any:
        return self._callee_type


def _passes_trial() -> bool:
    """Try the classes on two tiny kernels, before a real one depends on them.

    Only a process that compiles gets here, and it holds numba's compiler lock.
    """
    global _is_supported
    if _is_supported is None:
        _is_supported = True  # so that the trial itself uses the classes
        try:
            double = _Kernel(lambda number: 2 * number, {})
            if _Kernel(lambda number: double(number) + double(1), {})(3) != 8:
                raise ArithmeticError("a trial gave a wrong result")
        except Exception as error:
            _fall_back(error)
    return _is_supported


def make_dispatcher(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Like `numba.njit`, for a function that both Python and kernels may call."""
    if _is_supported is not False:
        try:
            return _Kernel(function, options)
        except Exception as error:
            _fall_back(error)
    return numba.njit(**options)(function)


def callee_options() -> dict[str, Any]:
    """numba's options for a function that only kernels call."""
    return {} if _is_supported is False else {"pipeline_class": _CalleeCompiler}
