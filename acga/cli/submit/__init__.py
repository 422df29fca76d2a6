"""Run a sweep on a Ray cluster or as a Slurm job.

The other arguments are those of `acga sweep`. A submitted sweep is known by its output folder,
which is what FOLDER means below (default: results).
"""

import argparse
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from acga.errors import AcgaError

if TYPE_CHECKING:
    from acga.cli.submit.submission import Submission

PARSES_ITS_OWN_ARGUMENTS = True

_ACTIONS = {
    "attach": "follow the job, then fetch its results",
    "status": "show the job's state and last lines",
    "stop": "end the job; its finished runs are kept",
    "fetch": "copy the results so far from Ray into FOLDER",
}
_NOT_FOR_SBATCH = (*(f"--{name}" for name in (*_ACTIONS, "detach", "address", "multirun")), "-m")
_NO_CLUSTER = 'Name the cluster, with --address URL for Ray or --slurm "SBATCH OPTIONS".'


def add_arguments(parser: argparse.ArgumentParser) -> None:
    cluster = parser.add_mutually_exclusive_group()
    cluster.add_argument(
        "--address",
        metavar="URL",
        help="Ray's Jobs API, as in http://HEAD:8265 (default: RAY_API_SERVER_ADDRESS)",
    )
    cluster.add_argument(
        "--slurm", metavar="OPTIONS", help='options for sbatch, as in "--nodes=4 --time=2:00:00"'
    )
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--detach", action="store_true", help="return once the job is submitted")
    for action, text in _ACTIONS.items():
        choice.add_argument(f"--{action}", nargs="?", const="results", metavar="FOLDER", help=text)


def run(arguments: argparse.Namespace) -> int:
    parser = argparse.ArgumentParser(
        prog="acga submit",
        usage="%(prog)s (--address URL | --slurm OPTIONS) [--detach] [-m] [KEY=VALUE ...]\n"
        "       %(prog)s [--address URL] (--attach | --status | --stop | --fetch) [FOLDER]",
        description=__doc__,
        allow_abbrev=False,
    )
    add_arguments(parser)
    options, sweep_words = parser.parse_known_args(_with_slurm_joined(arguments.words))
    action = next((name for name in _ACTIONS if getattr(options, name) is not None), None)
    if action and sweep_words:
        parser.error(f"--{action} takes an output folder, and none of the sweep's arguments")
    if action:
        folder = getattr(options, action).removeprefix("output=")
        return getattr(_submitted(options, folder), action)()
    if options.slurm is None and _ray_address(options) is None:
        parser.error(_NO_CLUSTER)
    statuses = [
        submission.detach() if options.detach else submission.attach()
        for submission in _send(options, sweep_words)
    ]
    return max(statuses, default=0)


def _with_slurm_joined(words: Sequence[str]) -> list[str]:
    """argparse would take the value of `--slurm --nodes=4` for an option. It may be left out."""
    if "--slurm" not in words:
        return list(words)
    place = words.index("--slurm")
    before, after = words[:place], list(words[place + 1 :])
    has_value = bool(after) and after[0].partition("=")[0] not in (*_NOT_FOR_SBATCH, "-h", "--help")
    value = after.pop(0) if has_value and after[0].strip()[:1] in ("", "-") else ""
    return [*before, f"--slurm={value}", *after]


def _ray_address(options: argparse.Namespace) -> str | None:
    usual = os.environ.get("RAY_API_SERVER_ADDRESS") or None
    return usual if options.address is None else str(options.address)


def _send(options: argparse.Namespace, words: Sequence[str]) -> Sequence["Submission"]:
    from acga.cli.submit.to_ray import RaySubmission
    from acga.cli.submit.to_slurm import SlurmSubmission

    if options.slurm is None and (address := _ray_address(options)) is not None:
        return [RaySubmission.send(address, words)]
    return SlurmSubmission.send(options.slurm, words)


def _submitted(options: argparse.Namespace, folder: str) -> "Submission":
    from acga.cli.submit.to_ray import RaySubmission
    from acga.cli.submit.to_slurm import SlurmSubmission

    if options.address is None and (submission := SlurmSubmission.of_folder(folder)):
        return submission
    if options.slurm is None and (address := _ray_address(options)) is not None:
        return RaySubmission.of_folder(address, folder)
    raise AcgaError(
        f"No sweep was submitted to Slurm with output={folder}. Name the output folder of one, "
        "or give --address for a Ray cluster."
    )
