"""Users' numbers as integers on a common grid, so that compiled costs are exact."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

from acga.errors import AcgaError

Exact = int | Fraction

COST_LIMIT = 2**60  # leaves room in 64 bits to add and subtract a few costs
_SECONDS_PER_DAY = 86_400


def exact_numbers(
    values: Iterable[Any], what: str, *, signed: bool = False, indexed: bool = True
) -> list[Exact]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise AcgaError(f"{what} must be a list of numbers, not {values!r}.")
    numbers = []
    for index, value in enumerate(values):
        place = f"{what}[{index}]" if indexed else what
        if not isinstance(value, Real | Decimal) or not abs(float(value)) < COST_LIMIT:
            raise AcgaError(f"{place} is {value!r}; expected a number below 1e18.")
        if value < 0 and not signed:
            raise AcgaError(f"{place} is {value}; it cannot be negative.")
        numbers.append(_exact(value))
    return numbers


def _exact(value: Any) -> Exact:
    if isinstance(value, Integral):
        return int(value)
    written = value if isinstance(value, Fraction) else Fraction(str(value))
    if written.denominator == 1:
        return written.numerator  # far cheaper to send to a worker
    if written.denominator <= _SECONDS_PER_DAY:
        return written
    # A spreadsheet holds 20 minutes as 0.333333333333333 hours, and means a third.
    simple = written.limit_denominator(_SECONDS_PER_DAY)
    return simple if abs(simple - written) * 10**14 <= abs(written) else written


def common_denominator(numbers: Iterable[Exact]) -> int:
    """The grid that holds all the numbers, or one that is too fine to use."""
    scale = 1
    for denominator in {number.denominator for number in numbers}:
        scale = math.lcm(scale, denominator)
        if scale > COST_LIMIT:
            return COST_LIMIT + 1
    return scale


def fitting_scales(time_scale: int, weight_scale: int, worst_cost: float) -> tuple[int, int]:
    """The given scales if costs then fit 64 bits, else the finest powers of ten that do."""
    room = COST_LIMIT / max(worst_cost, 1)
    if room < 1:
        raise AcgaError(
            f"Costs could reach {worst_cost:.1e}, and the limit is {COST_LIMIT:.1e}. "
            "Use larger units for the times or the weights."
        )
    if time_scale * weight_scale <= room:
        return time_scale, weight_scale

    def coarsen(scale: int, limit: float) -> int:
        return scale if scale <= limit else int(10 ** math.floor(math.log10(limit)))

    weight_scale = coarsen(weight_scale, max(math.sqrt(room), room / time_scale))
    return coarsen(time_scale, room / weight_scale), weight_scale


def on_grid(numbers: Sequence[Exact], scale: int) -> list[int]:
    return [round(number * scale) for number in numbers]
