"""How an algorithm declares its parameters. Keys, checks, help and stored values follow from it."""

from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Annotated, Any, get_args

from acga.plugins.plugin import Plugin, names_a_file, read_plugin
from acga.text import camel_case
from acga.validation import checked_choice, checked_number


@dataclass(frozen=True)
class Number:
    """Annotates an `int` or `float` parameter with its help and its range."""

    help: str
    low: float
    high: float
    word: str | None = None  # a word that it takes too

    def checked(self, name: str, kind: type, value: Any) -> Any:
        if self.word and isinstance(value, str):
            return checked_choice(camel_case(name), value, [self.word], " It may also be a number.")
        return checked_number(camel_case(name), value, kind, self.low, self.high)

    def __str__(self) -> str:
        upper = f"to {self.high:,}" if self.high < 10**6 else "or more"
        return (
            f"{self.help}: {f'a number or {self.word}' if self.word else f'{self.low:,} {upper}'}"
        )


@dataclass(frozen=True)
class Choice:
    """Annotates a `str` parameter with its help and its options."""

    help: str
    options: Collection[str]
    role: str | None = None  # if it may also name a user's file: the function to look for there

    def checked(self, name: str, kind: type, value: Any) -> Any:
        if isinstance(value, Plugin):
            return value
        if self.role and (names_a_file(value) or callable(value)):
            return read_plugin(self.role, value)
        otherwise = " It may also name a .py file." if self.role else ""
        return checked_choice(camel_case(name), value, self.options, otherwise)

    def __str__(self) -> str:
        return f"{self.help}: {', '.join(self.options)}{' or FILE.py' if self.role else ''}"


@dataclass(frozen=True)
class Declaration:
    """What a dataclass says about one of its parameters."""

    name: str
    kind: type
    domain: Number | Choice
    default: Any

    def checked(self, value: Any) -> Any:
        return self.domain.checked(self.name, self.kind, value)


@dataclass(frozen=True)
class Parameters:
    """The base of every algorithm's parameters, which checks them as they are set.

    Each field has a default, and is annotated with a `Number` or a `Choice`.
    """

    def __post_init__(self) -> None:
        for name, declaration in declarations(type(self)).items():
            object.__setattr__(self, name, declaration.checked(getattr(self, name)))


def declarations(parameters: type[Parameters]) -> dict[str, Declaration]:
    declared = {}
    for field in fields(parameters):
        if len(annotation := get_args(field.type)) != 2:
            raise TypeError(f"Annotate {parameters.__name__}.{field.name} with Number or Choice.")
        declared[field.name] = Declaration(field.name, annotation[0], annotation[1], field.default)
    return declared


PopulationSize = Annotated[int, Number("The number of sequences in the population", 2, 50_000)]
