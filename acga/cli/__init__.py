"""The `acga` command, with one module for each subcommand.

A module's docstring is its help. It has `add_arguments(parser)` and `run(arguments) -> int`, and
imports anything slow inside `run`, so that `acga --help` stays instant. With
`PARSES_ITS_OWN_ARGUMENTS = True` it gets its words untouched, as `arguments.words`.
"""

import argparse
import importlib
import io
import keyword
import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType

from acga import __version__
from acga.errors import AcgaError
from acga.interrupts import stop_signals_interrupt, uninterrupted
from acga.surroundings import command_line, fixed_hash_seed, has_fixed_hash_seed

_COMMANDS = (
    "solve",
    "sweep",
    "submit",
    "import",
    "results",
    "report",
    "ui",
    "sync",
    "archive",
    "verify",
)
_FAILED, _INTERRUPTED, _PIPE_CLOSED = 1, 130, 141  # as a shell reports SIGINT and SIGPIPE
_HOW_TO_GO_ON = "The same command goes on from what is stored."


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names may not fit its encoding
    words = sys.argv[1:] if arguments is None else arguments
    if arguments is None and ("verify" in words[:1] or any(".py" in word for word in words)):
        _restart_with_fixed_hash_seed()
    outer_command = command_line.set(("acga", *words))
    try:
        with stop_signals_interrupt():
            return _run(words)
    except KeyboardInterrupt:
        with suppress(KeyboardInterrupt), uninterrupted():  # ignores a second Ctrl-C
            _print_error(
                f"Interrupted. {_HOW_TO_GO_ON}" if "sweep" in words[:1] else "Interrupted."
            )
        return _INTERRUPTED
    except BrokenPipeError:
        return _PIPE_CLOSED
    except Exception as error:
        if os.environ.get("ACGA_DEBUG"):
            raise
        _print_error(f"Error: {_described(error)}")
        return _FAILED
    finally:
        command_line.reset(outer_command)
        _silence_closed_pipes()


def _restart_with_fixed_hash_seed() -> None:
    """A user's file also runs in this process, and Python reads the seed only as it starts."""
    is_command = Path(sys.argv[0]).parts[-2:] in [("bin", "acga"), ("acga", "__main__.py")]
    is_watched = sys.gettrace() or sys.getprofile()  # a debugger or a profiler would be lost
    if is_command and not (has_fixed_hash_seed() or is_watched or os.name == "nt"):
        command = [sys.executable, *sys.orig_argv[1:]]
        os.execve(sys.executable, command, os.environ | fixed_hash_seed())


def _run(words: Sequence[str]) -> int:
    modules = {
        name: importlib.import_module(f"acga.cli.{name}{'_' if keyword.iskeyword(name) else ''}")
        for name in _COMMANDS
    }
    if words and getattr(modules.get(words[0]), "PARSES_ITS_OWN_ARGUMENTS", False):
        arguments = argparse.Namespace(command=words[0], words=list(words[1:]))
    else:
        arguments = _parser(modules).parse_args(words or ["--help"])
    status = modules[arguments.command].run(arguments)
    if sys.stdout:
        sys.stdout.flush()  # so that a full disk is reported
    return status


def _parser(modules: Mapping[str, ModuleType]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="acga", description="Scheduling with genetic algorithms.")
    parser.add_argument("--version", action="version", version=f"acga {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, module in modules.items():
        description = module.__doc__ or ""
        summary = description.partition("\n")[0]
        module.add_arguments(subparsers.add_parser(name, help=summary, description=description))
    return parser


def _described(error: Exception) -> str:
    if isinstance(error, AcgaError | OSError):
        return str(error)
    return f"unexpected {type(error).__name__}: {error}\nSet ACGA_DEBUG=1 to see where."


def _print_error(text: str) -> None:
    from acga.terminal import notice

    notice(text)


def _silence_closed_pipes() -> None:
    """Python flushes both streams again as it exits, and would report the failure."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def add_folder_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", default="results", help="a sweep's output folder (default: results)"
    )
