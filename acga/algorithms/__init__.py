"""The algorithms: `base.Algorithm` is their interface, and `configuration` lists them."""

from acga.algorithms.base import Outcome
from acga.algorithms.configuration import (
    Configuration,
    configure,
    default_parameters,
    key_of,
    run,
    runs_once,
)
from acga.kernels.monitor import Interrupt

__all__ = [
    "Configuration",
    "Interrupt",
    "Outcome",
    "configure",
    "default_parameters",
    "key_of",
    "run",
    "runs_once",
]
