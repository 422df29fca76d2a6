"""Everything that a user's function depends on. Its version and its machine code rest on this."""

import dis
import re
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from enum import EnumType
from itertools import pairwise
from os.path import isdir
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, Literal, NamedTuple

from numba.extending import is_jitted

from acga.plugins.code import Describer, is_file, is_own, is_uncompiled, names_in, wrapped_by

Definition = FunctionType | type | ModuleType
Kind = Literal["global", "default", "keyword-only", "closure", "attribute", "state"]

RESULT_OPTIONS = "fastmath", "error_model"  # the options of numba that can change a result

_FILE_NAME = re.compile(r".{0,1000}([/\\][^/\\\n]+|\.\w{1,12})")
# Names and modes by which code writes files.
_WRITING = re.compile(
    r"write\w*|save(txt|z\w*|fig)?|dump|to_(csv|json|parquet|pickle|excel)|tofile|touch|unlink"
    r"|FileHandler|basicConfig"
)
_WRITING_MODE = re.compile(r"[wax][bt+]{0,2}")


class Binding(NamedTuple):
    """A name through which the user's code reaches a value."""

    holder: Any  # the module, function, class or object that has the name
    kind: Kind
    name: str
    value: Any
    description: str
    has_definitions: bool  # whether the value is, or holds, code of the user's

    def __str__(self) -> str:
        return f"{self.name}={self.description}"


