"""Compiled algorithms."""

from acga.algorithms.compiled import Outcome, run
from acga.algorithms.configuration import Configuration, configure, default_parameters
from acga.kernels.monitor import Interrupt

__all__ = ["Configuration", "Interrupt", "Outcome", "configure", "default_parameters", "run"]
