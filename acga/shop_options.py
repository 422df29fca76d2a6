"""The options that say how a user's file becomes a shop.

Each is a flag of `acga solve` and `acga import`, a keyword of `acga.read` and `load_suite`, and the
key `instances.NAME` of a sweep. This module imports nothing slow, because `acga --help` loads it.
"""

import inspect
import os
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated, Any, TypeVar, get_type_hints

from acga.declarations import Choice, File, Number, Switch, Text, declarations

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True, kw_only=True)
class ShopOptions:
    """None leaves an option to the file or the suite."""

    machines: Annotated[
        int | None,
        Number("How many identical machines share a job list, if not one", 1, 1_000, metavar="M"),
    ] = None
    idle: Annotated[bool | None, Switch("Let a machine wait, so that a job is less early")] = None
    setups: Annotated[
        str | os.PathLike[str] | None,
        File(
            "A file of changeover times, as a from-to matrix or list. Without it, they may be on "
            "another sheet of the workbook",
            metavar="FILE",
        ),
    ] = None
    columns: Annotated[
        str | Sequence[str] | None,
        Text(
            "What the headers leave open: roles in order, as in job,processing_time,due_date, "
            "or pairs, as in due_date=Promised,unit=h",
            separator=",",
            takes_list=True,
        ),
    ] = None
    start: Annotated[
        str | datetime | None,
        Text(
            "When the first job starts, as in 2027-04-05T06:00 or, for daylight saving, "
            "2027-04-05T06:00[Europe/Berlin]. Calendar dates and working hours need it",
            metavar="TIME",
        ),
    ] = None
    objective: Annotated[
        str | None,
        Choice(
            "What to minimise (by default the first, or makespan for a flow shop; "
            "the last two need no due dates)",
            ("earliness-tardiness", "tardiness", "completion-time", "makespan"),
        ),
    ] = None
    hours: Annotated[
        str | None,
        Text(
            'When work is done, as in "Mon-Fri 06:00-14:00,14:30-22:00; Sat 06:00-12:00". '
            "A job pauses over time off, and costs count working time",
            separator=";",
            metavar="SPEC",
        ),
    ] = None
    holidays: Annotated[
        str | os.PathLike[str] | Iterable[date | str] | None,
        Text(
            "The days without work, as in 2027-05-01,2027-12-24..2027-12-31, or a file of them",
            separator=";",
            metavar="LIST",
        ),
    ] = None

    def __post_init__(self) -> None:
        # The reader checks text, for which Python may also pass dates, paths and lists.
        for name, value in self.given.items():
            if not isinstance(OPTIONS[name].domain, Text):
                object.__setattr__(self, name, OPTIONS[name].checked(value, name))

    @property
    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults, by name."""
        values = {name: getattr(self, name) for name in OPTIONS}
        return {
            name: value
            for name, value in values.items()
            if value is not None
            if OPTIONS[name].default is None or value != OPTIONS[name].default
        }


OPTIONS = declarations(ShopOptions)


def with_shop_options(**defaults: Any) -> Callable[[Function], Function]:
    """Spell out a function's `**options` in its signature, and under Args in its docstring.

    `defaults` are shown in place of the declared ones, and must mean the same to the function.
    """

    def decorate(function: Function) -> Function:
        signature, types = inspect.signature(function), get_type_hints(ShopOptions)
        *parameters, _ = signature.parameters.values()
        lines = []
        for name, option in OPTIONS.items():
            default = defaults.get(name, option.default)
            kind = inspect.Parameter.KEYWORD_ONLY
            parameters.append(
                inspect.Parameter(name, kind, default=default, annotation=types[name])
            )
            text = f"{name}: {option.domain}. Default {default}."
            lines += textwrap.wrap(text, 92, subsequent_indent="    ")
        function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        head, entry, tail = inspect.cleandoc(function.__doc__ or "").partition("    **options\n")
        if entry:  # python -OO drops docstrings
            function.__doc__ = head + "".join(f"    {line}\n" for line in lines) + tail
        return function

    return decorate
