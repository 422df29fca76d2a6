"""The keys that a command may set."""

import difflib

from acga.algorithms.configuration import DECLARATIONS
from acga.errors import AcgaError
from acga.text import camel_case

PARAMETERS = {camel_case(name): name for name in DECLARATIONS}  # by Hydra key
# The keys that may name a user's Python file.
PLUGGABLE = [
    key for key, name in PARAMETERS.items() if getattr(DECLARATIONS[name].domain, "role", None)
]

PATHS = ("output", "instances.path", "instances.references")
JOB_LIST_OPTIONS = ("instances.columns", "instances.start", "instances.objective")
FREE_TEXT = (
    *PATHS,
    *JOB_LIST_OPTIONS,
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
    "cluster.kind",
    "cluster.workers",
    "tracking.enabled",
    "tracking.nested",
    "matrixAt",
)
GROUPS = ("algo", "instances", "cluster", "experiment", "variant")
KNOWN = (*VALUES, *GROUPS)

# Sections that hold for the whole command.
SHARED = ("output", "cluster", "tracking")


def unknown_key(key: str) -> AcgaError:
    known = {name.lower(): name for name in KNOWN}
    last_parts = {name.rpartition(".")[2]: meant for name, meant in known.items()}
    spellings = last_parts | known
    typed = key.lower().replace("_", "").replace("-", "")
    close = difflib.get_close_matches(typed, spellings, n=1)
    close = close or [name for name in known if len(typed) > 2 and name.startswith(typed)]
    hint = f"Did you mean {spellings[close[0]]}?" if close else "--help lists the keys."
    return AcgaError(f"There is no key {key}. {hint}")


def cannot_be_swept(key: str) -> AcgaError:
    return AcgaError(
        f"{key} cannot be swept: the jobs of one command share their output, cluster and "
        "tracking. Run one command for each value."
    )
