"""Checks on a multirun as a whole, before Hydra expands it."""

import itertools
import math
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.experimental.callback import Callback
from omegaconf import DictConfig

from acga.errors import AcgaError

MAX_JOBS = 5_000


class Abort(BaseException):
    """Carries an error past Hydra, which would print an `Exception` or carry on after it."""

    def __init__(self, error: Exception) -> None:
        self.error = error


def lists_jobs_up_front(hydra_config: Any) -> bool:
    """The basic sweeper does; others choose each job from the results of earlier ones."""
    return hydra_config.sweeper._target_.endswith(".BasicSweeper")


class Check(Callback):
    """Named in conf/config.yaml, so that it sees a preset's sweep as well as the command's."""

    def on_multirun_start(self, config: DictConfig, **kwargs: Any) -> None:
        if not config.hydra.launcher._target_.endswith(".BasicLauncher"):
            raise Abort(AcgaError("hydra/launcher must stay basic. Use cluster= to share work."))
        if lists_jobs_up_front(config.hydra) and _job_count(config.hydra) > MAX_JOBS:
            raise Abort(
                AcgaError(
                    f"This sweep has more than {MAX_JOBS:,} jobs. Split it into several "
                    "commands; they can share one output folder."
                )
            )


def _job_count(hydra_config: DictConfig) -> int:
    preset = [f"{key}={value}" for key, value in (hydra_config.sweeper.params or {}).items()]
    try:
        overrides = OverridesParser.create().parse_overrides(
            [*preset, *hydra_config.overrides.task]
        )
        return math.prod({one.get_key_element(): _size(one) for one in overrides}.values())
    except Exception as error:
        raise Abort(error) from None


def _size(override: Override) -> int:
    if not (override.is_range_sweep() or override.is_choice_sweep()):
        return 1
    if override.value_type and override.value_type.name == "GLOB_CHOICE_SWEEP":
        return 1  # it needs the search path, and a group is small
    size = sum(1 for _ in itertools.islice(override.sweep_iterator(), MAX_JOBS + 1))
    if size == 0:
        raise AcgaError(f"{override.input_line} has no values.")
    return size
