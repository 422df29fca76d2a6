"""How an algorithm declares its parameters. Keys, checks, help and stored values follow from it."""

from dataclasses import dataclass, fields
from typing import Annotated, Any

from acga.declarations import Choice as NamedChoice
from acga.declarations import Declaration as Declaration
from acga.declarations import Number as Number
from acga.declarations import declarations as declarations
from acga.plugins.plugin import Plugin, names_a_file, read_plugin
from acga.validation import checked_choice


@dataclass(frozen=True)
class Choice(NamedChoice):
    """One of some names or, with a `role`, a function of the user's."""

    role: str | None = None  # the function to look for in the user's file

    def checked(self, key: str, kind: type, value: Any) -> Any:
        if isinstance(value, Plugin):
            return value
        if self.role and (names_a_file(value) or callable(value)):
            return read_plugin(self.role, value)
        otherwise = " It may also name a .py file." if self.role else ""
        return checked_choice(key, value, self.options, otherwise)

    def __str__(self) -> str:
        return super().__str__() + (" or FILE.py" if self.role else "")


@dataclass(frozen=True)
class Parameters:
    """The base of every algorithm's parameters, which checks them as they are set.

    Each field has a default, and is annotated with a `Number` or a `Choice`.
    """

    def __post_init__(self) -> None:
        declared = declarations(type(self))
        for name in (field.name for field in fields(self)):
            if name not in declared:
                raise TypeError(f"Annotate {type(self).__name__}.{name} with Number or Choice.")
            object.__setattr__(self, name, declared[name].checked(getattr(self, name)))


PopulationSize = Annotated[int, Number("The number of sequences in the population", 2, 50_000)]
