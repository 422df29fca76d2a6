"""Runs Hydra, and turns each Hydra job into a checked `RunSpec`."""

import contextlib
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, cast

import hydra
import yaml
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

import acga
from acga.algorithms.configuration import ALGORITHMS
from acga.cli.sweep import keys
from acga.cli.sweep.arguments import Arguments, read_arguments
from acga.cli.sweep.explanations import explained
from acga.cli.sweep.generated_configs import generated_configs
from acga.cli.sweep.multirun import Abort, lists_jobs_up_front
from acga.cli.sweep.validation import validated
from acga.cluster import environment
from acga.errors import AcgaError
from acga.experiment.settings import RunSpec, SweepSettings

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

    read = read_arguments(arguments)
    composed = None if read.only_show else compose(read, refuse)
    if composed is None:
        raise AcgaError("These arguments describe no job to run.")
    return composed


def compose(arguments: Arguments, score: Score) -> tuple[SweepSettings, list[RunSpec]] | None:
    """Returns the jobs that are left to run, or None where Hydra only printed something.

    A sweeper that needs each result before it chooses the next job gets it from `score`.
    """
    shared: SweepSettings | None = None
    specs: list[RunSpec] = []

    def task(config: DictConfig) -> float | None:
        nonlocal shared
        try:
            settings, spec = _checked(config, arguments)
            shared = shared or settings
            _check_unchanged(shared, settings)
            if not lists_jobs_up_front(HydraConfig.get()):
                return score(settings, spec)
        except Exception as error:
            raise Abort(error) from None
        specs.append(spec)
        return None

    try:
        with _hydra_process(arguments.words), generated_configs(arguments.overrides):
            hydra.main(str(config_folder()), "config", version_base="1.3")(task)()
    except Abort as abort:
        if isinstance(abort.error, HydraException):
            raise explained(abort.error, arguments) from abort.error
        raise abort.error from abort.error.__cause__
    except _CONFIG_ERRORS as error:
        raise explained(error, arguments) from error
    except SystemExit as stop:
        if stop.code:  # Hydra also exits after --help
            raise
    if shared is None and not arguments.only_show:
        raise AcgaError("The sweep has no jobs: one of its keys has no values.")
    return None if shared is None else (shared, specs)


def _checked(config: DictConfig, arguments: Arguments) -> tuple[SweepSettings, RunSpec]:
    try:
        plain = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise explained(error, arguments) from error
    settings, spec = validated(cast(dict[str, Any], plain))
    algo, chosen = spec.configuration.algo, HydraConfig.get().runtime.choices.get("algo")
    if chosen in ALGORITHMS and chosen != algo:
        if algo not in ALGORITHMS:
            raise AcgaError("A config file sets algo to a file. Give it as algo= in the command.")
        # It would miss the algorithm's own defaults, and overrule algo= on the command line.
        raise AcgaError(
            f"A config file sets 'algo: {algo}' as a value. "
            f"Put '- override /algo: {algo}' in its defaults list."
        )
    return settings, spec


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