class Dependencies(Describer):
    """Follows a value through helpers, closures, defaults, globals, classes and modules.

    Attributes:
        root: The description of the value itself.
        bindings: Each name on the way with its value, in an order that is the same everywhere.
        functions: The user's functions on the way.
        declared_types: The signatures and types of locals that numba functions declare.
        options: The `RESULT_OPTIONS` that they set.
    """

    def __init__(self, root: Any) -> None:
        super().__init__()
        self.bindings: list[Binding] = []
        self.functions: list[FunctionType] = []
        self.declared_types: list[str] = []
        self.options: list[str] = []
        self._may_open_files = is_uncompiled(root)
        self._texts: dict[str, None] = {}  # that may name a file which the code reads
        self._may_name_input = True
        self._outputs: set[str] = set()  # the names and texts that code opens for writing
        self._names: set[str] = set()  # in all code so far, which may be those of attributes
        self._namespaces: list[type | ModuleType] = []
        self._waiting: deque[tuple[Any, Kind, str, Any, bool]] = deque()
        self._seen: set[tuple[int, Kind, str]] = set()
        self._n_functions = 0
        self.root = self(root)
        while self._waiting or self._find_attributes():
            self._bind(*self._waiting.popleft())

    def named_files(self, *folders: Path) -> list[Path]:
        """The files that a `Path` or a text names, in the working folder or in one of `folders`.

        Compiled code opens none. A log or a scratch file would make every run a new version, so
        a function that writes files counts only with the defaults that it does not open to write.
        """
        if not self._may_open_files:
            return []
        paths = [Path(one) for one in self.files]
        places = [Path(), *folders, *filter(isdir, paths)]
        ignored = {*self._outputs, sys.executable}
        texts = [text for text in self._texts if text not in ignored]
        named = (place / text for text in texts for place in places)
        # Files of the system that change as they are read, as in /proc, have no size.
        paths += [one for one in named if is_file(one) and one.stat().st_size]
        return list(dict.fromkeys(one.resolve() for one in paths if is_file(one)))

    def __call__(self, value: Any) -> str:
        if isinstance(value, str):
            if self._may_name_input and _FILE_NAME.fullmatch(value):
                self._texts[value] = None
        elif is_jitted(value):
            self._note_decorator(value)
        return super().__call__(value)

    def definition(self, value: Definition) -> str:
        if isinstance(value, FunctionType):
            self._follow(value)
            code = value.__code__
            return f"{Path(code.co_filename).name}:{code.co_firstlineno}:{code.co_qualname}"
        if value not in self._namespaces:
            self._namespaces.append(value)
        if isinstance(value, ModuleType):
            return value.__name__.partition(".")[2]  # the first part stands for the file's place
        return value.__qualname__ + self(value.__bases__)

    def _described(self, value: Any) -> str:
        if isinstance(value, FunctionType):
            self._n_functions += is_own(value)
        elif not isinstance(value, Definition) and is_own(type(value)) and wrapped_by(value):
            for name, one in getattr(value, "__dict__", {}).items():  # as a decorator class has
                if not name.startswith("__") and name != "func" and not _is_blank(one):
                    self._expect(value, "state", name, one)
        return super()._described(value)

    def _expect(self, holder: Any, kind: Kind, name: str, value: Any, reads: bool = True) -> None:
        if (id(holder), kind, name) not in self._seen:
            self._seen.add((id(holder), kind, name))
            self._waiting.append((holder, kind, name, value, reads))

    def _bind(self, holder: Any, kind: Kind, name: str, value: Any, reads: bool) -> None:
        self._may_name_input, before = reads, self._n_functions
        if isinstance(value, str) and name in self._outputs:
            self._outputs.add(value)
        elif isinstance(value, str) and kind in ("default", "keyword-only"):
            self._texts[value] = None  # as a parameter's value counts, whatever it looks like
        description = self(value)
        has_definitions = self._n_functions > before or isinstance(value, type | ModuleType)
        self.bindings.append(Binding(holder, kind, name, value, description, has_definitions))

    def _follow(self, function: FunctionType) -> None:
        self.functions.append(function)
        code, namespace = function.__code__, function.__globals__
        names = names_in(code)
        texts = [one for one in _constants_in(code) if isinstance(one, str)]
        opens_to_write = "open" in names and any(map(_WRITING_MODE.fullmatch, texts))
        if opens_to_write:
            self._outputs.update(_opened_for_writing(code))
        reads = not (opens_to_write or any(map(_WRITING.fullmatch, names)))
        self._names |= names.union(texts)  # getattr takes a text
        if reads:
            self._texts |= dict.fromkeys(filter(_FILE_NAME.fullmatch, texts))

        arguments = reversed(code.co_varnames[: code.co_argcount])
        for name, value in zip(arguments, reversed(function.__defaults__ or ()), strict=False):
            self._expect(function, "default", name, value)
        for name, value in (function.__kwdefaults__ or {}).items():
            self._expect(function, "keyword-only", name, value)
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # a cell that is still empty
                self._expect(function, "closure", name, cell.cell_contents, reads)
        for name, value in vars(function).items():
            if name != "is_uncompiled" and not name.startswith("__"):
                self._expect(function, "attribute", name, value)
        module = sys.modules.get(namespace.get("__name__", ""))
        if module is None or is_own(module):  # a library's decorator takes on the user's names
            for name in sorted(globals_in(code) & namespace.keys()):
                if not name.startswith("__"):
                    self._expect(module, "global", name, namespace[name], reads)

    def _find_attributes(self) -> bool:
        """Expect the members of classes and modules that any code so far could use."""
        for holder in self._namespaces:
            members = dict(vars(holder))
            if isinstance(holder, EnumType):
                members |= {name: getattr(holder, name).value for name in holder.__members__}
            members |= members.get("_field_defaults", {})  # of a named tuple
            for name, value in members.items():
                is_used = name in self._names and not name.startswith("__")
                if isinstance(holder, ModuleType):
                    if is_used:
                        self._expect(holder, "global", name, value)
                elif is_used or not name.startswith("_") or isinstance(value, FunctionType):
                    self._expect(holder, "attribute", name, value)
        return bool(self._waiting)

    def _note_decorator(self, dispatcher: Any) -> None:
        if not is_own(dispatcher.py_func):
            return
        name, options = dispatcher.__name__, dispatcher.targetoptions
        types = [*signatures_of(dispatcher), *sorted(dispatcher.locals.items())]
        self.declared_types += [f"{name}: {one}" for one in types]
        self.options += [
            f"{name}: {option}={Describer()(options[option])}"
            for option in RESULT_OPTIONS
            if options.get(option)
        ]


def signatures_of(function: Any) -> list[Any]:
    """The signatures in a function's numba decorator, and not those that calls have added."""
    is_declared = is_jitted(function) and not function._can_compile  # noqa: SLF001
    return list(function.nopython_signatures) if is_declared else []


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, int | dict | list | set) and not value)


def _constants_in(code: CodeType) -> Iterator[object]:
    waiting = list(code.co_consts)
    for one in waiting:
        if isinstance(one, CodeType | tuple):
            waiting += one.co_consts if isinstance(one, CodeType) else one
        else:
            yield one


def _opened_for_writing(code: CodeType) -> Iterator[str]:
    """What stands before a mode, as `log` does in `open(log, "a")`."""
    for before, mode in pairwise(one.argval for one in dis.get_instructions(code)):
        if isinstance(before, str) and isinstance(mode, str) and _WRITING_MODE.fullmatch(mode):
            yield before


def globals_in(code: CodeType) -> set[str]:
    loads = ("LOAD_GLOBAL", "LOAD_NAME")
    names = {one.argval for one in dis.get_instructions(code) if one.opname in loads}
    return names.union(*(globals_in(one) for one in code.co_consts if isinstance(one, CodeType)))
