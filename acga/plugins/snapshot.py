"""A function that the user passed as an object, as from a notebook, with all that it uses."""

import dis
import linecache
import sys
from contextlib import ExitStack, suppress
from copy import copy
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, Self

import cloudpickle

from acga.errors import AcgaError
from acga.plugins.code import (
    SCRIPT_PREFIX,
    Describer,
    UserCode,
    file_hash,
    is_own,
    is_own_file,
    names_in,
    plain_function,
    short_hash,
)
from acga.plugins.dependencies import Binding, Dependencies

# What a class holds for Python's own use. Some of it varies between processes.
_BOOKKEEPING = (
    "__dict__",
    "__weakref__",
    "__doc__",
    "__module__",
    "__firstlineno__",
    "__slotnames__",
    "_abc_impl",
)


class Snapshot(UserCode):
    """In the process that made it, the function itself runs. Workers get a copy."""

    def __init__(self, function: Any) -> None:
        if not isinstance(plain_function(function), FunctionType):
            kind = type(function).__name__
            raise AcgaError(f"Expected a function, not a {kind}. Call it from a function of yours.")
        self.path: str = function.__name__
        describe, found = _CodeDescriber(), Dependencies(function)
        self._digest = short_hash(_description(function, describe, found))
        self._files = found.named_files()
        places = (one.__code__.co_filename for one in found.functions)
        self._texts = {one: "".join(linecache.getlines(one)) for one in places if is_own_file(one)}
        self._imports = {name for name in describe.modules if not _is_own_module(name)}
        self._pickled = pickled_by_value(function, self.path)
        self._function, self.is_callers = function, True

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_function": None, "is_callers": False}

    def without_texts(self) -> Self:
        other = copy(self)
        other._texts = {}  # noqa: SLF001
        return other

    @property
    def digest(self) -> str:
        return self._digest

    @property
    def functions(self) -> dict[str, Any]:
        if self._function is None:
            if self.digest not in _unpickled:
                with self.blamed():
                    _unpickled[self.digest] = cloudpickle.loads(self._pickled)
            self._function = _unpickled[self.digest]
        return {self.path: self._function}

    @property
    def texts(self) -> dict[str, str]:
        return {place: text for place, text in self._texts.items() if text}

    @property
    def data_files(self) -> list[Path]:
        return self._files

    @property
    def imports(self) -> set[str]:
        return self._imports

    def label(self, name: str, role: str) -> str:
        return name

    def place(self, file: str, line: int) -> str | None:
        return f"{file}, line {line}" if is_own_file(file) else None


_unpickled: dict[str, Any] = {}  # by digest, as a worker gets the same snapshot with every batch


def pickled_by_value(value: object, what: str) -> bytes:
    """A pickle that holds the user's own functions and classes, not just their names."""
    describe = _CodeDescriber()
    describe(value)
    own = {
        name
        for name in describe.modules
        if _is_own_module(name) and not name.startswith(SCRIPT_PREFIX)
    }
    with ExitStack() as registered:
        for name in own - {"__main__"} - cloudpickle.list_registry_pickle_by_value():
            if module := sys.modules.get(name):
                cloudpickle.register_pickle_by_value(module)
                registered.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps(value))
        except Exception as error:
            raise AcgaError(f"{what} cannot be sent to a worker: {error}.") from None


def described(value: object) -> str:
    """Text that changes with the value, and with the user's code that it refers to."""
    return _description(value, _CodeDescriber(), Dependencies(value))


def _description(value: object, describe: "_CodeDescriber", found: Dependencies) -> str:
    """Released ids rest on `describe` alone, so the rest adds only what that leaves out."""
    text = describe(value) + "".join(map(file_hash, describe.files))
    known = {Path(file).resolve() for file in describe.files}
    files = (file_hash(file) for file in found.named_files() if file not in known)
    held = (str(one) for one in found.bindings if one.kind == "state" or _is_made_by_script(one))
    return "".join([text, *found.declared_types, *found.options, *held, *files])


def _is_made_by_script(binding: Binding) -> bool:
    """Whether a function that a user's file made as it ran holds it, as one in `data` may."""
    function = binding.holder
    return (
        isinstance(function, FunctionType)
        and (function.__module__ or "").startswith(SCRIPT_PREFIX)
        and "<locals>" in function.__qualname__
        and is_own_file(function.__code__.co_filename)
        and not function.__name__.startswith("__")
    )


class _CodeDescriber(Describer):
    """Describes the user's definitions by their bytecode and values, since they have no file."""

    def __init__(self) -> None:
        super().__init__()
        self._used: set[str] = set()  # the names in all code so far, which may be a module's

    def definition(self, value: FunctionType | type | ModuleType) -> str:
        module = value.__name__ if isinstance(value, ModuleType) else value.__module__
        if (module or "").startswith(SCRIPT_PREFIX):  # its file's digest covers it
            return getattr(value, "__qualname__", "")
        if isinstance(value, ModuleType):
            return self(
                {
                    name: one
                    for name, one in sorted(vars(value).items())
                    if name in self._used and name != "__builtins__"
                }
            )
        if isinstance(value, type):
            members = {name: one for name, one in vars(value).items() if name not in _BOOKKEEPING}
            return self([value.__name__, value.__bases__, members])
        names = names_in(value.__code__)
        self._used |= names
        cells = []
        for cell in value.__closure__ or ():
            with suppress(ValueError):  # a cell that is still empty
                cells.append(cell.cell_contents)
        used = {name: value.__globals__[name] for name in sorted(names & value.__globals__.keys())}
        held = value.__defaults__, value.__kwdefaults__, vars(value), cells, used
        return self._code(value.__code__) + self(held)

    def _code(self, code: CodeType) -> str:
        for instruction in dis.get_instructions(code):
            if instruction.opname == "IMPORT_NAME":
                self._note_import(instruction.argval, code)
        constants = [
            self._code(one) if isinstance(one, CodeType) else self(one) for one in code.co_consts
        ]
        arguments = code.co_varnames, code.co_argcount, code.co_kwonlyargcount
        return repr([code.co_code, code.co_exceptiontable, code.co_names, arguments, constants])

    def _note_import(self, name: str, code: CodeType) -> None:
        if _is_own_module(name.partition(".")[0]):
            raise AcgaError(
                f"{code.co_name} imports your module {name} as it runs, which would hide edits to "
                "that module. Import it outside the function."
            )
        self.modules.add(name)


def _is_own_module(name: str) -> bool:
    if name in sys.modules:
        return is_own(sys.modules[name])
    with suppress(ImportError, ValueError):
        return bool((spec := find_spec(name)) and spec.has_location and is_own_file(spec.origin))
    return False
