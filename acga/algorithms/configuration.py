"""The registry of algorithms, and a configuration: one of them with its parameters and budget."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from typing import Any

from numpy.typing import ArrayLike

from acga.algorithms.base import Algorithm, Outcome
from acga.algorithms.custom import CustomAlgorithm
from acga.algorithms.limits import CLOCK, LIMITS, Limits
from acga.algorithms.parameters import Choice, Declaration, Parameters, declarations
from acga.errors import AcgaError
from acga.kernels.monitor import Interrupt
from acga.plugins.plugin import Plugin
from acga.problems import Instance
from acga.text import camel_case

# Each lists its algorithms in `ALGORITHMS`.
_MODULES = ("genetic", "memetic", "ils", "nhbsa", "exact")

ALGORITHMS: dict[str, Algorithm[Any]] = {
    algorithm.name: algorithm
    for module in _MODULES
    for algorithm in import_module(f"acga.algorithms.{module}").ALGORITHMS
}

_ALGO = Declaration("algo", str, Choice("The algorithm", ALGORITHMS, role="algorithm"), "acga")

# The first release put these in every id. Any other parameter counts only where it differs from
# its default, so that adding one changes no id. Never extend this list.
ALWAYS_IN_ID = (
    *("algo", "population_size", "crossover_rate", "mutation_rate", "elite_fraction"),
    *("selection", "crossover", "mutation", "starting_gen", "interval", "assign_seq"),
    *("evaluations", "time_limit"),
)

_MAX_GENES = 10**8  # 600 MB with the offspring and the dominance matrix


def _all_declarations() -> dict[str, Declaration]:
    declared = {"algo": _ALGO}
    for algorithm in ALGORITHMS.values():
        for name, declaration in declarations(algorithm.parameters).items():
            declared.setdefault(name, declaration)
    return declared | {limit.name: limit for limit in LIMITS}


# Everything that `configure` takes. Where algorithms share a parameter, the first declares it.
DECLARATIONS = _all_declarations()
# Users' functions could take a `clock` before acga did, so that name is not reserved.
BUILT_IN_KEYS = frozenset({*DECLARATIONS, *map(camel_case, DECLARATIONS)}) - {CLOCK.name}


@dataclass(frozen=True)
class Configuration:
    """Two configurations are equal exactly when they run the same search."""

    algorithm: Algorithm[Any]
    parameters: Parameters
    budget: Limits

    @property
    def algo(self) -> str:
        return self.algorithm.name

    @property
    def plugins(self) -> list[Plugin]:
        return self.algorithm.plugins(self.parameters)

    @cached_property
    def built_in_values(self) -> dict[str, Any]:
        """The algorithm's name, the parameters that acga declares, and the limits that are set."""
        limits = {limit.name: getattr(self.budget, limit.name) for limit in LIMITS}
        values = {"algo": self.algo, **vars(self.parameters), **limits}
        return {name: value for name, value in values.items() if value is not None}

    @cached_property
    def values(self) -> dict[str, Any]:
        """Those, and the parameters of the user's functions."""
        values = dict(self.built_in_values)
        for plugin in self.plugins:
            for name, value in plugin.parameters.items():
                # Two operators may share a parameter's name, but not its default.
                values[name if values.get(name, value) == value else f"{plugin.role}.{name}"] = (
                    value
                )
        return values

    @cached_property
    def outside_id(self) -> dict[str, Any]:
        """The values that the id leaves out, because they have their default."""
        defaults = default_parameters(self.algo)
        inside = {name for plugin in self.plugins for name in plugin.changed} | {
            name
            for name, value in self.built_in_values.items()
            if name in ALWAYS_IN_ID or value != defaults.get(name)
        }
        return {name: value for name, value in self.values.items() if name not in inside}

    @cached_property
    def id(self) -> str:
        identities = {
            name: value.identity if isinstance(value, Plugin) else value
            for name, value in self.built_in_values.items()
            if name not in self.outside_id
        }
        described = json.dumps([self.algorithm.version, identities], sort_keys=True)
        return hashlib.sha256(described.encode()).hexdigest()[:12]

    def check(self, problem: Instance) -> None:
        """Refuse a problem that this configuration cannot run on."""
        size = getattr(self.parameters, "population_size", 1)
        evaluations = self.budget.on(problem).evaluations
        if isinstance(self.budget.evaluations, str) and evaluations and evaluations < size:
            raise AcgaError(
                f"evaluations={self.budget.evaluations} is {evaluations} on {problem.name}, which "
                f"does not cover the first generation of populationSize={size}."
            )
        if size * problem.n_genes > _MAX_GENES:
            raise AcgaError(
                f"populationSize={size} is too large for the {problem.n_jobs:,} jobs of "
                f"{problem.name}: their product may be at most {_MAX_GENES:,}."
            )
        if self.algorithm.is_seeded and not problem.seeding():
            raise AcgaError(
                f"algo={self.algo} needs seeding, which {problem.name} lacks. Define "
                "seeding(data, sequence) in the problem's file, or use sga or acga."
            )
        self.algorithm.check(problem, self.parameters)


