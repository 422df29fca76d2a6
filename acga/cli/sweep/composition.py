"""Runs Hydra, and turns each Hydra job into a checked `RunSpec`."""

import contextlib
import itertools
import os
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, cast

import hydra
import yaml
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.types import Override, QuotedString
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

import acga
from acga import terminal
from acga.algorithms.configuration import ALGORITHMS
from acga.cli.sweep import spelling
from acga.cli.sweep.arguments import Arguments, read_arguments
from acga.cli.sweep.explanations import explained
from acga.cli.sweep.generated_configs import algo_of, generated_configs
from acga.cli.sweep.interpolation import with_numbers
from acga.cli.sweep.multirun import (
    Abort,
    Composed,
    check_single_run,
    has_other_launcher,
    launcher_refusal,
    lists_jobs_up_front,
    parsed_overrides,
)
from acga.cli.sweep.tuning import unused_ranges
from acga.cluster import environment
from acga.errors import AcgaError
from acga.experiment import keys
from acga.experiment.settings import RunSpec, SweepSettings
from acga.experiment.specs import (
    check_keys_taken,
    no_effect,
    unused_values,
    validated,
    without_rounding_errors,
)
from acga.plugins.script import reading_files_once

# Runs one job now and returns the value that a tuning sweeper minimises.
Score = Callable[[SweepSettings, RunSpec], float]

_CONFIG_ERRORS = (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError)


def config_folder() -> Path:
    package = Path(acga.__file__).resolve().parent
    in_wheel = package / "conf"
    return in_wheel if in_wheel.is_dir() else package.parent / "conf"


def jobs_from(arguments: Sequence[str]) -> tuple[SweepSettings, list[RunSpec]]:
    """Composes and checks the jobs of `acga sweep ARGUMENTS` without running them."""

    def refuse(settings: SweepSettings, spec: RunSpec) -> float:
        raise AcgaError("Only Hydra's basic sweeper can list its jobs without running them.")

    with reading_files_once():
        read = read_arguments(arguments)
        composed = None if read.only_show else compose(read, refuse)
    if composed is None:
        raise AcgaError("These arguments describe no job to run.")
    return composed


def settings_from(arguments: Sequence[str]) -> SweepSettings | None:
    """What the jobs of any sweeper share, or None where Hydra only printed something."""

    class FoundError(Exception):
        """Ends a tuning at its first trial."""

    def stop(settings: SweepSettings, spec: RunSpec) -> float:
        raise FoundError(settings)

    try:
        with reading_files_once():
            composed = compose(read_arguments(arguments), stop)
    except FoundError as found:
        return cast(SweepSettings, found.args[0])
    return composed[0] if composed else None


def compose(arguments: Arguments, score: Score) -> tuple[SweepSettings, list[RunSpec]] | None:
    """Returns the jobs that are left to run, or None where Hydra only printed something.

    A sweeper that needs each result before it chooses the next job gets it from `score`.
    """
    jobs = _Jobs(arguments, score)

    def task(config: DictConfig) -> float | None:
        try:
            return jobs.add(config, HydraConfig.get())
        except Exception as error:
            raise Abort(error) from None

    try:
        with _hydra_process(arguments.words), generated_configs(arguments.overrides):
            hydra.main(str(config_folder()), "config", version_base="1.3")(task)()
    except Composed as composed:
        for config, hydra_config in composed.grid:
            jobs.add(config, hydra_config)
    except Abort as abort:
        if isinstance(abort.error, HydraException | OmegaConfBaseException | yaml.YAMLError):
            raise explained(abort.error, arguments) from abort.error
        raise abort.error from abort.error.__cause__
    except _CONFIG_ERRORS as error:
        raise explained(error, arguments) from error
    except SystemExit as stop:
        if stop.code:  # Hydra also exits after --help
            raise
    if jobs.settings is None:
        if not arguments.only_show:
            raise AcgaError("The sweep has no jobs: one of its keys has no values.")
        return None
    check_keys_taken(jobs.waiting)
    for text in (*unused_values(jobs.settings, jobs.waiting), *_nulls(arguments.overrides)):
        terminal.notice(text)
    return jobs.settings, jobs.waiting


