"""A hash of all that numba reads to compile a kernel. numba alone would miss edits to callees.

It describes the objects in memory and not their files, so it ignores comments and unused code, and
sees the value of a constant wherever that was worked out. If it meets something that it cannot
describe, it covers every source file of acga as well.
"""

# ruff: noqa: SLF001
# numba has no public way to see what a dispatcher, an intrinsic or an overload was made from.

import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from dis import opmap
from types import CodeType, EllipsisType, FunctionType, ModuleType, NoneType
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import builtin_registry
from numba.extending import intrinsic, is_jitted

from acga.kernels.cache import COMPILER_SOURCES, hash_of_sources
from acga.kernels.processor import Versions

# The name of the cache folder covers these two.
_COMPILER_MODULES = {f"acga.{file[:-3].replace('/', '.')}" for file in COMPILER_SOURCES}
_LIBRARIES = sys.stdlib_module_names | {"numpy", "numba", "llvmlite"}
_PLAIN = {NoneType, EllipsisType, bool, int, float, complex, str, bytes, range, slice}
_TUPLE_NAMES = "count", "index", "_asdict", "_field_defaults", "_fields", "_make", "_replace"
_Intrinsic = type(intrinsic(lambda _: None))


class Fingerprint:
    """Of some kernels, numba types or other values, and of everything that they lead to.

    Attributes:
        digest: The same in every process and every copy of the package.
        functions: The Python functions whose code it covers.
        unknown: What it could not describe.
    """

    def __init__(self, *values: Any) -> None:
        self.functions: list[FunctionType] = []
        self.unknown: list[Any] = []
        self._words: list[object] = []
        self._seen: dict[int, tuple[int, Any]] = {}  # holds each value, so that no id is reused
        self._modules: list[tuple[ModuleType, set[str]]] = []  # with the attributes added so far
        self._names: set[str] = set()
        self._overloads = _overloads()

        self._add(*values)
        self._add_module_attributes()
        if self.unknown:
            self._words.append(hash_of_sources("**/*.py"))
        self.digest = hashlib.sha256(repr(self._words).encode()).hexdigest()

    def _add(self, *values: Any) -> None:
        for value in values:
            if type(value) in _PLAIN:
                self._words.append(value)
            elif isinstance(value, tuple):
                self._words.append(("tuple", len(value)))
                self._add(*value, None if type(value) is tuple else type(value))
            elif id(value) in self._seen:
                self._words.append(("again", self._seen[id(value)][0]))
            else:
                # Whether equal constants are one object may differ between processes.
                if not isinstance(value, CodeType | frozenset | np.dtype | np.generic | types.Type):
                    self._seen[id(value)] = len(self._seen), value
                self._words.append((type(value).__name__,))
                self._add(self._parts(value))
                if id(value) in self._overloads:
                    self._add(tuple(self._overloads[id(value)]))

    def _parts(self, value: Any) -> Any:
        """Simpler values that together say all that matters about this one."""
        if is_jitted(value):
            declared = () if value._can_compile else tuple(map(str, value.nopython_signatures))
            function = self._function(value.py_func, is_compiled=True)
            return function, _options(value.targetoptions), _options(value.locals), declared
        if isinstance(value, CodeType):
            return self._code(value)
        if isinstance(value, types.Type):
            return _type_parts(value)
        if isinstance(value, _Intrinsic):
            return value._defn, _options(value._ctor_kwargs)
        if isinstance(value, Versions):
            return vars(value)
        if isinstance(value, ModuleType):
            if not _is_library(value.__name__) and self._may_follow(value, vars(value)):
                self._modules.append((value, set()))
            return value.__name__
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            content = hashlib.sha256(value.tobytes()).digest()
            return value.dtype, value.shape, value.strides, content
        if isinstance(value, np.dtype | ir.Type | ir.Constant):
            return str(value)
        if type(value) in (list, dict):
            return tuple(value.items() if isinstance(value, dict) else value)
        if type(value) in (set, frozenset) and {*map(type, value)} <= _PLAIN:
            return tuple(sorted(value, key=repr))

        name = _name(value)
        if _is_library(name[0]) and getattr(sys.modules.get(name[0]), name[1], None) is value:
            return name
        if isinstance(value, type) and name[0] in _COMPILER_MODULES:
            return name
        if isinstance(value, FunctionType):
            is_followed = self._may_follow(value, value.__globals__)
            return self._function(value, is_compiled=False) if is_followed else name
        # Compiled code cannot call the methods of these two kinds of class.
        if isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields"):
            return name, value._fields, getattr(value.__new__, "__defaults__", None)
        if isinstance(value, type) and issubclass(value, BaseException):
            return name, value.__bases__
        self.unknown.append(value)
        return name

    def _function(self, function: FunctionType, is_compiled: bool) -> tuple[Any, ...]:
        self.functions.append(function)
        namespace = function.__globals__
        names = sorted(namespace.keys() & _global_names(function.__code__))
        used = {name: namespace[name] for name in names}
        for name, cell in zip(
            function.__code__.co_freevars, function.__closure__ or (), strict=True
        ):
            with suppress(ValueError):  # an empty cell
                used[f"<{name}>"] = cell.cell_contents
        if not is_compiled:  # an intrinsic or an overload runs in Python, and so can call methods
            self.unknown += filter(_has_own_methods, used.values())
        # numba's index pickles the annotations, and could not be read if their classes had moved.
        annotations = repr(function.__annotations__) if _is_acga(namespace) else None
        place = namespace.get("__name__"), function.__qualname__
        defaults = function.__defaults__, function.__kwdefaults__
        return place, function.__code__, defaults, tuple(used.items()), annotations

    def _code(self, code: CodeType) -> tuple[Any, ...]:
        """All but its place in its file."""
        self._names.update(code.co_names, (one for one in code.co_consts if isinstance(one, str)))
        if {opmap["IMPORT_NAME"], opmap["LOAD_NAME"]} & {*code.co_code[::2]}:
            self.unknown.append(code)
        counts = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags
        names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
        return repr((counts, names)), code.co_code, code.co_exceptiontable, code.co_consts

    def _may_follow(self, value: Any, namespace: dict[str, Any]) -> bool:
        """Other installed packages may be large, and their state may differ in each process."""
        is_installed = "-packages" in str(namespace.get("__file__"))
        if is_installed and not _is_acga(namespace) and not _is_library(namespace.get("__name__")):
            self.unknown.append(value)
            return False
        return True

    def _add_module_attributes(self) -> None:
        """A module may be passed on, so any name in any of the code may be its attribute."""
        is_complete = False
        while not is_complete:
            is_complete = True
            for module, added in self._modules:
                for name in sorted((self._names & vars(module).keys()) - added):
                    added.add(name)
                    self._add(module.__name__, name, vars(module)[name])
                    is_complete = False


