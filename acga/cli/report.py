"""Write a report with tables, tests and figures from the results of sweeps."""

import argparse
from contextlib import ExitStack

_SELECTORS = """A SELECTOR holds words that must all apply: an algorithm, KEY=VALUE or a
configuration's id, as in "acga startingGen=200". Each option can be repeated."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _SELECTORS
    parser.add_argument(
        "folders",
        nargs="*",
        default=["results"],
        metavar="folder",
        help="output folders or URLs of mirrors, whose results are compared (default: results)",
    )
    parser.add_argument(
        "--output",
        metavar="DIR",
        help="where the report goes (default: report/ in the first folder, or here for a URL)",
    )
    for option, metavar, purpose in (
        ("--only", "SELECTOR", "include only these configurations"),
        ("--exclude", "SELECTOR", "leave these configurations out"),
        ("--instance", "GLOB", "include only these instances"),
        ("--by", "FEATURE", "group the instances by this feature (default: their size)"),
    ):
        parser.add_argument(option, action="append", default=[], metavar=metavar, help=purpose)
    parser.add_argument(
        "--no-tracking", action="store_true", help="do not attach the report to the MLflow runs"
    )


def run(arguments: argparse.Namespace) -> int:
    from acga.analysis.report import write_report
    from acga.analysis.results import Selection
    from acga.paths import is_url, local_path
    from acga.store.remote import readable
    from acga.terminal import printable, warn
    from acga.tracking import attach_report

    selection = Selection(arguments.only, arguments.exclude, arguments.instance, arguments.by)
    chosen = arguments.output or ("report" if is_url(arguments.folders[0]) else None)
    output = local_path(chosen) if chosen else local_path(arguments.folders[0]) / "report"
    with ExitStack() as copies:
        store, *others = [copies.enter_context(readable(place)) for place in arguments.folders]
        document = write_report(store, selection, others, output)
    if document.warning:
        warn(document.warning)
    for answer in document.answers:
        print(f"With {answer.scope}: {answer.headline}")
        print(" ".join(answer.details), *answer.notes, "", sep="\n", flush=True)
        if answer.warning:
            warn(answer.warning)
    page = printable(str(output / "index.html"))
    print(*document.notes, f"The report is in {page}", sep="\n", flush=True)
    if not (arguments.no_tracking or others or chosen):
        for warning in attach_report(store.folder):
            warn(warning)
    return 0
