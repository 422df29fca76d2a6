"""How a setting is declared: as a dataclass field with a default, annotated with its domain.

    workers: Annotated[int | None, Number("The number of workers", 1, 10_000)] = None

Its Hydra key, Python keyword, flag, help and check all follow from that line.
"""

import os
from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass, fields
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args, get_origin

from acga.errors import AcgaError
from acga.paths import local_path
from acga.text import camel_case
from acga.validation import checked_choice, checked_number

T = TypeVar("T")


@dataclass(frozen=True)
class Domain:
    """The values that a setting takes, and its help."""

    help: str
    _: KW_ONLY
    key: str | None = None  # where the Hydra key does not follow from the field's name
    metavar: str | None = None  # stands for the value in the help of a flag
    separator: str | None = None  # joins the texts of a repeated flag, or of a list
    in_id: bool = True  # whether a run's setting tells one Hydra job from another
    takes_list: bool = False  # whether a Python list is one value, and not several to sweep

    def checked(self, key: str, kind: type, value: Any) -> Any:
        """The value as it is kept. An error names the setting as `key`."""
        raise NotImplementedError

    def __str__(self) -> str:
        return self.help


@dataclass(frozen=True)
class Section(Domain):
    """A dataclass of further settings, whose keys start with the field's name and a dot."""


@dataclass(frozen=True)
class Switch(Domain):
    def checked(self, key: str, kind: type, value: Any) -> bool:
        if value not in (True, False):
            raise AcgaError(f"{key}={value} must be true or false.")
        return bool(value)


@dataclass(frozen=True)
class Number(Domain):
    """An `int` or a `float` in a range."""

    low: float
    high: float
    word: str | None = None  # a word that it takes too

    def checked(self, key: str, kind: type, value: Any) -> Any:
        if self.word and isinstance(value, str):
            return checked_choice(key, value, [self.word], " It may also be a number.")
        return checked_number(key, value, kind, self.low, self.high)

    def __str__(self) -> str:
        if self.word:
            return f"{self.help}: a number or {self.word}"
        upper = f"to {self.high:,}" if self.high < 10**6 else "or more"
        return f"{self.help}: {self.low:,} {upper}"


@dataclass(frozen=True)
class Numbers(Number):
    """One number or a list of them, kept as a sorted tuple."""

    _: KW_ONLY
    max_length: int
    takes_list: bool = True

    def checked(self, key: str, kind: type, value: Any) -> tuple[Any, ...]:
        numbers = value if isinstance(value, list) else [value]
        if len(numbers) > self.max_length:
            raise AcgaError(f"{key} may list at most {self.max_length} numbers.")
        return tuple(sorted({Number.checked(self, key, kind, number) for number in numbers}))


@dataclass(frozen=True)
class Choice(Domain):
    options: Collection[str]

    def checked(self, key: str, kind: type, value: Any) -> Any:
        return checked_choice(key, value, self.options)

    def __str__(self) -> str:
        return f"{self.help}: {', '.join(self.options)}"


@dataclass(frozen=True)
class Text(Domain):
    """Free text, which the command line passes on as it was typed."""

    def checked(self, key: str, kind: type, value: Any) -> Any:
        if isinstance(value, list | dict | bool) or value == "":
            raise AcgaError(f"{key} must be one piece of text.")
        return str(value)


@dataclass(frozen=True)
class Names(Text):
    """One name or glob, or a list of them, kept as a tuple."""

    _: KW_ONLY
    takes_list: bool = True

    def checked(self, key: str, kind: type, value: Any) -> tuple[str, ...]:
        names = value if isinstance(value, list) else [value]
        if not names or not all(isinstance(name, str | int) and name != "" for name in names):
            raise AcgaError(f"{key}={value} must be a name, a glob or a list such as [a*,b].")
        return tuple(map(str, names))


@dataclass(frozen=True)
class File(Text):
    """The path of something to read."""

    def checked(self, key: str, kind: type, value: Any) -> str:
        text: str = super().checked(key, kind, value)
        return os.path.expanduser(text)  # noqa: PTH111, as Path would also drop a leading ./


@dataclass(frozen=True)
class Folder(Text):
    """The path of a folder to write in."""

    def checked(self, key: str, kind: type, value: Any) -> Path:
        return local_path(super().checked(key, kind, value))


@dataclass(frozen=True)
class Declaration:
    """What a dataclass says about one of its settings."""

    name: str
    kind: type  # of a single value: int for `int | None` and for `tuple[int, ...]`
    domain: Domain
    default: Any

    def checked(self, value: Any, key: str | None = None) -> Any:
        return self.domain.checked(key or camel_case(self.name), self.kind, value)

    def key(self, prefix: str = "") -> str:
        return self.domain.key or prefix + camel_case(self.name)

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


def declarations(settings: type) -> dict[str, Declaration]:
    """The annotated fields of a dataclass by name, in the order of its constructor."""
    declared = {}
    for field in sorted(fields(settings), key=lambda field: field.kw_only is True):
        if get_origin(field.type) is Annotated:
            annotation, domain = get_args(field.type)
            kind = (get_args(annotation) or [annotation])[0]
            declared[field.name] = Declaration(field.name, kind, domain, field.default)
    return declared


def by_key(settings: type, prefix: str = "") -> dict[str, Declaration]:
    """The declarations of a dataclass and of its sections, by Hydra key."""
    declared: dict[str, Declaration] = {}
    for declaration in declarations(settings).values():
        key = declaration.key(prefix)
        if isinstance(declaration.domain, Section):
            declared |= by_key(declaration.kind, f"{key}.")
        else:
            declared[key] = declaration
    return declared


def from_keys(settings: type[T], values: Mapping[str, Any], prefix: str = "", **others: Any) -> T:
    """Build a dataclass from checked values by Hydra key. `others` are its undeclared fields."""
    declared: dict[str, Any] = {}
    for name, declaration in declarations(settings).items():
        key = declaration.key(prefix)
        if isinstance(declaration.domain, Section):
            declared[name] = from_keys(declaration.kind, values, f"{key}.")
        else:
            declared[name] = values[key]
    return settings(**declared, **others)
