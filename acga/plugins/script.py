"""A user's Python file. It carries its text, as workers share no file system."""

import hashlib
import os
import re
import sys
import tempfile
import tokenize
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from numbers import Number
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import numpy as np

from acga.errors import AcgaError
from acga.kernels.jit import kernel_dir
from acga.paths import expanded

_MAX_BYTES = 2**20


@dataclass(frozen=True)
class Script:
    """Two are equal when they compile to the same code, wherever they came from."""

    path: str = field(compare=False)
    text: str = field(repr=False)
    constants: str = ""  # a hash of the global values that its functions would be compiled with

    @property
    def digest(self) -> str:
        return _hash(self.text + self.constants)

    @property
    def module(self) -> ModuleType:
        with self.blamed():
            module = _executed(self.path, self.text)
        sys.modules[module.__name__] = module  # where pickle looks for its named tuples
        return module

    @property
    def functions(self) -> dict[str, FunctionType]:
        """Those that it defines, without any numba decorator."""
        module = self.module
        plain = {name: getattr(value, "py_func", value) for name, value in vars(module).items()}
        return {
            name: function
            for name, function in plain.items()
            if isinstance(function, FunctionType) and function.__module__ == module.__name__
        }

    def hash_constants(self) -> str:
        """The text does not settle them: they may be read from a file, or drawn at random."""
        compiled = [one for name, one in self.functions.items() if name != "instances"]
        used = {name for function in compiled for name in _names_in(function.__code__)}
        values = [value for name, value in vars(self.module).items() if name in used]
        values += [value for function in compiled for value in function.__defaults__ or ()]
        return _hash(" ".join(map(content, values)))

    def fault(self, line: int | None, message: str) -> AcgaError:
        return AcgaError(f"{self.path}{f', line {line}' if line else ''}: {message}")

    def line_of(self, error: BaseException) -> int | None:
        """The innermost line of this file in a traceback, or in one of numba's messages."""
        copy = f"{_hash(self.text)}.py"
        if isinstance(error, SyntaxError) and (error.filename or "").endswith(copy):
            return error.lineno
        if quoted := re.search(rf'{copy}(?:", line | \()(\d+)', str(error)):
            return int(quoted[1])
        frames = traceback.extract_tb(error.__traceback__)
        return next((one.lineno for one in frames[::-1] if one.filename.endswith(copy)), None)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Whatever the file's Python code raises becomes one line that says where."""
        try:
            yield
        except (Exception, SystemExit) as error:
            reason = error.msg if isinstance(error, SyntaxError) else error
            kind = "" if isinstance(error, AcgaError) else f"{type(error).__name__}: "
            raise self.fault(self.line_of(error), f"{kind}{reason}") from None


def read_script(path: str | os.PathLike[str]) -> Script:
    file = expanded(path)
    try:
        if not file.is_file():
            raise AcgaError(f"There is no file {file}.")
        if file.stat().st_size > _MAX_BYTES:
            raise AcgaError(f"{file} is over 1 MB. Let instances() read its data from a file.")
        with tokenize.open(file) as stream:
            text = stream.read()
    except OSError as error:
        raise AcgaError(f"Cannot read {file}: {error.strerror}.") from None
    except (SyntaxError, UnicodeError):
        raise AcgaError(f"{file} is not Python source in UTF-8.") from None
    place = str(file.absolute())
    return Script(place, text, Script(place, text).hash_constants())


def content(value: object) -> str:
    """Tells apart numbers, arrays and tuples of them, alike in every process."""
    if isinstance(value, tuple):
        return f"({','.join(map(content, value))})"
    if isinstance(value, np.ndarray):
        return f"{value.shape}{value.dtype.str}{hashlib.sha256(value.tobytes()).hexdigest()}"
    return str(value) if isinstance(value, Number | np.generic | str) else ""


def _names_in(code: CodeType) -> set[str]:
    """An inner function or a comprehension has code of its own."""
    inner = (_names_in(one) for one in code.co_consts if isinstance(one, CodeType))
    return set(code.co_names).union(*inner)


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


@cache
def _executed(path: str, text: str) -> ModuleType:
    # numba wants a real file behind a function that is marked cache=True.
    copy = kernel_dir() / f"{_hash(text)}.py"
    if not copy.exists():
        with tempfile.NamedTemporaryFile(dir=copy.parent, delete=False) as draft:
            draft.write(text.encode())
        Path(draft.name).replace(copy)
    module = ModuleType(f"acga_script_{copy.stem}")
    module.__file__ = path
    sys.modules[module.__name__] = module
    exec(compile(text, copy, "exec"), vars(module))
    return module
