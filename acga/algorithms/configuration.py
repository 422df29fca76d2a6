"""An algorithm with the parameters that it really uses."""

import difflib
import hashlib
import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from numbers import Real
from typing import Any

from acga.errors import AcgaError
from acga.plugins.plugin import Plugin, names_a_file, read_plugin
from acga.text import camel_case

_GENETIC = {
    "population_size": 100,
    "crossover_rate": 0.8,
    "mutation_rate": 0.5,
    "elite_fraction": 0.2,
    "selection": "tournament",
    "crossover": "two_point",
    "mutation": "swap",
}
_INJECTION = {"starting_gen": 500, "interval": 50, "assign_seq": "random"}
_MEMETIC = {name: value for name, value in _GENETIC.items() if name != "elite_fraction"} | {
    "population_size": 6,
    "starting_gen": 2,
    "interval": 2,
    "assign_seq": "random",
}

# The parameters that each algorithm uses besides its budget, with their defaults.
ALGORITHMS: Mapping[str, Mapping[str, Any]] = {
    "sga": _GENETIC,
    "gadp": _GENETIC,
    "acga": _GENETIC | _INJECTION,
    "acgadp": _GENETIC | _INJECTION,
    "sga_openga": _GENETIC | {"selection": "random", "mutation": "shift"},
    "memetic": _MEMETIC,
    "ils": {},
}
LOCAL_SEARCHES = ("memetic", "ils")

CHOICES: Mapping[str, Collection[str]] = {
    "algo": ALGORITHMS,
    "selection": ("tournament", "random"),
    "crossover": ("two_point", "pmx"),
    "mutation": ("swap", "shift", "insertion", "inversion"),
    "assign_seq": ("random", "sequential"),
}

# The parameters that may name a user's file, with the function that each looks for there.
PLUGGABLE = {"algo": "algorithm"} | {name: name for name in ("selection", "crossover", "mutation")}

_RANGES = {
    "population_size": (int, 2, 50_000),
    "crossover_rate": (float, 0, 1),
    "mutation_rate": (float, 0, 1),
    "elite_fraction": (float, 0, 1),
    "starting_gen": (int, 0, 10**15),
    "interval": (int, 1, 10**15),
    "evaluations": (int, 1, 10**15),
    "time_limit": (float, 0.001, 10**7),
}

_BUDGET = ("evaluations", "time_limit")

# Raise this whenever a seed starts to give another result, so that old rows are not reused.
SEARCH_VERSION = 2


@dataclass(frozen=True)
class Configuration:
    """Parameters left out take the algorithm's defaults, and those it ignores become None.

    So two configurations are equal exactly when they run the same search.
    """

    algo: str = "acga"
    population_size: int | None = None
    crossover_rate: float | None = None
    mutation_rate: float | None = None
    elite_fraction: float | None = None
    selection: str | None = None
    crossover: str | None = None
    mutation: str | None = None
    starting_gen: int | None = None
    interval: int | None = None
    assign_seq: str | None = None
    evaluations: int | None = 100_000
    time_limit: float | None = None

    def __post_init__(self) -> None:
        algo = _checked("algo", self.algo)
        used = {"algo": algo, **ALGORITHMS.get(algo, {}), **dict.fromkeys(_BUDGET)}
        for name, given in (vars(self) | {"algo": algo}).items():
            value = used.get(name) if given is None else _checked(name, given)
            object.__setattr__(self, name, value if name in used else None)
        self._check_budget()

    def _check_budget(self) -> None:
        if self.evaluations is None and self.time_limit is None:
            raise AcgaError("evaluations and timeLimit are both null, so a run would never end.")
        if self.evaluations and self.evaluations < (self.population_size or 0):
            raise AcgaError(
                f"evaluations={self.evaluations} does not cover the first generation of "
                f"populationSize={self.population_size}."
            )

    @property
    def values(self) -> dict[str, Any]:
        """The algorithm's name and every parameter that has an effect."""
        return {
            field.name: value
            for field in fields(self)
            if (value := getattr(self, field.name)) is not None
        }

    @property
    def is_seeded(self) -> bool:
        return self.algo in ("gadp", "acgadp")

    @property
    def plugins(self) -> list[Plugin]:
        return [value for name in PLUGGABLE if isinstance(value := getattr(self, name), Plugin)]

    @cached_property
    def id(self) -> str:
        identities = {
            name: value.identity if isinstance(value, Plugin) else value
            for name, value in self.values.items()
        }
        described = json.dumps([SEARCH_VERSION, identities], sort_keys=True)
        return hashlib.sha256(described.encode()).hexdigest()[:12]


configure = Configuration


def default_parameters(algo: str) -> Mapping[str, Any]:
    return ALGORITHMS.get(algo, {})


def _checked(name: str, value: Any) -> Any:
    if isinstance(value, Plugin):
        return value
    if name in PLUGGABLE and names_a_file(value):
        return read_plugin(PLUGGABLE[name], value)
    if name in CHOICES:
        return checked_choice(camel_case(name), value, CHOICES[name])
    return checked_number(camel_case(name), value, *_RANGES[name])


def checked_choice(key: str, value: Any, choices: Collection[str]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    close = difflib.get_close_matches(str(value).lower(), list(choices), n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    hint = hint or " It may also name a .py file." * (key in PLUGGABLE)
    raise AcgaError(f"{key}={value} is not one of {', '.join(choices)}.{hint}")


def checked_number(key: str, value: Any, kind: type, low: float, high: float) -> Any:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and kind(value) == value):
        noun = "a whole number" if kind is int else "a number"
        raise AcgaError(f"{key}={value} must be {noun} from {low:,} to {high:,}.")
    return kind(value)