def configure(
    algo: str | Callable[..., Any] = "acga", extra: Mapping[str, Any] | None = None, **values: Any
) -> Configuration:
    """Check the values, and keep those that the algorithm uses.

    A parameter that is left out or None takes the algorithm's default. A limit of None is lifted.
    The user's functions take their parameters from `extra`. The user's algorithm may also declare
    a parameter of the built-in ones, such as `population_size`, and takes that from `values`.
    """
    chosen, extra = _ALGO.checked(algo), extra or {}
    if isinstance(chosen, Plugin):
        given = {name: value for name, value in values.items() if value is not None}
        plugin = chosen.bound({**given, **extra})
        algorithm: Algorithm[Any] = CustomAlgorithm.of(plugin)
        values = {name: value for name, value in values.items() if name not in plugin.parameters}
    else:
        algorithm = ALGORITHMS[chosen]
    own, checked = declarations(algorithm.parameters), {}
    for name, value in values.items():
        if value is not None:
            value = (own.get(name) or DECLARATIONS[name]).checked(value)
            checked[name] = (
                value.bound(extra, BUILT_IN_KEYS) if isinstance(value, Plugin) else value
            )
    parameters = algorithm.parameters(**{name: checked[name] for name in own.keys() & checked})
    limits: dict[str, Any] = {
        limit.name: checked.get(limit.name) for limit in LIMITS if limit.name in values
    }
    if limits.get(CLOCK.name) == "wall":
        del limits[CLOCK.name]
    configuration = Configuration(algorithm, parameters, Limits(**limits))
    _check_budget(configuration.budget, getattr(parameters, "population_size", 0))
    return configuration


def _check_budget(budget: Limits, population_size: int) -> None:
    if budget.evaluations is None and budget.time_limit is None:
        raise AcgaError("evaluations and timeLimit are both null, so a run would never end.")
    if isinstance(budget.evaluations, int) and budget.evaluations < population_size:
        raise AcgaError(
            f"evaluations={budget.evaluations} does not cover the first generation of "
            f"populationSize={population_size}."
        )


def runs_once(algo: str) -> bool:
    """Whether the algorithm of stored rows runs once on each instance. It may be unknown here."""
    return algo in ALGORITHMS and ALGORITHMS[algo].runs_once


def key_of(name: str) -> str:
    """A parameter's key on the command line. The user's own keep the spelling of their code."""
    return camel_case(name) if name in DECLARATIONS or name == "search_version" else name


def default_parameters(algo: str) -> dict[str, Any]:
    """The defaults of a built-in algorithm's parameters. Any other name has none."""
    return dict(vars(ALGORITHMS[algo].parameters())) if algo in ALGORITHMS else {}


def run(
    problem: Instance,
    configuration: Configuration,
    seed: int,
    *,
    interrupt: Interrupt | None = None,
    start: ArrayLike | None = None,
    reference: float | None = None,
) -> Outcome:
    """Run one replication: a configuration on a problem with a seed.

    `reference` serves only `stopAt=reference`, for which the budget monitor gets it.
    """
    first = None if start is None else problem.genes(start)
    configuration.check(problem)
    budget = replace(configuration.budget.on(problem), interrupt=interrupt or Interrupt())
    if budget.stop_at == "reference":
        if reference is None:
            raise AcgaError(
                f"stopAt=reference needs a reference value, and {problem.name} has none."
            )
        budget = replace(budget, stop_at=reference)
    return configuration.algorithm.run(problem, configuration.parameters, budget, seed, first)
