"""A multirun as a whole: the checks before Hydra expands it, and the values that it sweeps."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.experimental.callback import Callback
from omegaconf import DictConfig

from acga.errors import AcgaError
from acga.experiment.keys import MAX_JOBS


class Abort(BaseException):
    """Carries an error past Hydra, which would print an `Exception` or carry on after it."""

    def __init__(self, error: Exception) -> None:
        self.error = error


def lists_jobs_up_front(hydra_config: Any) -> bool:
    """The basic sweeper does; others choose each job from the results of earlier ones."""
    return hydra_config.sweeper._target_.endswith(".BasicSweeper")


def launcher_refusal() -> AcgaError:
    return AcgaError(
        "Hydra's launchers are not used, because cluster= decides where the work runs. "
        "cluster=local, the default, uses every core of this machine. cluster=remote uses a Ray "
        "cluster, which can run under Slurm (docs/schedulers.md). Leave out hydra/launcher."
    )


def has_other_launcher(hydra_config: Any) -> bool:
    return not hydra_config.launcher._target_.endswith(".BasicLauncher")


def parsed_overrides(hydra_config: Any, words: Sequence[str]) -> dict[str, Override]:
    """The overrides of a preset's sweep and of the command, which wins, by key."""
    params = hydra_config.sweeper.get("params") or {}
    preset = [f"{key}={value}" for key, value in params.items()]
    overrides = OverridesParser.create().parse_overrides([*preset, *words])
    return {override.key_or_group: override for override in overrides}


class Check(Callback):
    """Named in conf/config.yaml, so that it sees a preset's sweep as well as the command's."""

    def on_multirun_start(self, config: DictConfig, **kwargs: Any) -> None:
        if has_other_launcher(config.hydra):
            raise Abort(launcher_refusal())
        if lists_jobs_up_front(config.hydra) and _job_count(config.hydra) > MAX_JOBS:
            raise Abort(
                AcgaError(
                    f"This sweep has more than {MAX_JOBS:,} jobs. Split it into several "
                    "commands; they can share one output folder."
                )
            )


def _job_count(hydra_config: DictConfig) -> int:
    try:
        overrides = parsed_overrides(hydra_config, hydra_config.overrides.task)
        return math.prod(map(_size, overrides.values()))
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
