"""A user's Python file. It carries its text and its modules', as workers share no file system."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from acga.paths import expanded
from acga.plugins.code import (
    Describer,
    UserCode,
    file_hash,
    is_uncompiled,
    names_in,
    numeric_content,
    plain_function,
    short_hash,
)
from acga.plugins.importer import MAIN, Importer, Source, read_text

_loaded: dict[str, tuple[str, ModuleType]] = {}  # by path: the digest and module of its last run
_already_read: ContextVar[dict[str, "Script"] | None] = ContextVar("already_read", default=None)


@dataclass(frozen=True, eq=False)
class Script(UserCode):
    path: str
    sources: tuple[Source, ...] = field(repr=False)  # the file itself comes first
    constants: str = ""  # a hash of the global values that its functions use
    files: str = ""  # a hash of the other files that those values name

    @cached_property
    def digest(self) -> str:
        texts = "".join(source.name + source.text for source in self.sources)
        return short_hash(texts + self.constants + self.files)

    @property
    def module(self) -> ModuleType:
        """Runs the file, unless this process has done so."""
        if _loaded.get(self.path, ("",))[0] != self.digest:
            here, module = _run(self)
            if here.constants != self.constants:
                raise self.fault(
                    None,
                    "its functions use a global whose value varies. Pass it in an instance's data.",
                )
            _loaded[self.path] = self.digest, module
        return _loaded[self.path][1]

    @property
    def functions(self) -> dict[str, Any]:
        """Those that it defines, or imports from the user's other modules."""
        module = self.module
        return {
            name: value
            for name, value in vars(module).items()
            if callable(value) and not isinstance(value, type)
            if (getattr(plain_function(value), "__module__", None) or "").partition(".")[0]
            == module.__name__
        }

    @property
    def imports(self) -> set[str]:
        names = {name.partition(".")[0] for one in self.sources for name in one.imported_names()}
        return names - {source.name for source in self.sources}

    def label(self, name: str, role: str) -> str:
        file = Path(self.path).name.encode(errors="replace").decode()
        return file if name == role else f"{file}:{name}"

    def place(self, file: str, line: int) -> str | None:
        paths = (source.path for source in self.sources if file.endswith(source.copy.name))
        return next((f"{path}, line {line}" for path in paths), None)


def read_script(path: str | os.PathLike[str]) -> Script:
    file = expanded(path)
    place, known = str(file.absolute()), _already_read.get()
    if known is not None and place in known:
        return known[place]
    script, module = _run(Script(place, (Source(MAIN, place, read_text(file)),)))
    _loaded[place] = script.digest, module
    if known is not None:
        known[place] = script
    return script


@contextmanager
def reading_files_once() -> Iterator[None]:
    """Within the block, which is one sweep, each file is run once and edits are not seen."""
    token = _already_read.set({} if (known := _already_read.get()) is None else known)
    try:
        yield
    finally:
        _already_read.reset(token)


def _run(script: Script) -> tuple[Script, ModuleType]:
    """Run a script, and return it with the modules and the constants that it turned out to have."""
    _loaded.pop(script.path, None)
    importer = Importer(script.sources)

    def as_found() -> Script:
        return replace(script, sources=tuple(sorted(importer.sources.values())))

    try:
        module = importer.run()
    except (Exception, SystemExit) as error:
        found = as_found().explained(error)
        raise type(found)(str(found).replace(f"{importer.package}.", "")) from error

    constants, describe = _compiled_constants(module), Describer()
    if len(importer.sources) > 1 or any(map(is_uncompiled, vars(module).values())):
        described = describe(list(_used_globals(importer)))
        constants += described.replace(str(Path(script.path).parent), "")  # so that it may move
    else:
        describe(
            [
                value
                for value in _used_globals(importer)
                if callable(value) or isinstance(value, ModuleType)
            ]
        )
    known = {source.path for source in importer.sources.values()}
    others = [file for file in describe.files if str(file) not in known]
    others += [str(spec.origin) for spec in importer.extensions.values()]
    files = "".join(map(file_hash, others))
    return replace(as_found(), constants=short_hash(constants), files=files), module


def _compiled_constants(module: ModuleType) -> str:
    """The text does not settle them, since they may be read from a file or drawn at random.

    This is all that the first release hashed, so a file without helpers keeps its version.
    """
    compiled = [
        function
        for name, value in vars(module).items()
        if isinstance(function := plain_function(value), FunctionType)
        if function.__module__ == module.__name__ and name != "instances"
    ]
    used = {name for function in compiled for name in names_in(function.__code__)}
    values = [value for name, value in vars(module).items() if name in used]
    values += [value for function in compiled for value in function.__defaults__ or ()]
    return " ".join(map(numeric_content, values))


def _used_globals(importer: Importer) -> Iterator[object]:
    """Every value that a function of any of the modules could read."""
    used = {
        name
        for source in importer.sources.values()
        for inner in source.compiled().co_consts
        if isinstance(inner, CodeType) and inner.co_name != "instances"
        for name in names_in(inner)
    }
    for module in importer.modules():
        for name, value in vars(module).items():
            if name in used and not name.startswith("__"):
                yield value
            if name != "instances" and _is_defined_in(importer, value := plain_function(value)):
                yield from _values_held_by(value)


def _is_defined_in(importer: Importer, value: object) -> bool:
    return isinstance(value, FunctionType | type) and value.__module__.startswith(importer.package)


def _values_held_by(definition: FunctionType | type) -> Iterator[object]:
    if isinstance(definition, type):
        yield [value for name, value in vars(definition).items() if not name.startswith("_")]
    else:
        yield definition.__defaults__, definition.__kwdefaults__
        yield [cell.cell_contents for cell in definition.__closure__ or ()]
