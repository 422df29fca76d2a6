"""Compiles a user's function, together with every function of the user's that it calls."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from types import CellType, FunctionType, ModuleType
from typing import Any, Literal

import numpy as np
from numba import types
from numba.core.errors import TypingError

from acga.kernels import rng, sequences
from acga.kernels.jit import allocating
from acga.plugins.code import is_own, is_uncompiled, names_in, plain_function
from acga.plugins.dependencies import RESULT_OPTIONS, signatures_of

# Checked code raises where fast code would crash. Python code also leaves a traceback.
Form = Literal["fast", "checked", "python"]

_OPTIONS: dict[str, dict[str, Any]] = {
    "fast": {"forceinline": True},
    "checked": {"boundscheck": True, "error_model": "python"},
}
_INDEXING = sequences.swap, sequences.move, sequences.reverse  # they take the user's positions


class Compiler:
    """Copies functions, and gives each copy globals that hold copies of the functions it calls.

    numba tells functions apart by name, also on disk, so `tag` must identify all their code.
    """

    def __init__(self, form: Form, tag: str) -> None:
        self._form, self._tag = form, tag
        self._copies: dict[int, Any] = {}
        self._used: set[str] = set()

    def __call__(self, value: Any) -> Any:
        if callable(value):
            value = next((one for one in _INDEXING if value is _checked.get(one)), value)
        if id(value) in self._copies:
            return self._copies[id(value)]
        if isinstance(value, ModuleType) and is_own(value):
            return self._module(value, ())
        function = plain_function(value)
        if not isinstance(function, FunctionType) or is_uncompiled(value):
            return value
        if is_own(function) or (self._form != "fast" and value in _INDEXING):
            return self._function(value, function)
        return value

    def with_keywords(
        self,
        function: Any,
        arguments: Sequence[str],
        variable: Sequence[str],
        fixed: Mapping[str, Any],
    ) -> Any:
        """A function that takes `arguments` and then `variable`, and compiles `fixed` in."""
        positional = [f"_acga_{name}" for name in arguments]
        passed = [*positional, *(f"{name}={name}" for name in (*variable, *fixed))]
        namespace = {name: self(value) for name, value in fixed.items()}
        namespace |= {"__name__": __name__, "_acga_function": function}
        text = f"lambda {', '.join([*positional, *variable])}: _acga_function({', '.join(passed)})"
        return self._compiled(eval(text, namespace), "with_keywords")

    def _function(self, original: Any, function: FunctionType) -> Any:
        cells = tuple(CellType() for _ in function.__closure__ or ())
        namespace: dict[str, Any] = {"__name__": __name__}
        # numba mixes up keyword-only arguments, so they become ordinary ones.
        code, keyword_only = function.__code__, (function.__kwdefaults__ or {}).values()
        code = code.replace(
            co_argcount=code.co_argcount + code.co_kwonlyargcount, co_kwonlyargcount=0
        )
        defaults = *(function.__defaults__ or ()), *keyword_only
        copy = FunctionType(code, namespace, None, defaults or None, cells)
        # Noted before its globals are filled in, since it may call itself.
        result = self._copies[id(original)] = self._compiled(copy, function.__name__, original)

        names = names_in(function.__code__)
        self._used |= names
        for name in sorted(names & function.__globals__.keys() - {"__name__"}):
            namespace[name] = self(function.__globals__[name])
        for cell, filled in zip(cells, function.__closure__ or (), strict=True):
            with suppress(ValueError):
                cell.cell_contents = self(filled.cell_contents)
        return result

    def _module(self, module: ModuleType, outer: tuple[ModuleType, ...]) -> ModuleType:
        # numba's cache pickles it, and under its real name that would mean importing it.
        copy = ModuleType(f"{module.__name__}_{self._tag}")
        for name in sorted(self._used & vars(module).keys()):
            value = vars(module)[name]
            if not (isinstance(value, ModuleType) and is_own(value)):
                setattr(copy, name, self(value))
            elif value not in outer:
                setattr(copy, name, self._module(value, (*outer, module)))
        return copy

    def _compiled(self, function: FunctionType, name: str, original: Any = None) -> Any:
        function.__qualname__ = f"{name.strip('<>')}_{len(self._copies)}_{self._form}_{self._tag}"
        if self._form == "python":
            return function
        options = _OPTIONS[self._form] | {"fastmath": False}
        if original is not None and is_own(plain_function(original)):
            given = getattr(original, "targetoptions", {})
            options |= {key: given[key] for key in RESULT_OPTIONS if key in given}
            options["locals"] = dict(original.locals) if given else {}
        compiled: Any = allocating(function, **options)
        if signatures := signatures_of(original):
            compiled.compile = partial(_compile_as_declared, compiled.compile, original, signatures)
        return compiled


def _compile_as_declared(
    compile: Callable[[Any], Any], original: Any, signatures: Sequence[Any], given: tuple[Any, ...]
) -> Any:
    """Convert numbers as the best of a function's signatures says, and take arrays as they come.

    So a helper that was written for sequences of `int64` also takes those of a search.
    """

    def adapted(signature: Any) -> Any:
        pairs = zip(signature.args, given, strict=True)
        arguments = [one if _is_number(one) and _is_number(real) else real for one, real in pairs]
        return signature.replace(args=tuple(arguments))

    choose = partial(original.typingctx.resolve_overload, original, args=given, kws={})
    exact = choose(cases=signatures)
    best = adapted(exact) if exact else choose(cases=list(map(adapted, signatures)))
    if best is None:
        raise TypingError(f"no signature of {original.__name__} takes {given}")
    is_inferred = not exact and isinstance(best.return_type, types.Array)
    return compile(best.args if is_inferred else best)


def _is_number(numba_type: Any) -> bool:
    return isinstance(numba_type, types.Number | types.Boolean)


_checked: dict[Any, Any] = {}
_checked |= {one: Compiler("checked", "toolkit")(one) for one in _INDEXING}
# The toolkit's versions, which Python can call safely. Fast code gets the unchecked ones.
swap, move, reverse = _checked.values()


@cache
def warm_up_toolkit() -> None:
    """Compile the toolkit for calls from Python, so that no clock counts that."""
    sequence: Any = np.arange(2)
    generator = rng.make_rng(0)
    for step in (swap, move, reverse):
        step(sequence, 0, 1)
    rng.two_positions(generator, 2 + rng.below(generator, 1) + int(rng.uniform(generator)))
    rng.shuffle(generator, sequence)
