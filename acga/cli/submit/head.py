"""The program that a submitted Ray job runs on the cluster's head.

At first it imports only the standard library, so that it can name a package that the head lacks.
"""

import os
import pickle
import platform
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from acga.cluster.working_dir import REQUEST_FILE
from acga.errors import AcgaError
from acga.interrupts import stop_signals_interrupt

# Ray gives this to a shell, so it holds no user input. `exec` lets a stop signal reach Python.
ENTRYPOINT = "exec python3 -m acga.cli.submit.head"


@dataclass(frozen=True)
class FetchRequest:
    """Prints the result files that the user's folder lacks to the Ray job's log."""

    folder_name: str
    held: Mapping[str, str]  # the `checksums` of the user's folder

    def run(self) -> int:
        from acga.cluster.transfer import packed

        folder = results_folder(self.folder_name)
        if not folder.is_dir():
            raise AcgaError(f"The head has no results in {folder}.")
        for line in packed(folder, self.held):
            print(line)
        return 0


def results_folder(name: str) -> Path:
    """It lies outside the Ray job's working directory, because Ray deletes that."""
    from acga.paths import local_path

    return local_path(os.environ.get("ACGA_RESULTS_DIR") or "~/acga-results") / name


def main() -> int:
    """Runs the `SweepRequest` or `FetchRequest` in the working directory."""
    try:
        with stop_signals_interrupt():
            return pickle.loads(Path(REQUEST_FILE).read_bytes()).run()
    except KeyboardInterrupt:
        return 130
    except ImportError as error:
        print(f"Error: {_explained(error)}")
    except (AcgaError, OSError) as error:
        print(f"Error: {error}")
    return 1


def _explained(error: ImportError) -> str:
    if (error.name or "").startswith("acga."):
        return (
            f"The job's copy of acga is incomplete: {error}. Nodes that share Ray's temporary "
            "folder overwrite each other's copies, so start one node on each machine."
        )
    return (
        f"Python {platform.python_version()} on the head ({sys.executable}) cannot run acga: "
        f"{error}. Install acga on every node, and activate its environment before `ray start`."
    )


if __name__ == "__main__":
    sys.exit(main())
