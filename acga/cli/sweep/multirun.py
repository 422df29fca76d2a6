"""A multirun as a whole: the checks before Hydra expands it, and the values that it sweeps."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.experimental.callback import Callback
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from acga.cli.sweep.grid import Grid
from acga.errors import AcgaError
from acga.experiment.keys import MAX_COMBINATIONS


class Abort(BaseException):
    """Carries an error past Hydra, which would print an `Exception` or carry on after it."""

    def __init__(self, error: Exception) -> None:
        self.error = error


class Composed(BaseException):
    """Carries a grid past Hydra's sweeper, which would compose each of its jobs twice more."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid


def lists_jobs_up_front(hydra_config: Any) -> bool:
    """The basic sweeper does; others choose each job from the results of earlier ones."""
    return hydra_config.sweeper._target_.endswith(".BasicSweeper")


def launcher_refusal() -> AcgaError:
    return AcgaError(
        "Hydra's launchers are not used, because cluster= decides where the work runs. "
        "cluster=local, the default, uses every core of this machine. cluster=remote uses a Ray "
        "cluster, which can run under Slurm (docs/cluster.md). Leave out hydra/launcher."
    )


def has_other_launcher(hydra_config: Any) -> bool:
    return not hydra_config.launcher._target_.endswith(".BasicLauncher")


def parsed_overrides(
    hydra_config: Any, words: Sequence[str], config_loader: Any = None
) -> dict[str, Override]:
    """The overrides of a preset's sweep and of the command, which wins, by key.

    Only with `config_loader` can an override list the options that its glob() matches.
    """
    params = hydra_config.sweeper.get("params") or {}
    preset = [f"{key}={value}" for key, value in params.items()]
    overrides = OverridesParser.create(config_loader).parse_overrides([*preset, *words])
    return {override.get_key_element(): override for override in overrides}


class Check(Callback):
    """Named in conf/config.yaml, so that it sees a preset's sweep as well as the command's."""

    def on_multirun_start(self, config: DictConfig, **kwargs: Any) -> None:
        try:
            grid = _checked_grid(config.hydra)
        except Exception as error:
            raise Abort(error) from None
        if grid:
            raise Composed(grid)


def _checked_grid(hydra_config: DictConfig) -> Grid | None:
    """None leaves the jobs to Hydra's sweeper."""
    if has_other_launcher(hydra_config):
        raise launcher_refusal()
    if not lists_jobs_up_front(hydra_config):
        return None
    typed: Any = OmegaConf.to_container(hydra_config.overrides)  # which leaves ${...} unresolved
    config_loader = GlobalHydra.instance().config_loader()
    overrides = parsed_overrides(hydra_config, typed["task"], config_loader).values()
    if math.prod(map(_size, overrides)) > MAX_COMBINATIONS:
        raise AcgaError(
            f"This sweep has more than {MAX_COMBINATIONS:,} jobs. Split it into several "
            "commands; they can share one output folder."
        )
    if any(override.is_interval_sweep() for override in overrides):
        return None  # which refuses them
    grid = Grid(hydra_config.job.config_name, typed["hydra"], list(overrides))
    swept = [
        override.key_or_group
        for override in overrides
        if override.is_sweep_override() or override.input_line not in typed["task"]
    ]
    for of_job in grid.hydra_configs:
        _check_same_sweep(hydra_config, of_job, typed["task"], swept)
    return None if grid.needs_hydras_sweeper else grid


def _check_same_sweep(
    of_command: DictConfig, of_job: DictConfig, words: Sequence[str], swept: Sequence[str]
) -> None:
    """Hydra expands a sweep before it reads the presets in it, so it would ignore their grids."""
    expanded = [one.input_line for one in parsed_overrides(of_command, words).values()]
    asked = [one.input_line for one in parsed_overrides(of_job, words).values()]
    lost = " ".join(str(line) for line in asked if line not in expanded)
    if not lists_jobs_up_front(of_job):
        lost = "another sweeper"
    if lost:
        choices = of_job.runtime.choices
        presets = [f"{group}={choices[group]}" for group in swept if group in choices]
        raise AcgaError(
            f"{' '.join(presets)} asks for {lost}, and a preset with a sweep of its own cannot be "
            "part of another sweep. Run one command for each preset; they can share one output "
            "folder."
        )


def check_single_run(hydra_config: Any, words: Sequence[str]) -> None:
    """Outside a multirun, Hydra would ignore a preset's grid."""
    is_asked_for = any(word.startswith("hydra.mode=") for word in words)
    if hydra_config.mode == RunMode.RUN and not is_asked_for:
        lines = (one.input_line for one in parsed_overrides(hydra_config, words).values())
        if lost := " ".join(str(line) for line in lines if line not in words):
            raise AcgaError(
                f"The preset sweeps {lost}. Add -m, or 'mode: MULTIRUN' to its hydra section."
            )


def has_several_values(override: Override) -> bool:
    if override.is_interval_sweep():
        interval: Any = override.value()
        return bool(interval.start != interval.end)
    return override.is_discrete_sweep() and _size(override) > 1


def _size(override: Override) -> int:
    if not override.is_discrete_sweep():
        return 1
    size = sum(1 for _ in itertools.islice(override.sweep_iterator(), MAX_COMBINATIONS + 1))
    if size == 0:
        raise AcgaError(f"{override.input_line} has no values.")
    return size
