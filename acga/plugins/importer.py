"""Runs a user's file, and imports the user's other modules for it under private names.

The modules of `study/my.py` become submodules of one package that stands for that file. So two
studies can each have a `helpers.py`, an edit is seen without restarting Python, and a worker runs
the texts that it was sent.
"""

import ast
import atexit
import builtins
import importlib
import secrets
import shutil
import sys
import tempfile
import tokenize
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property, partial
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

import numba

from acga.errors import AcgaError
from acga.kernels.jit import kernel_dir
from acga.plugins.code import SCRIPT_PREFIX, is_own_file, short_hash
from acga.plugins.star_import import toolkit_for

MAIN = ""  # the name of the file itself among its modules
_MAX_BYTES = 2**20


class Source(NamedTuple):
    name: str
    path: str
    text: str
    folders: tuple[str, ...] | None = None  # where a package's submodules lie
    moved_from: str = ""  # for a restored file, its path when its classes were pickled

    @property
    def copy(self) -> Path:
        """The file that tracebacks name. numba needs a real one, and workers lack the original."""
        return kernel_dir() / f"{short_hash(self.text)}.py"

    def compiled(self) -> CodeType:
        if not self.copy.exists() or self.copy.read_bytes() != self.text.encode():
            with tempfile.NamedTemporaryFile(dir=self.copy.parent, delete=False) as draft:
                draft.write(self.text.encode())
            Path(draft.name).replace(self.copy)
        return compile(self.text, self.copy, "exec", dont_inherit=True)

    def imported_names(self) -> Iterator[str]:
        """What its import statements could name, also those inside functions."""
        package = self.name if self.folders is not None else self.name.rpartition(".")[0]
        for node in ast.walk(ast.parse(self.text, self.copy)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                parents = package.split(".")
                start = parents[: len(parents) + 1 - node.level] if node.level else []
                base = ".".join(filter(None, [*start, node.module]))
                yield from (f"{base}.{alias.name}".lstrip(".") for alias in node.names)


def read_text(file: Path) -> str:
    try:
        if not file.is_file():
            raise AcgaError(f"There is no file {file}.")
        if file.stat().st_size > _MAX_BYTES:
            raise AcgaError(f"{file} is over 1 MB. Let instances() read its data from a file.")
        with tokenize.open(file) as stream:
            return stream.read()
    except OSError as error:
        raise AcgaError(f"Cannot read {file}: {error.strerror}.") from None
    except (SyntaxError, UnicodeError):
        raise AcgaError(f"{file} is not Python source in UTF-8.") from None


class Importer:
    """Imports from `sources`, and adds to them the user's modules that it finds on disk."""

    def __init__(self, sources: Iterable[Source]) -> None:
        self.sources = {source.name: source for source in sources}
        self.extensions: dict[str, ModuleSpec] = {}  # the user's own compiled modules
        main = self.sources[MAIN]
        self.package = SCRIPT_PREFIX + short_hash((main.moved_from or main.path) + main.text)
        self._is_complete = False  # once the version is settled, no module may be added
        self._folder = str(Path(main.path).parent)

    def run(self) -> ModuleType:
        """Run the main file, in place of any earlier run of it."""
        for name in [name for name in sys.modules if name.partition(".")[0] == self.package]:
            del sys.modules[name]
        others = (one for one in sys.meta_path if getattr(one, "package", None) != self.package)
        sys.meta_path[:] = [self, *others]
        importlib.invalidate_caches()  # a module may have been saved a moment ago
        search_path = list(sys.path)
        try:
            module = importlib.import_module(self.package)
            self._find_late_imports()
            self._is_complete = True
        finally:
            # A folder that the file added must not offer its modules to the next file.
            sys.path[:] = search_path + [
                one for one in sys.path if one not in search_path and _holds_packages(one)
            ]
        return module

    def modules(self) -> Iterator[ModuleType]:
        """Those that have been run so far."""
        for name in sorted(self.sources):
            if module := sys.modules.get(f"{self.package}.{name}".rstrip(".")):
                yield module

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, own_name = name.partition(".")
        if package != self.package or not self._is_own(own_name):
            return None
        if extension := self.extensions.get(own_name):
            return importlib.util.spec_from_file_location(name, extension.origin)
        spec, folders = ModuleSpec(name, self), self.sources[own_name].folders  # type: ignore[arg-type]
        if own_name == MAIN or folders is not None:
            spec.submodule_search_locations = list(folders or ())
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        source = self.sources[module.__name__.partition(".")[2]]
        code = source.compiled()
        # Data files lie beside the original. But a module may also be run as a program.
        module.__file__ = (
            source.path if source.name == MAIN or _is_current(source) else str(source.copy)
        )
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": self._import}
        # With cache=True, numba would keep a function's code after an edit to another module.
        # So each import gets a cache of its own, whose folder numba makes only if it is needed.
        scratch = kernel_dir() / f"scratch-{secrets.token_hex(8)}"
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(scratch)
        try:
            exec(code, vars(module))
        finally:
            numba.config.CACHE_DIR = usual
            if scratch.exists():
                atexit.register(shutil.rmtree, scratch, ignore_errors=True)

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        first = name.partition(".")[0]
        if level or not self._is_own(first):
            module = builtins.__import__(name, globals, locals, fromlist, level)
            if name == "acga.toolkit" and fromlist == ("*",):
                source = self.sources.get(globals.get("__name__", "").partition(".")[2])
                return toolkit_for(module, source.compiled(), globals) if source else module
            return self._importlib if module is importlib else module
        module = builtins.__import__(f"{self.package}.{name}", fromlist=fromlist)
        return module if fromlist else sys.modules[f"{self.package}.{first}"]

    @cached_property
    def _importlib(self) -> ModuleType:
        """What the user's code gets for `importlib`, whose `import_module` skips `__import__`."""

        def import_module(name: str, package: str | None = None) -> ModuleType:
            is_own = not name.startswith(".") and self._is_own(name.partition(".")[0])
            return importlib.import_module(f"{self.package}.{name}" if is_own else name, package)

        module = ModuleType("importlib")
        vars(module).update(import_module=import_module, __getattr__=partial(getattr, importlib))
        return module

    def _is_own(self, name: str) -> bool:
        """Look for a module of the user's, and read it into `sources` if there is one."""
        if name in self.sources or name in self.extensions:
            return True
        parent = name.rpartition(".")[0]
        if parent:
            folders = (
                self.sources[parent].folders
                if self._is_own(parent) and parent in self.sources
                else None
            )
            spec = PathFinder.find_spec(name.rpartition(".")[2], list(folders)) if folders else None
        else:
            spec = self._find_top_level(name)
        if spec is None:
            return False
        if self._is_complete:
            raise AcgaError(
                f"imports your module {name} by a computed name as it runs, which would hide "
                "edits to that module. Name it in an import statement."
            )
        folders = (
            None
            if spec.submodule_search_locations is None
            else tuple(spec.submodule_search_locations)
        )
        if not spec.has_location:  # a folder without __init__.py
            self.sources[name] = Source(name, self._folder, "", folders)
        elif (path := str(spec.origin)).endswith(".py"):
            self.sources[name] = Source(name, path, read_text(Path(path)), folders)
        else:
            self.extensions[name] = spec
        return True

    def _find_top_level(self, name: str) -> ModuleSpec | None:
        """Beside the file first, as `python my.py` looks. But the file never imports itself."""
        if name == "acga" or name in sys.stdlib_module_names:
            return None
        beside = PathFinder.find_spec(name, [self._folder])
        if beside and beside.has_location and beside.origin != self.sources[MAIN].path:
            return beside
        with suppress(ImportError, ValueError):
            if (spec := find_spec(name)) and (spec.has_location or not beside):
                place = spec.origin or next(iter(spec.submodule_search_locations or ()), None)
                is_own = place and is_own_file(place) and not _holds_packages(_root_of(spec, place))
                return spec if is_own else None
        return beside

    def _find_late_imports(self) -> None:
        """Imports inside functions run only later, and perhaps on another machine."""
        scanned: set[str] = set()
        while waiting := sorted(self.sources.keys() - scanned):
            scanned.update(waiting)
            for name in (name for one in waiting for name in self.sources[one].imported_names()):
                self._is_own(name)


def _root_of(spec: ModuleSpec, place: str) -> str:
    """The entry of `sys.path` in which a top-level module was found."""
    is_inside_package = spec.has_location and spec.submodule_search_locations is not None
    return str(Path(place).parents[is_inside_package])


@cache
def _holds_packages(folder: str) -> bool:
    """Whether pip has installed packages there, as `pip install --target` does."""
    return any(Path(folder).glob("*.dist-info"))


def _is_current(source: Source) -> bool:
    with suppress(AcgaError):
        return read_text(Path(source.path)) == source.text
    return False
