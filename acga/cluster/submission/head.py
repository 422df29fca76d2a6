"""What a job runs on the cluster's head. It loads on a bare Python, to say what is missing."""

import os
import pickle
import platform
import sys
from pathlib import Path
from typing import Protocol

from acga.errors import AcgaError
from acga.paths import expanded

# Ray hands this to a shell, so it holds nothing of the user's. `exec` lets a stop signal through.
ENTRYPOINT = "exec python3 -m acga.cluster.submission.head"
ORDER_FILE, DATA_FOLDER = "order.pickle", "data"


class Order(Protocol):
    def carry_out(self) -> int:
        """Runs on the head, and returns the job's exit status."""


def results_folder(name: str) -> Path:
    """Outside the job's working folder, which Ray deletes."""
    return expanded(os.environ.get("ACGA_RESULTS_DIR") or "~/acga-results") / name


def main() -> int:
    os.environ["ACGA_DATA_DIR"] = str(Path(DATA_FOLDER).absolute())
    try:
        order: Order = pickle.loads(Path(ORDER_FILE).read_bytes())
        return order.carry_out()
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
