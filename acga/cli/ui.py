"""Browse an output folder's runs in MLflow, on this machine only."""

import argparse
import time
from contextlib import suppress
from pathlib import Path

from acga.cli import add_folder_argument
from acga.errors import AcgaError
from acga.paths import local_path

_PATIENCE_SECONDS = 15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_folder_argument(parser)
    parser.add_argument("--port", type=int, help="default: 5000, or a free port if that is taken")


def run(arguments: argparse.Namespace) -> int:
    from acga.tracking.server import serve

    folder = local_path(arguments.folder)
    with suppress(KeyboardInterrupt):  # the usual way to stop
        _wait_for_runs(folder)
        serve(folder, arguments.port, lambda line: print(line, flush=True))
    return 0


def _wait_for_runs(folder: Path) -> None:
    """A sweep that was started just now needs a few seconds to write anything."""
    from acga.store.parts import list_parts
    from acga.terminal import notice
    from acga.text import acga_command
    from acga.tracking.server import locally_tracked

    for second in range(_PATIENCE_SECONDS):
        has_rows, is_tracked = bool(list_parts(folder / "replications")), locally_tracked(folder)
        if (folder / "mlflow.db").is_file() or (is_tracked and not has_rows):
            return
        if has_rows and not is_tracked:
            break
        if not second:
            notice(f"Waiting up to {_PATIENCE_SECONDS} seconds for a sweep to start in {folder}.")
        time.sleep(1)
    if not (folder / "replications").is_dir():
        raise AcgaError(f"{folder} holds no results. Name the output folder of a sweep.")
    sync = acga_command("sync", folder)
    raise AcgaError(f"{folder} has no mlflow.db. To build it from the results, run: {sync}")
