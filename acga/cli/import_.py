"""Add results from a table, such as published figures, to an output folder.

The table needs the columns algorithm, instance and objective, and may have seed, seconds and
sequence. It can be a CSV file or a workbook.
"""

import argparse
import json
from typing import TYPE_CHECKING, Any

from acga.cli.flags import add_shop_flags, shop_options
from acga.errors import AcgaError
from acga.shop_options import OPTIONS

if TYPE_CHECKING:
    from acga.importing import SuiteChoice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="the table of results")
    parser.add_argument(
        "--output", default="results", metavar="FOLDER", help="the output folder (default: results)"
    )
    parser.add_argument(
        "--replace",
        action="store_true",
        help="replace what was imported earlier for the file's algorithms on its instances",
    )
    parser.add_argument("--no-tracking", action="store_true", help="do not log the rows to MLflow")
    group = parser.add_argument_group(
        "instances",
        "Names are matched to the folder's instances, unless --suite or --path is given.",
    )
    group.add_argument("--suite", metavar="NAME", help="a suite, as in instances=NAME of a sweep")
    group.add_argument("--path", help="your instance files, or the Python file of your problem")
    group.add_argument("--weights", choices=("unit", "file"), help="as weights= of a sweep")
    group.add_argument("--references", help="with --path, as instances.references= of a sweep")
    add_shop_flags(group.add_argument)
    group.add_argument(
        "--parameter",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of your problem; can be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    from acga.importing import import_results
    from acga.paths import expanded
    from acga.store import Store
    from acga.store.records import TrackingSettings
    from acga.terminal import notice, printable, warn
    from acga.text import acga_command, counted
    from acga.tracking import Tracker

    store, path = Store(arguments.output), expanded(arguments.file)
    done = import_results(path, store, _suite_choice(arguments), arguments.replace, notice)
    summary = f"Imported {counted(done.added, 'run')} into {printable(str(store.folder))}"
    summary += f", in place of {done.removed:,}." if done.removed else "."
    if done.unchanged:
        summary += f" It already held {done.unchanged:,} of the file's runs."
    if done.checked:
        summary += f" Checked {counted(done.checked, 'sequence')}."
    print(summary, f"Next: {acga_command('report', store.folder)}", sep="\n", flush=True)
    if not arguments.no_tracking:
        with store.locked(), Tracker(store.folder, TrackingSettings()) as tracker:
            tracker.log_imported()
            for warning in tracker.finish():
                warn(warning)
    return 0


def _suite_choice(arguments: argparse.Namespace) -> "SuiteChoice":
    from acga.importing import SuiteChoice

    name, path = arguments.suite, arguments.path
    if path and not name:
        name = "custom" if path.endswith(".py") else "files"
    shop = shop_options(arguments).given
    flags = [f"--{option}" for option in ("references", "parameter") if getattr(arguments, option)]
    if not name:  # a named suite refuses the options that it does not take
        flags += [OPTIONS[option].flag for option in shop]
    if flags and not path:
        raise AcgaError(f"{flags[0]} needs --path.")
    options = {"path": path, "references": arguments.references, **shop}
    parameters = dict(map(_parameter, arguments.parameter))
    return SuiteChoice(name, arguments.weights, options | {"parameters": parameters})


def _parameter(word: str) -> tuple[str, Any]:
    """The value is a number, true, false or null if it reads as one, and otherwise text."""
    name, is_setting, text = word.partition("=")
    if not is_setting:
        raise AcgaError(f"--parameter needs NAME=VALUE, not {word!r}.")
    try:
        return name, json.loads(text)
    except ValueError:
        return name, text