class _Jobs:
    """Takes the Hydra jobs of one command."""

    _overrides: dict[str, Override]

    def __init__(self, arguments: Arguments, score: Score) -> None:
        self._arguments, self._score = arguments, score
        self.settings: SweepSettings | None = None
        self.waiting: list[RunSpec] = []

    def add(self, composed: DictConfig, hydra_config: Any) -> float | None:
        config = self._values(composed)
        if self.settings is None:
            if has_other_launcher(hydra_config):  # without -m, Hydra would ignore it
                raise launcher_refusal()
            check_single_run(hydra_config, self._arguments.overrides)
            self._overrides = parsed_overrides(hydra_config, self._arguments.overrides)
        is_tuning = not lists_jobs_up_front(hydra_config)
        settings, spec = validated(_rounded_trial(config)) if is_tuning else self._of_grid(config)
        _check_algo(spec.configuration.algo, hydra_config.runtime.choices.get("algo"))
        if self.settings is None:
            self.settings = settings
            _notice_ignored_places(settings, hydra_config)
            if is_tuning:
                self._check_ranges(composed, hydra_config.sweeper, spec)
        _check_unchanged(self.settings, settings)
        if not is_tuning:
            self.waiting.append(spec)
            return None
        if set(spec.keys_to_take) - set(spec.keys_taken):
            check_keys_taken([spec, *self._other_trials(config)])
        return self._score(settings, spec)

    def _check_ranges(self, composed: DictConfig, sweeper: DictConfig, spec: RunSpec) -> None:
        unresolved = str(OmegaConf.to_container(composed))
        if any("${" + key in unresolved for key in self._overrides if key in keys.PARAMETERS):
            return  # the parameter acts through another key
        for key in unused_ranges(sweeper, self._overrides.values(), spec):
            # The preset's ranges are meant for any algorithm, and the command's for this one.
            if any(word.startswith(f"{key}=") for word in self._arguments.overrides):
                terminal.notice(no_effect(key))

    def _values(self, composed: DictConfig) -> dict[str, Any]:
        try:
            config = OmegaConf.to_container(composed, resolve=True, throw_on_missing=True)
        except OmegaConfBaseException as error:
            raise explained(error, self._arguments) from error
        unresolved = cast(dict[str, Any], OmegaConf.to_container(composed))
        return with_numbers(
            keys.flattened(cast(dict[str, Any], config)), keys.flattened(unresolved)
        )

    @cached_property
    def _meant(self) -> dict[float, float]:
        """The number that each step of a range() of fractions stands for."""
        meant: dict[float, float] = {}
        for override in filter(Override.is_range_sweep, self._overrides.values()):
            steps = override.sweep_iterator()
            meant |= without_rounding_errors(step for step in steps if isinstance(step, float))
        return meant

    def _of_grid(self, config: Mapping[str, Any]) -> tuple[SweepSettings, RunSpec]:
        meant = {key: self._meant.get(v, v) for key, v in config.items() if isinstance(v, float)}
        settings, spec = validated({**config, **meant})
        raw = {key: config[key] for key in meant if key in keys.PARAMETERS}
        if not raw.items() <= meant.items():
            with contextlib.suppress(AcgaError):  # 1.0000000000000002 was never stored as a rate
                spec = replace(spec, unrounded=validated({**config, **meant, **raw})[1])
        return settings, spec

    def _other_trials(self, config: Mapping[str, Any]) -> Iterator[RunSpec]:
        """This trial with each of the algorithms, operators and problems that the tuner may try."""
        choices = {
            key: [
                one.text if isinstance(one, QuotedString) else one
                for one in override.sweep_iterator()
            ]
            for key, override in self._overrides.items()
            if key in (*keys.PLUGGABLE, "instances.path") and override.is_choice_sweep()
        }
        for values in itertools.product(*choices.values()):
            other = {**config, **dict(zip(choices, values, strict=True))}
            with contextlib.suppress(AcgaError):
                yield validated(other | {"algo": algo_of(other["algo"])})[1]


def _nulls(words: Sequence[str]) -> Iterator[str]:
    """mutation=null reads like a search without mutation, which it is not."""
    for key, _, value in (word.partition("=") for word in words):
        if key in keys.PARAMETERS and key not in keys.LIMITS and "null" in spelling.items(value):
            yield f"{key}=null stands for the algorithm's default, and turns nothing off."


def _rounded_trial(config: Mapping[str, Any]) -> dict[str, Any]:
    """A tuner's steps give 0.30000000000000004. Pasting 0.3 must mean the same configuration."""
    return {
        key: float(f"{value:.12g}") if isinstance(value, float) and key != "stopAt" else value
        for key, value in config.items()
    }


def _check_algo(algo: str, chosen: str | None) -> None:
    """`chosen` is the option of the config group `algo`."""
    if chosen in ALGORITHMS and chosen != algo:
        if algo not in ALGORITHMS:
            raise AcgaError("A config file sets algo to a file. Give it as algo= in the command.")
        # It would miss the algorithm's own defaults, and overrule algo= on the command line.
        raise AcgaError(
            f"A config file sets 'algo: {algo}' as a value. "
            f"Put '- override /algo: {algo}' in its defaults list."
        )


def _notice_ignored_places(settings: SweepSettings, hydra_config: Any) -> None:
    """Users of Hydra and MLflow are used to other ways of saying where results go."""
    for section in ("run", "sweep"):
        folder = str(cast(dict[str, Any], OmegaConf.to_container(hydra_config[section]))["dir"])
        if "ACGA_HYDRA_DIR" not in folder and folder != os.environ.get("ACGA_HYDRA_DIR"):
            terminal.notice(
                f"hydra.{section}.dir does not move the results, which go to {settings.output}. "
                "To move them, use output=FOLDER."
            )
    if settings.ignores_mlflow_variable:
        terminal.notice(
            f"MLFLOW_TRACKING_URI is not used: the MLflow runs go to {settings.output}. "
            'To log them at that address, add tracking.uri="$MLFLOW_TRACKING_URI".'
        )


def _check_unchanged(first: SweepSettings, other: SweepSettings) -> None:
    for field in fields(SweepSettings):
        if getattr(first, field.name) != getattr(other, field.name):
            raise keys.cannot_be_swept(field.name)


@contextlib.contextmanager
def _hydra_process(words: Sequence[str]) -> Iterator[None]:
    """`hydra.main` takes its input from `sys.argv` and the environment alone."""
    with tempfile.TemporaryDirectory(prefix="acga-hydra-") as scratch:
        variables = {"ACGA_HYDRA_DIR": scratch, "HYDRA_FULL_ERROR": "1"}  # raise, do not print
        # Configs copied from the first release name Hydra's callbacks by this older path.
        sys.modules["acga.experiment.command_line"] = sys.modules[__package__]
        argv, sys.argv = sys.argv, [sys.argv[0], *words]
        try:
            with environment(variables):
                yield
        finally:
            sys.argv = argv
