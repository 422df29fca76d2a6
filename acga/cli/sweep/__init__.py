"""Compare algorithms and parameters on a suite of instances."""

import argparse

PARSES_ITS_OWN_ARGUMENTS = True


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Hydra reads the arguments, --help included."""


def run(arguments: argparse.Namespace) -> int:
    from acga.cli.sweep.runner import run_sweep

    return run_sweep(arguments.words)
