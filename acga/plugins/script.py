"""A user's Python file. It carries its text and its modules', as workers share no file system."""

import ast
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, Self

from acga.paths import expanded
from acga.plugins.code import UserCode, is_file, plain_function, short_hash
from acga.plugins.importer import MAIN, Importer, Source, read_text
from acga.plugins.versions import Part, Versions
from acga.surroundings import contained


class _Run(NamedTuple):
    asked: "Script"
    found: "Script"  # with the values that it had in this process
    module: ModuleType


_NOTHING = Part()
_last_runs: dict[str, _Run] = {}  # by path
_already_read: ContextVar[dict[str, "Script"] | None] = ContextVar("already_read", default=None)


@dataclass(frozen=True, eq=False)
class Script(UserCode):
    path: str
    sources: tuple[Source, ...] = field(repr=False)  # the file itself comes first
    common: Part = _NOTHING
    added: Mapping[str, Part] = field(default_factory=dict, repr=False)  # by function
    function: str = ""  # the one whose version this is

    def version_of(self, name: str) -> Self:
        return replace(self, function=name)

    @cached_property
    def digest(self) -> str:
        texts = "".join(source.name + source.text for source in self.sources)
        return short_hash(texts + "".join(part.values + part.contents for part in self.parts))

    @property
    def parts(self) -> tuple[Part, Part]:
        return self.common, self.added.get(self.function, _NOTHING)

    @property
    def module(self) -> ModuleType:
        """Runs the file, unless this process has done so."""
        run = _last_runs.get(self.path)
        if run is None or run.asked.version_of(self.function) != self:
            run = _last_runs[self.path] = _Run(self, *_run(self))
        here = run.found.version_of(self.function)
        if [part.values for part in here.parts] != [part.values for part in self.parts]:
            raise self.fault(
                None,
                "its functions use a global whose value varies. Pass it in an instance's data.",
            )
        return run.module

    @property
    def functions(self) -> dict[str, Any]:
        return _functions_of(self.module)

    @property
    def texts(self) -> dict[str, str]:
        return {source.path: source.text for source in self.sources if source.text}

    @property
    def data_files(self) -> list[Path]:
        files = (file.resolve() for part in self.parts for file in part.files)
        return list(dict.fromkeys(filter(is_file, files)))

    def named_files(self) -> set[Path]:
        """The files that its texts name, below its own folder or the working folder.

        What it reads as it loads counts by value, so such a file is not among `data_files`.
        """
        nodes = (node for source in self.sources for node in ast.walk(ast.parse(source.text)))
        constants = (node.value for node in nodes if isinstance(node, ast.Constant))
        texts = {text for text in constants if isinstance(text, str) and "\n" not in text}
        homes = {Path(self.path).parent.resolve(), Path().resolve()}
        folders = {*homes, *(Path(source.path).parent for source in self.sources)}
        folders |= set(filter(os.path.isdir, (one / text for one in folders for text in texts)))
        files = filter(is_file, (folder / text for folder in folders for text in texts))
        found = {file.resolve() for file in files if not homes.isdisjoint(file.resolve().parents)}
        return found - {Path(source.path).resolve() for source in self.sources}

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
    script = script_of([Source(MAIN, place, read_text(file))])
    if known is not None:
        known[place] = script
    return script


def script_of(sources: Sequence[Source]) -> Script:
    """Runs the first source, which may import the others."""
    script, module = _run(Script(sources[0].path, tuple(sources)))
    _last_runs[script.path] = _Run(script, script, module)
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
    """Run a script, and return it with the modules and the values that it turned out to have."""
    _last_runs.pop(script.path, None)
    importer = Importer(script.sources)

    def as_found() -> Script:
        return replace(script, sources=tuple(sorted(importer.sources.values())))

    try:
        with contained(may_set_variables=True):
            module = importer.run()
    except (Exception, SystemExit) as error:
        found = as_found().explained(error)
        raise type(found)(str(found).replace(f"{importer.package}.", "")) from error

    versions, functions = Versions(importer, module), _functions_of(module)
    functions.pop("instances", None)  # what it yields is hashed instead
    added = {name: versions.added_by(name, function) for name, function in functions.items()}
    return replace(as_found(), common=versions.common, added=added), module


def _functions_of(module: ModuleType) -> dict[str, Any]:
    """Those that it defines, or imports from the user's other modules."""
    return {
        name: value
        for name, value in vars(module).items()
        if callable(value) and not isinstance(value, type)
        if (getattr(plain_function(value), "__module__", None) or "").partition(".")[0]
        == module.__name__
    }
