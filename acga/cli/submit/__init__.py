"""Run a sweep on a Ray cluster, and bring its results back.

The other arguments are those of `acga sweep`. A submitted sweep is known by its output folder,
which is what FOLDER means below (default: results).
"""

import argparse

PARSES_ITS_OWN_ARGUMENTS = True

_ACTIONS = {
    "attach": "follow the job, then fetch its results",
    "status": "show the job's state and last lines",
    "stop": "end the job; its finished runs are kept",
    "fetch": "copy the results so far into FOLDER",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--address", required=True, metavar="URL", help="Ray's Jobs API, as in http://HEAD:8265"
    )
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--detach", action="store_true", help="return once the job is submitted")
    for action, text in _ACTIONS.items():
        choice.add_argument(f"--{action}", nargs="?", const="results", metavar="FOLDER", help=text)


def run(arguments: argparse.Namespace) -> int:
    parser = argparse.ArgumentParser(
        prog="acga submit",
        usage="%(prog)s --address URL [--detach] [-m] [KEY=VALUE ...]\n"
        "       %(prog)s --address URL (--attach | --status | --stop | --fetch) [FOLDER]",
        description=__doc__,
        allow_abbrev=False,
    )
    add_arguments(parser)
    options, sweep_words = parser.parse_known_args(arguments.words)
    action = next((name for name in _ACTIONS if getattr(options, name) is not None), None)
    if action and sweep_words:
        parser.error(f"--{action} takes an output folder, and none of the sweep's arguments")

    from acga.cli.submit.actions import Submission

    if action:
        folder = getattr(options, action).removeprefix("output=")
        return getattr(Submission.of_folder(options.address, folder), action)()
    submission = Submission.send(options.address, sweep_words)
    return submission.detach() if options.detach else submission.attach()
