"""What the user's files and live functions share: blame for errors, and a hash of their values."""

import copyreg
import hashlib
import os
import re
import sys
import sysconfig
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib import metadata
from numbers import Number
from pathlib import Path, PurePath
from types import CodeType, FunctionType, ModuleType
from typing import Any, Self, TypeVar

import numpy as np
from numba.core.errors import NumbaError
from numba.extending import is_jitted

from acga.errors import AcgaError

Function = TypeVar("Function", bound=Callable[..., Any])

SCRIPT_PREFIX = "acga_script_"  # begins the name of every module that a user's file becomes
_NOT_THE_USERS = Path(sysconfig.get_path("stdlib")).resolve(), Path(__file__).resolve().parents[1]
# Ids hold the module of each class in a user's data, such as `instance.data`. These have moved.
_MODULE_IN_IDS = {
    "acga.problems.shop.kernels": "acga.problems.parallel_machines.model",
    "acga.problems.flow_shop.kernels": "acga.problems.flow_shop.model",
}
# What users' code can read of a built-in instance. The digest stands for its costs.
_PUBLIC_IN_INSTANCES = (
    *("digest", "name", "job_names", "processing_times", "release_dates", "due_dates"),
    *("earliness_weights", "tardiness_weights"),
)


def uncompiled(function: Function) -> Function:
    """Run this algorithm, cost, seeding or operator as ordinary Python, without numba.

    It may then call any library. It gets the same arguments, with sequences as arrays of `int64`.
    An algorithm can also read `run.instance`, `run.evaluations_left` and `run.seconds_left`.

    >>> @uncompiled
    ... def cost(orders, sequence):
    ...     return orders.iloc[sequence]["hours"].cumsum().sum()
    """
    function.is_uncompiled = True  # type: ignore[attr-defined]
    return function


def is_uncompiled(function: object) -> bool:
    return getattr(function, "is_uncompiled", None) is True


class UserCodeError(AcgaError):
    """An error whose message already names its place in the user's code."""


