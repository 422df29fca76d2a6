"""Checks on the value of a setting, with errors that name its key."""

import difflib
from collections.abc import Collection
from numbers import Real
from typing import Any

from acga.errors import AcgaError


def checked_choice(key: str, value: Any, choices: Collection[str], otherwise: str = "") -> str:
    """`otherwise` ends the error's message where no choice is close to the value."""
    if isinstance(value, str) and value in choices:
        return value
    close = difflib.get_close_matches(str(value).lower(), list(choices), n=1)
    hint = f" Did you mean {close[0]}?" if close else otherwise
    raise AcgaError(f"{key}={value} is not one of {', '.join(choices)}.{hint}")


def checked_number(key: str, value: Any, kind: type, low: float, high: float) -> Any:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and kind(value) == value):
        noun = "a whole number" if kind is int else "a number"
        raise AcgaError(f"{key}={value} must be {noun} from {low:,} to {high:,}.")
    return kind(value)
