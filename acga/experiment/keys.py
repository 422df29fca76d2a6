"""The keys of a sweep, as the command spells them, and the errors for a wrong key."""

import difflib
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from acga.algorithms.configuration import ALGORITHMS, DECLARATIONS, default_parameters, key_of
from acga.declarations import File, Folder, Text, by_key, declarations
from acga.errors import AcgaError
from acga.experiment.settings import RunSpec, SweepSettings
from acga.paths import expanded, is_url
from acga.plugins.plugin import Plugin
from acga.text import camel_case

PARAMETERS = {camel_case(name): name for name in DECLARATIONS}  # by Hydra key
LIMITS = ("evaluations", "timeLimit", "stopAt", "clock")  # a run's budget
# The keys that may name a user's function, each with that function's role.
PLUGGABLE = {
    key: role
    for key, name in PARAMETERS.items()
    if (role := getattr(DECLARATIONS[name].domain, "role", None))
}

# All other keys: those that may differ from run to run, and those of the whole sweep.
RUN_SETTINGS = by_key(RunSpec)
SETTINGS = RUN_SETTINGS | by_key(SweepSettings)
SHARED = tuple(declarations(SweepSettings))  # the first parts of the latter

GROUPS = ("algo", "instances", "cluster", "experiment", "variant")
# The keys that a config group sets. Users know them by the group's name.
GROUP_OF = {"instances.name": "instances", "cluster.kind": "cluster"}

VALUES = (*PARAMETERS, *SETTINGS)  # what a composed config holds
KNOWN = (*VALUES, *GROUPS)

PATHS = tuple(key for key, one in SETTINGS.items() if isinstance(one.domain, File | Folder))
FREE_TEXT = tuple(key for key, one in SETTINGS.items() if isinstance(one.domain, Text))

MAX_COMBINATIONS = 5_000  # of values in one sweep


def _as_configured(default: Any) -> Any:
    """A default as a config file would give it."""
    if isinstance(default, tuple):
        return list(default) or None
    return str(default) if isinstance(default, Path) else default


DEFAULTS = {key: DECLARATIONS[name].default for key, name in PARAMETERS.items()} | {
    key: _as_configured(setting.default) for key, setting in SETTINGS.items()
}


def nested(values: Mapping[str, Any]) -> dict[str, Any]:
    """Values by dotted key, in the sections of a config file."""
    config: dict[str, Any] = {}
    for key, value in values.items():
        section, _, name = key.rpartition(".")
        (config.setdefault(section, {}) if section else config)[name] = value
    return config


def flattened(config: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """The reverse of `nested`."""
    values: dict[str, Any] = {}
    for name, value in config.items():
        key = f"{prefix}{name}"
        is_section = isinstance(value, Mapping) and key not in VALUES
        values |= flattened(value, f"{key}.") if is_section else {key: value}
    return values


def own_defaults(algo: str) -> dict[str, Any]:
    """Where an algorithm departs from `DEFAULTS`. None leaves the value to a user's function."""
    if isinstance(algo, Plugin):
        return {key: None for key in map(key_of, algo.parameters) if key in PARAMETERS}
    own = {key_of(name): default for name, default in default_parameters(algo).items()}
    return {key: default for key, default in own.items() if default != DEFAULTS[key]}


def users_of(name: str) -> list[str]:
    """The built-in algorithms that have a parameter."""
    return [algo for algo in ALGORITHMS if name in default_parameters(algo)]


def is_users_mirror(key: str, value: Any) -> bool:
    """Users' functions could take a `mirror` before acga did. They get any value but a place."""
    if key != "mirror" or value is None:
        return False
    return not (isinstance(value, str) and (is_url(value) or expanded(value).is_absolute()))


def as_typed(key: str) -> str:
    """A key on the command line, where a parameter of the user's code has a plus."""
    return key if key in KNOWN else f"+{key}"


def keyword_of(key: str) -> str:
    """A key as Python spells it. The user's own parameters have one spelling."""
    return re.sub(r"\.|(?=[A-Z])", "_", key).lower() if key in KNOWN else key


def unknown_key(
    key: str, own: Iterable[str] = (), spelled: Callable[[str], str] = as_typed
) -> AcgaError:
    """`own` are the parameters of the user's code, which are on offer besides acga's keys."""
    own = [name for name in own if name not in KNOWN]
    known = {_folded(name): name for name in (*KNOWN, *own)}
    last_parts = {name.rpartition(".")[2]: meant for name, meant in known.items()}
    spellings, typed = last_parts | known, _folded(key)
    close = [name for name in map(_folded, own) if typed.endswith(f".{name}")]
    close = close or difflib.get_close_matches(typed, spellings, n=1)
    close = close or [name for name in known if len(typed) > 2 and name.startswith(typed)]
    hints = [f"Did you mean {spelled(spellings[close[0]])}?"] if close else []
    if own:
        hints.append(f"Your code takes {', '.join(map(spelled, own))}.")
    return AcgaError(
        f"There is no key {key}. {' '.join(hints) or '`acga sweep --help` lists the keys.'}"
    )


def _folded(key: str) -> str:
    return key.lower().replace("_", "").replace("-", "")


def cannot_be_swept(key: str) -> AcgaError:
    return AcgaError(
        f"{key} cannot be swept: the runs of one sweep share their output, mirror, cluster "
        "and tracking. Run one sweep for each value."
    )
