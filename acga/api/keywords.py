"""Expands the keywords of `acga.sweep` into a `RunSpec` for each combination, as Hydra would."""

import itertools
import math
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from acga.api.instances import GivenInstances, instance_choices
from acga.errors import AcgaError
from acga.experiment import keys
from acga.experiment.settings import RunSpec, SweepSettings
from acga.experiment.specs import (
    check_keys_taken,
    unused_values,
    validated,
    without_rounding_errors,
)
from acga.plugins.plugin import names_a_file, read_plugin

_KEYS = {keys.keyword_of(key): key for key in keys.VALUES}


def specs_from(
    keywords: Mapping[str, Any],
    instances: Any,
    cost: Any,
    seeding: Any,
    notice: Callable[[str], None],
) -> tuple[SweepSettings, list[RunSpec]]:
    if preset := next((name for name in ("experiment", "variant") if name in keywords), None):
        raise AcgaError(f"{preset} names a Hydra config, which only the command reads.")
    given: dict[str, Any] = {}
    for name, value in keywords.items():
        key = _KEYS.get(name, name)
        if key == "instances.name":
            raise AcgaError(f"Give a suite's name as instances=, not as {name}.")
        if key in given:
            raise AcgaError(f"{keys.keyword_of(key)} is given twice, in two spellings.")
        given[key] = value
    choices = {key: _choices(key, value) for key, value in given.items()}
    costs, seedings = _functions("cost", cost), _functions("seeding", seeding)
    suites = instance_choices(instances, costs, seedings, notice)
    if len(suites) * math.prod(map(len, choices.values())) > keys.MAX_COMBINATIONS:
        raise AcgaError(
            f"This sweep has more than {keys.MAX_COMBINATIONS:,} combinations. Split it into "
            "several calls; they can share one output folder."
        )
    checked = [
        _checked(dict(zip(choices, values, strict=True)), suite)
        for suite in suites
        for values in itertools.product(*choices.values())
    ]
    specs = [spec for _, spec in checked]
    check_keys_taken(specs, keys.keyword_of)
    settings = checked[0][0]
    for text in unused_values(settings, specs, keys.keyword_of):
        notice(text)
    return settings, specs


def _checked(
    given: dict[str, Any], instances: str | GivenInstances
) -> tuple[SweepSettings, RunSpec]:
    # None lifts a limit. For any other parameter it stands for the algorithm's default.
    unset = {key for key in keys.PARAMETERS if given.get(key) is None} - {*keys.LIMITS}
    values = keys.DEFAULTS | keys.own_defaults(given["algo"])
    values |= {key: value for key, value in given.items() if key not in unset}
    # A user's function may have a default of its own for `clock`.
    offered = {key: one for key, one in values.items() if key != "clock" or one is not None}
    suite = None if isinstance(instances, str) else instances.suite(offered)
    values["instances.name"] = suite.name if suite else instances
    return validated(values, suite)


def _choices(key: str, given: Any) -> list[Any]:
    """The values that a key takes in the sweep."""
    setting = keys.SETTINGS.get(key)
    if setting and setting.domain.takes_list and _is_several(given):
        values, separator = list(map(_plain, given)), setting.domain.separator
        return [separator.join(map(str, values)) if separator else values]
    values = _listed(keys.keyword_of(key), given)
    is_own = all(keys.is_users_mirror(key, value) for value in values)
    if len(values) > 1 and key.partition(".")[0] in keys.SHARED and not is_own:
        raise keys.cannot_be_swept(keys.keyword_of(keys.GROUP_OF.get(key, key)))
    if role := keys.PLUGGABLE.get(key):
        return [_read_if_code(role, value) for value in values]
    if isinstance(given, np.ndarray) and given.dtype.kind == "f" and given.ndim == 1:
        steps = np.diff(given)
        if len(steps) > 1 and np.allclose(steps, steps[0], atol=0):  # as from arange or linspace
            return list(without_rounding_errors(values).values())
    return values


def _functions(role: str, given: Any) -> list[Any]:
    functions = _listed(role, given)
    if wrong := [one for one in functions if not (one is None or _is_code(one))]:
        raise AcgaError(f"{role} must be a function or a Python file, not {wrong[0]!r}.")
    return [_read_if_code(role, function) for function in functions]


def _read_if_code(role: str, value: Any) -> Any:
    """Read once for the sweep, since a function's version follows the values that it uses."""
    if not (value is None or isinstance(value, str) or callable(value)):
        raise AcgaError(f"The {role} must be a name, a Python file or a function, not {value!r}.")
    return read_plugin(role, value) if _is_code(value) else value


def _is_code(value: Any) -> bool:
    return callable(value) or names_a_file(value)


def _listed(keyword: str, given: Any) -> list[Any]:
    values = (
        list(itertools.islice(given, keys.MAX_COMBINATIONS + 1)) if _is_several(given) else [given]
    )
    if not values:
        raise AcgaError(f"{keyword} has no values.")
    if any(isinstance(value, Mapping) or _is_several(value) for value in values):
        raise AcgaError(f"{keyword} takes one value or a flat list of values.")
    return list(map(_plain, values))


def _is_several(value: Any) -> bool:
    is_single = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_single


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.item() if isinstance(value, np.generic | np.ndarray) else value
