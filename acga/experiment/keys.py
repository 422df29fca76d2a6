"""The keys of a sweep, as the command spells them, and the errors for a wrong key."""

import difflib
from collections.abc import Callable, Iterable
from typing import Any

from acga.algorithms.configuration import ALGORITHMS, DECLARATIONS, default_parameters, key_of
from acga.errors import AcgaError
from acga.plugins.plugin import Plugin
from acga.text import camel_case

PARAMETERS = {camel_case(name): name for name in DECLARATIONS}  # by Hydra key
DEFAULTS = {key: DECLARATIONS[name].default for key, name in PARAMETERS.items()}
# The keys that may name a user's function, each with that function's role.
PLUGGABLE = {
    key: role
    for key, name in PARAMETERS.items()
    if (role := getattr(DECLARATIONS[name].domain, "role", None))
}

PATHS = ("output", "instances.path", "instances.references", "instances.setups")
JOB_LIST_OPTIONS = ("instances.columns", "instances.start", "instances.objective")
# Added after the first release. They enter the id of a Hydra job only where they are set.
TIME_OFF = ("instances.hours", "instances.holidays")
SHOP_OPTIONS = ("instances.machines", "instances.idle", "instances.setups", *TIME_OFF)
FREE_TEXT = (
    *PATHS,
    *JOB_LIST_OPTIONS,
    *TIME_OFF,
    "instances.only",
    "cluster.address",
    "tracking.uri",
    "tracking.experiment",
)

# What a composed config holds.
VALUES = (
    *PARAMETERS,
    *FREE_TEXT,
    "replications",
    "seed",
    "weights",
    "instances.name",
    "instances.machines",
    "instances.idle",
    "cluster.kind",
    "cluster.workers",
    "tracking.enabled",
    "tracking.nested",
    "matrixAt",
)
GROUPS = ("algo", "instances", "cluster", "experiment", "variant")
KNOWN = (*VALUES, *GROUPS)

MAX_COMBINATIONS = 5_000  # of values in one sweep

# Sections that hold for the whole command.
SHARED = ("output", "cluster", "tracking")


def own_defaults(algo: str) -> dict[str, Any]:
    """Where an algorithm departs from `DEFAULTS`. None leaves the value to a user's function."""
    if isinstance(algo, Plugin):
        return {key: None for key in map(key_of, algo.parameters) if key in PARAMETERS}
    own = {key_of(name): default for name, default in default_parameters(algo).items()}
    return {key: default for key, default in own.items() if default != DEFAULTS[key]}


def users_of(name: str) -> list[str]:
    """The built-in algorithms that have a parameter."""
    return [algo for algo in ALGORITHMS if name in default_parameters(algo)]


def as_typed(key: str) -> str:
    """A key on the command line, where a parameter of the user's code has a plus."""
    return key if key in KNOWN else f"+{key}"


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
        f"{key} cannot be swept: the runs of one sweep share their output, cluster and "
        "tracking. Run one sweep for each value."
    )
