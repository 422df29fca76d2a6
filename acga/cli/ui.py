"""Browse an output folder's runs in MLflow, on this machine only."""

import argparse
from contextlib import suppress

from acga.cli import add_folder_argument
from acga.errors import AcgaError
from acga.paths import local_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_folder_argument(parser)
    parser.add_argument("--port", type=int, help="default: 5000, or a free port if that is taken")


def run(arguments: argparse.Namespace) -> int:
    from acga.text import acga_command
    from acga.tracking.server import serve

    folder = local_path(arguments.folder)
    if not (folder / "mlflow.db").is_file():
        if not (folder / "replications").is_dir():
            raise AcgaError(f"{folder} holds no results. Name the output folder of a sweep.")
        sync = acga_command("sync", folder)
        raise AcgaError(f"{folder} has no mlflow.db. To build it from the results, run: {sync}")
    with suppress(KeyboardInterrupt):  # the usual way to stop
        serve(folder, arguments.port, lambda line: print(line, flush=True))
    return 0
