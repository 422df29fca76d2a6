"""The limits of a configuration, which may grow with an instance's size, as "0.03*n*m" does."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from acga.algorithms.base import Budget
from acga.declarations import Choice, Declaration, Number
from acga.errors import AcgaError
from acga.problems import Instance

_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_MAX_SIZES = 6  # factors n and m in one limit


@dataclass(frozen=True)
class SizedNumber(Number):
    """A number, or a number times any of n and m. That is kept as text, in one spelling."""

    def checked(self, key: str, kind: type, value: Any) -> Any:
        if not isinstance(value, str):
            return super().checked(key, kind, value)
        factors = [factor.strip() for factor in value.split("*")]
        sizes = sorted((factor for factor in factors if factor in ("n", "m")), reverse=True)
        numbers = [factor for factor in factors if factor not in ("n", "m")] or ["1"]
        is_product = len(numbers) == 1 and _NUMBER.fullmatch(numbers[0])
        if is_product and 0 < len(sizes) <= _MAX_SIZES and 0 < float(numbers[0]) <= self.high:
            return "*".join([f"{float(numbers[0]):.15g}", *sizes])
        noun, example = ("a whole number", "1000*n") if kind is int else ("a number", "0.03*n*m")
        raise AcgaError(
            f"{key}={value} must be {noun} from {self.low:,} to {self.high:,}, or a positive "
            f"number times any of n (jobs) and m (machines), as in {example}."
        )

    def __str__(self) -> str:
        return f"{super().__str__()}, or a number times n (jobs) and m (machines), as in 30*n*m"


_EVALUATIONS = Declaration(
    "evaluations", int, SizedNumber("The limit in examined solutions, or null", 1, 10**15), 100_000
)
_TIME_LIMIT = Declaration(
    "time_limit", float, SizedNumber("The limit in seconds, or null", 0.001, 10**7), None
)
_STOP_AT = Declaration(
    "stop_at", float, Number("The cost that ends a run", -1e300, 1e300, "reference"), None
)
CLOCKS = ("wall", "cpu")
CLOCK = Declaration("clock", str, Choice("The time that counts, by default wall", CLOCKS), None)
LIMITS = (_EVALUATIONS, _TIME_LIMIT, _STOP_AT, CLOCK)


@dataclass(frozen=True)
class Limits:
    """A budget as it is configured, for instances of any size. None lifts a limit."""

    evaluations: int | str | None = _EVALUATIONS.default
    time_limit: float | str | None = None
    stop_at: float | str | None = None
    clock: str | None = None  # "cpu", or None for the wall clock, which is part of no id

    def on(self, problem: Instance) -> Budget:
        """The budget of a run on this instance."""
        return Budget(
            _limit_on(problem, _EVALUATIONS, self.evaluations),
            _limit_on(problem, _TIME_LIMIT, self.time_limit),
            self.stop_at,
            counts_cpu_time=self.clock == "cpu",
        )


def _limit_on(problem: Instance, limit: Declaration, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    number, *factors = value.split("*")
    sizes = {"n": problem.n_jobs, "m": getattr(problem, "n_machines", 0)}
    if "m" in factors and not sizes["m"]:
        raise AcgaError(
            f"{limit.key()}={value} needs a number of machines, and {problem.name} has none. "
            "Use n alone."
        )
    exact = Fraction(number) * math.prod(sizes[factor] for factor in factors)
    amount = math.ceil(exact) if limit.kind is int else float(exact)
    try:
        return limit.checked(amount)
    except AcgaError as error:
        raise AcgaError(f"{limit.key()}={value} does not suit {problem.name}: {error}") from None
