"""Calls a user's function with every check on, and explains what goes wrong."""

import math
import re
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acga.errors import AcgaError
from acga.interrupts import awaited, in_background
from acga.kernels.jit import allocating, call_cached, entry_point
from acga.plugins.code import UserCodeError
from acga.plugins.plugin import Plugin

PATIENCE = 20.0  # seconds for one call
UNCOMPILED_ADVICE = "To run it as plain Python, put @uncompiled from acga.toolkit above it."

Arguments = Callable[[], tuple[Any, ...]]  # makes the same ones afresh each time


@allocating
def apply(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Gives any compiled function an entry point that is kept on disk."""
    return function(*arguments)


def call_checked(plugin: Plugin, make_arguments: Arguments) -> tuple[Any, ...]:
    """The result, followed by the arguments as the call left them."""
    function, own = plugin.function("checked"), make_arguments()
    arguments = *own, *plugin.arguments
    try:
        awaited(in_background(lambda: entry_point(apply, function, arguments)))
    except Exception as error:  # numba raises many kinds
        reason = (
            f"cannot be compiled by numba: {_reason(error)[:300].rstrip('.')}. {UNCOMPILED_ADVICE}"
        )
        raise plugin.fault(reason, plugin.code.place_of(error)) from None

    call = in_background(lambda: call_cached(apply, function, arguments))
    if not wait([call], PATIENCE).done:
        raise plugin.fault(f"did not return within {PATIENCE:g} s. Does one of its loops not end?")
    if failure := call.exception():
        if isinstance(failure, UserCodeError):  # from an uncompiled cost that it called
            raise failure
        if isinstance(failure, AcgaError):
            raise plugin.fault(str(failure))
        place = _failing_place(plugin, make_arguments, type(failure))
        raise plugin.fault(f"raised {type(failure).__name__}: {failure}", place)
    return call.result(), *own


def check_in_place(
    plugin: Plugin, result: object, name: str, sequence: NDArray[np.integer]
) -> None:
    if result is not None:
        raise plugin.fault(f"must write to `{name}` in place, and return nothing.")
    if (np.sort(sequence) != (jobs := np.arange(len(sequence)))).any():
        lost = np.setdiff1d(jobs, sequence)
        raise plugin.fault(
            f"left no permutation in `{name}`: {lost[0]} is missing from {brief(sequence)}."
        )


def checked_cost(plugin: Plugin, cost: object) -> float:
    if isinstance(cost, np.ndarray) and cost.ndim == 0:
        cost = cost.item()
    if isinstance(cost, Real | Decimal) and float(cost) > -math.inf:
        return float(cost)
    shown = cost if isinstance(cost, float | None) else f"a {type(cost).__name__}"
    raise plugin.fault(
        f"must return a number, or infinity for a forbidden order, but gave {shown}."
    )


def brief(sequence: NDArray[np.integer]) -> str:
    return f"[{', '.join(map(str, sequence[:12]))}{', ...' * (len(sequence) > 12)}]"


def _reason(error: Exception) -> str:
    """numba's messages run to pages. The cause is in the first lines."""
    text = re.sub(r"\x1b\[\d+m|Failed in \w+ mode pipeline.*| Raised from .*", "", str(error))
    text = re.sub(r"Function\(<(?:built-in )?function (\w+).*?>\)", r"\1", text)
    first, *rest = [line.strip() for line in text.splitlines() if line.strip()] or [repr(error)]
    return f"{first} {rest[0].lstrip('> ')}" if first.endswith(":") and rest else first


def _failing_place(plugin: Plugin, make_arguments: Arguments, kind: type) -> str | None:
    """Compiled code leaves no traceback, so the call is made again in Python."""

    def repeat() -> None:
        with np.errstate(all="ignore"):
            plugin.function("python")(*make_arguments(), *plugin.arguments)

    with suppress(TimeoutError):
        error = in_background(repeat).exception(PATIENCE)
        if error and isinstance(error, kind):
            return plugin.code.place_of(error)
    return None
