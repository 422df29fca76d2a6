"""What a version of a user's file holds besides its text.

One part is common to all its functions. Released ids rest on that, so it must never change. Each
function adds those of its `Dependencies` that neither this part nor the text settles. Most add
nothing.
"""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from acga.plugins.assignments import Assignments
from acga.plugins.code import (
    Describer,
    file_hash,
    is_uncompiled,
    names_in,
    numeric_content,
    plain_function,
    short_hash,
)
from acga.plugins.dependencies import Binding, Dependencies
from acga.plugins.importer import MAIN, Importer


class Part(NamedTuple):
    """A part of a version. Workers must find the same values, but need not have the files."""

    values: str = ""  # a hash
    contents: str = ""  # the hashes of the files
    files: tuple[Path, ...] = ()


class Versions:
    """Describes a file that has just run, before any call can have filled its caches."""

    def __init__(self, importer: Importer, module: ModuleType) -> None:
        self._importer, self._module = importer, module
        self._folder = Path(importer.sources[MAIN].path).parent
        # Without either, the common part holds only what numba can compile in.
        self._holds_objects = len(importer.sources) > 1 or any(
            map(is_uncompiled, vars(module).values())
        )

    @cached_property
    def common(self) -> Part:
        values, describe = " ".join(map(numeric_content, self._compiled_values())), Describer()
        used = list(self._used_globals())
        if self._holds_objects:
            values += self._movable(describe(used))
        else:
            describe([one for one in used if callable(one) or isinstance(one, ModuleType)])
        sources = {source.path for source in self._importer.sources.values()}
        files = [Path(file) for file in describe.files if str(file) not in sources]
        files += [Path(str(spec.origin)) for spec in self._importer.extensions.values()]
        return Part(short_hash(values), "".join(map(file_hash, files)), tuple(files))

    def added_by(self, name: str, function: Any) -> Part:
        found = Dependencies(function)
        root = Binding(self._module, "global", name, function, found.root, has_definitions=True)
        values = [str(one) for one in (root, *found.bindings) if not self._is_settled(one)]
        if not is_uncompiled(function):  # releases compiled such functions without their types
            values += found.declared_types
        sources = (Path(source.path) for source in self._importer.sources.values())
        known = {file.resolve() for file in (*sources, *self.common.files)}
        files = tuple(file for file in found.named_files(self._folder) if file not in known)
        described = self._movable("\n".join(values))
        return Part(described and short_hash(described), "".join(map(file_hash, files)), files)

    def _movable(self, description: str) -> str:
        return description.replace(str(self._folder), "")

    def _is_settled(self, binding: Binding) -> bool:
        holder, kind, name, value = binding[:4]
        if kind == "state":
            return False
        if self._is_common(binding):
            return True
        if kind == "closure" and (name == "__class__" or self._is_decorated(value)):
            return True
        if isinstance(holder, type) and hasattr(type(value), "__get__") and not callable(value):
            return True  # a field or a property, whose function is followed by itself
        if isinstance(holder, FunctionType):
            module, scope = holder.__globals__.get("__name__"), holder.__code__.co_qualname
            if holder.__code__.co_filename not in self._copies:
                return True  # generated, as the methods of a data class are
        elif isinstance(holder, type):
            module, scope = holder.__module__, holder.__qualname__
        else:
            module, scope = getattr(holder, "__name__", None), ""
        text = self._assignments.get(module or "")
        return text is None or (kind != "closure" and text.settles(scope, name, value))

    def _is_common(self, binding: Binding) -> bool:
        """Whether the common part holds the value. It never says which function a name means."""
        holder, kind, name, value = binding[:4]
        if binding.has_definitions:
            return False
        if self._holds_objects:
            if kind == "global":
                return name in self._used_names
            if not any(holder is one for one in self._definitions):
                return False
            if isinstance(holder, type):
                return not name.startswith("_") and vars(holder).get(name) is value
            return kind != "attribute"
        if kind == "global":
            return name in self._compiled_names and _is_numeric(value)
        return kind == "default" and holder in self._compiled and _is_numeric(value)

    def _is_decorated(self, value: object) -> bool:
        """Whether it is a function whose one definition has been replaced by a wrapper."""
        if not isinstance(function := plain_function(value), FunctionType):
            return False
        name, text = function.__name__, self._assignments.get(function.__module__)
        is_replaced = function.__globals__.get(name, value) is not value
        return is_replaced and text is not None and text.settles("", name, value)

    @cached_property
    def _assignments(self) -> dict[str, Assignments]:
        package, sources = self._importer.package, self._importer.sources.values()
        return {f"{package}.{one.name}".rstrip("."): Assignments(one.text) for one in sources}

    @cached_property
    def _copies(self) -> set[str]:
        return {str(source.copy) for source in self._importer.sources.values()}

    @cached_property
    def _compiled(self) -> list[FunctionType]:
        return [
            function
            for name, value in vars(self._module).items()
            if isinstance(function := plain_function(value), FunctionType)
            if function.__module__ == self._module.__name__ and name != "instances"
        ]

    @cached_property
    def _compiled_names(self) -> set[str]:
        return {name for function in self._compiled for name in names_in(function.__code__)}

    def _compiled_values(self) -> list[object]:
        values = [one for name, one in vars(self._module).items() if name in self._compiled_names]
        return values + [one for function in self._compiled for one in function.__defaults__ or ()]

    @cached_property
    def _used_names(self) -> set[str]:
        return {
            name
            for source in self._importer.sources.values()
            for inner in source.compiled().co_consts
            if isinstance(inner, CodeType) and inner.co_name != "instances"
            for name in names_in(inner)
        }

    @cached_property
    def _definitions(self) -> list[object]:
        members = (pair for module in self._importer.modules() for pair in vars(module).items())
        return [plain_function(value) for name, value in members if self._defines(name, value)]

    def _defines(self, name: str, value: object) -> bool:
        value = plain_function(value)
        return (
            name != "instances"
            and isinstance(value, FunctionType | type)
            and value.__module__.startswith(self._importer.package)
        )

    def _used_globals(self) -> Iterator[object]:
        for module in self._importer.modules():
            for name, value in vars(module).items():
                if name in self._used_names and not name.startswith("__"):
                    yield value
                if self._defines(name, value):
                    yield from _values_held_by(plain_function(value))


def _values_held_by(definition: FunctionType | type) -> Iterator[object]:
    if isinstance(definition, type):
        yield [value for name, value in vars(definition).items() if not name.startswith("_")]
    else:
        yield definition.__defaults__, definition.__kwdefaults__
        yield [cell.cell_contents for cell in definition.__closure__ or ()]


def _is_numeric(value: object) -> bool:
    return (
        all(map(_is_numeric, value)) if isinstance(value, tuple) else bool(numeric_content(value))
    )