class UserCode(ABC):
    """Functions of the user's, in a form that can be sent to a worker."""

    path: str  # what messages call it
    is_callers = False  # whether its functions are the very objects that the caller passed

    def __eq__(self, other: object) -> bool:
        """Equal code is equal wherever it came from."""
        return isinstance(other, UserCode) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    @property
    @abstractmethod
    def digest(self) -> str:
        """A hash that changes with every edit to the code, and to the values that it uses."""

    def version_of(self, name: str) -> Self:
        """The same code, with a digest that covers all that this function depends on."""
        return self

    @property
    @abstractmethod
    def functions(self) -> Mapping[str, Any]: ...

    @property
    @abstractmethod
    def texts(self) -> Mapping[str, str]:
        """The source of this version as it was read, by the path of each file or cell."""

    @property
    @abstractmethod
    def data_files(self) -> list[Path]:
        """The other files whose content counts in this version."""

    @property
    @abstractmethod
    def imports(self) -> Iterable[str]:
        """The installed modules that it uses."""

    @abstractmethod
    def label(self, name: str, role: str) -> str:
        """What results call one of its functions."""

    @abstractmethod
    def place(self, file: str, line: int) -> str | None:
        """How to name a line of a traceback, or None if the line is not the user's."""

    def place_of(self, error: BaseException) -> str | None:
        """The innermost line of the user's in a traceback, or in one of numba's messages."""
        lines = [(one.filename, one.lineno) for one in traceback.extract_tb(error.__traceback__)][
            ::-1
        ]
        if isinstance(error, NumbaError):
            lines = re.findall(r'(?:File "|at )(\S+?)(?:", line | \()(\d+)', str(error))
        elif isinstance(error, SyntaxError):
            lines.insert(0, (error.filename or "", error.lineno))
        return next(filter(None, (self.place(file, int(line or 0)) for file, line in lines)), None)

    @property
    def packages(self) -> dict[str, str]:
        """The version of each installed package that it imports."""
        names = {name.partition(".")[0] for name in self.imports} - sys.stdlib_module_names
        return dict(pair for name in sorted(names - {"acga"}) for pair in _versions(name))

    def fault(self, place: str | None, message: str) -> AcgaError:
        return UserCodeError(f"{place or self.path}: {message}")

    def explained(self, error: BaseException) -> AcgaError:
        """One line that says what the user's code raised, and where."""
        if isinstance(error, UserCodeError):  # as when an algorithm calls a cost that fails
            return error
        reason = error.msg if isinstance(error, SyntaxError) else error
        kind = "" if isinstance(error, AcgaError) else f"{type(error).__name__}: "
        return self.fault(self.place_of(error), f"{kind}{reason}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            raise self.explained(error) from error


@cache
def _versions(module: str) -> list[tuple[str, str]]:
    try:
        return [(module, metadata.version(module))]
    except metadata.PackageNotFoundError:  # as sklearn comes from scikit-learn
        packages = metadata.packages_distributions().get(module, [])
        return [(package, metadata.version(package)) for package in packages]


@cache
def is_own_file(file: str | None) -> bool:
    """Whether a file is the user's own, and not part of Python, acga or an installed package."""
    if not file or file.startswith("<frozen"):
        return False
    folders = Path(file).resolve().parents
    if any(folder.name in ("site-packages", "dist-packages") for folder in folders):
        return False
    return not any(root in folders for root in _NOT_THE_USERS)


def is_own(value: object) -> bool:
    """Whether a function, class or module is the user's own."""
    if isinstance(value, ModuleType):
        return value.__name__.startswith(("__main__", SCRIPT_PREFIX)) or is_own_file(
            vars(value).get("__file__") or next(iter(vars(value).get("__path__", ())), None)
        )
    module = sys.modules.get(getattr(value, "__module__", None) or "")
    return module is None or is_own(module)


def plain_function(value: Any) -> Any:
    """A function without its numba decorator. Any other value is returned as it is."""
    return value.py_func if is_jitted(value) else value


def names_in(code: CodeType) -> set[str]:
    """The globals and attributes that code uses, its inner functions included."""
    inner = (names_in(one) for one in code.co_consts if isinstance(one, CodeType))
    return set(code.co_names).union(*inner)


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def is_file(path: str | PurePath) -> bool:
    """Also for a text that is too long to be a path, for which `Path.is_file` raises."""
    return os.path.isfile(path)  # noqa: PTH113


def file_hash(path: str | PurePath) -> str:
    """A hash of a file's content, or "" if there is no such file."""
    try:
        if not is_file(path):
            return ""
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return ""


def numeric_content(value: object) -> str:
    """Describes what numba can compile in: numbers, text, arrays and tuples of those."""
    if isinstance(value, tuple):
        return f"({','.join(map(numeric_content, value))})"
    if isinstance(value, np.ndarray):
        return f"{value.shape}{value.dtype.str}{hashlib.sha256(value.tobytes()).hexdigest()}"
    return str(value) if isinstance(value, Number | np.generic | str) else ""


class Describer:
    """Describes any value as text that is equal in every process. Pickles are not."""

    def __init__(self) -> None:
        self.files: list[str | PurePath] = []  # that the values name
        self.modules: set[str] = set()  # that their functions and classes come from
        self._definitions: dict[object, int] = {}  # numbered, so that each is described once
        self._open: list[object] = []  # the values being described, to recognise a cycle

    def __call__(self, value: Any) -> str:
        if value is None or isinstance(value, str | bytes | Number | np.generic):
            return repr(value)
        if any(value is outer for outer in self._open):
            return "cycle"
        self._open.append(value)
        try:
            return self._described(plain_function(value))
        finally:
            self._open.pop()

    def definition(self, value: FunctionType | type | ModuleType) -> str:
        """Describes a function, class or module of the user's. By default, its file counts."""
        module = value if isinstance(value, ModuleType) else sys.modules.get(value.__module__)
        if module and (file := vars(module).get("__file__")):
            self.files.append(file)
        return ""

    def _described(self, value: Any) -> str:
        if isinstance(value, FunctionType | type | ModuleType):
            module = value.__name__ if isinstance(value, ModuleType) else value.__module__ or ""
            self.modules.add(module)
            if not is_own(value):
                return f"{_MODULE_IN_IDS.get(module, module)}.{getattr(value, '__qualname__', '')}"
            if value in self._definitions and not isinstance(value, ModuleType):
                return f"#{self._definitions[value]}"
            self._definitions[value] = len(self._definitions)
            return self.definition(value)
        if isinstance(value, PurePath):
            self.files.append(value)
            return repr(str(value))
        if isinstance(value, np.ndarray):
            return self(value.tolist()) if value.dtype.hasobject else numeric_content(value)
        if isinstance(value, set | frozenset):
            return f"{{{','.join(sorted(map(self, value)))}}}"
        if type(value) in (list, tuple, dict):
            items = value.items() if isinstance(value, dict) else value
            return f"{type(value).__name__}({','.join(map(self, items))})"
        if (
            type(value).__module__.startswith("acga.problems.")
            and hasattr(value, "compiled_cost")
            and hasattr(value, "digest")
        ):
            # An instance's private fields change with use, and between releases.
            public = [getattr(value, name, None) for name in _PUBLIC_IN_INSTANCES]
            return type(value).__name__ + self(public)
        return self(type(value)) + self(_parts_of(value))


def wrapped_by(value: object) -> Any:
    """The function inside a decorator's object or a `partial`, or None."""
    return getattr(value, "__wrapped__", None) or getattr(value, "func", None)


def _parts_of(value: Any) -> object:
    """What an object is made of, as pickle sees it. None for such things as locks."""
    if isinstance(value, property):
        return value.fget
    if wrapped := wrapped_by(value):
        return wrapped, getattr(value, "args", None), getattr(value, "keywords", None)
    try:
        reducer = copyreg.dispatch_table.get(type(value))
        parts = reducer(value) if reducer else value.__reduce_ex__(4)
    except Exception:
        return None
    if isinstance(parts, str):
        return parts
    return [list(part) if isinstance(part, Iterator) else part for part in parts[1:]]