def _overloads() -> dict[int, list[Any]]:
    """By the id of a function, the implementations that were added to numba's own."""
    found: dict[int, list[Any]] = {}
    for function, kind in builtin_registry.globals:
        for template in getattr(kind, "templates", ()):
            if (chooser := getattr(template, "_overload_func", None)) and not (
                _is_library(chooser.__module__) and _is_library(_name(function)[0] or "builtins")
            ):
                found.setdefault(id(function), []).append(
                    (chooser, _options(template._jit_options))
                )
    return found


def _global_names(code: CodeType) -> Iterator[str]:
    """Those that it and its inner functions load. `dis` would take twenty times as long."""
    if len(code.co_names) > 127:  # an argument may then need more than one byte
        yield from code.co_names
    else:
        load, instructions = opmap["LOAD_GLOBAL"], code.co_code
        operations, at = instructions[::2], -1
        while (at := operations.find(load, at + 1)) >= 0:
            yield code.co_names[instructions[2 * at + 1] >> 1]
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _global_names(constant)


def _type_parts(kind: Any) -> Any:
    if isinstance(kind, types.Dispatcher):
        return str(kind.dispatcher._uuid), kind.dispatcher  # numba's index holds this id
    if isinstance(kind, types.BaseTuple):
        return getattr(kind, "instance_class", None), *kind
    if isinstance(kind, types.ExternalFunction):
        return kind.symbol, str(kind.sig)
    return str(kind), None if _is_library(type(kind).__module__) else type(kind)


def _options(options: dict[str, Any]) -> tuple[Any, ...]:
    """The name of the cache folder covers the compiler's classes."""
    return tuple(sorted(item for item in options.items() if item[0] != "pipeline_class"))


def _name(value: Any) -> tuple[str, str]:
    module = "numpy" if isinstance(value, np.ufunc) else getattr(value, "__module__", None)
    if module is None:  # a method of a library's object, such as `numpy.random.rand`
        module = type(getattr(value, "__self__", value)).__module__
    return str(module), str(getattr(value, "__name__", ""))


def _has_own_methods(value: Any) -> bool:
    """Whether it is a named tuple, or the class of one, that is more than its fields."""
    kind = value if isinstance(value, type) else type(value)
    return hasattr(kind, "_fields") and any(
        not name.startswith("__") and name not in (*kind._fields, *_TUPLE_NAMES)
        for name in dir(kind)
    )


def _is_library(module: object) -> bool:
    return str(module).partition(".")[0] in _LIBRARIES


def _is_acga(namespace: dict[str, Any]) -> bool:
    return str(namespace.get("__name__")).startswith("acga.")
