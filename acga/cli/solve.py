"""Find the cheapest order for the jobs in a spreadsheet or CSV file."""

import argparse
import atexit
import gc

from acga.cli.flags import add_shop_flags, shop_options

_EXAMPLE = """Ctrl-C gives the best so far. Example:
acga solve orders.xlsx --start 2027-04-05T06:00 --output plan.xlsx --gantt plan.png"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLE
    add = parser.add_argument
    add("file", help="CSV, TSV, xlsx, xls, ods or JSON, with a row for each job")
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="how long to search (default: 1 for every 100 jobs, from 1 to 10)",
    )
    add("--seed", type=int, default=0, help="of the search's random numbers (default: 0)")
    add_shop_flags(add)
    add("--output", metavar="FILE", help="save the schedule as .csv or .xlsx")
    add("--gantt", metavar="FILE", help="save a Gantt chart as .html, .png, .svg, .pdf or .jpg")
    add("--json", action="store_true", help="print the result as JSON")


def run(arguments: argparse.Namespace) -> int:
    # Looking for garbage among numba's objects would take a quarter of a small file's time.
    atexit.register(gc.freeze)
    usual_thresholds = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        return _solve(arguments)
    finally:
        gc.set_threshold(*usual_thresholds)


def _solve(arguments: argparse.Namespace) -> int:
    import json
    import logging

    from acga.datasets.option_names import for_command
    from acga.datasets.reading import option_files, read_for
    from acga.errors import AcgaError
    from acga.interrupts import uninterrupted
    from acga.solver import solve
    from acga.solver.files import CHARTS, TABLES, checked_destination
    from acga.solver.solving import log

    shop = shop_options(arguments)
    instance = read_for(for_command, arguments.file, shop)
    files = [
        checked_destination(path, endings, instance)
        for path, endings in ((arguments.output, TABLES), (arguments.gantt, CHARTS))
        if path is not None
    ]
    for file in files:
        if file.exists() and any(map(file.samefile, option_files(shop))):
            raise AcgaError(
                f"Cannot write {str(file)!r}: it is an input file, so choose another name."
            )

    log.setLevel(logging.INFO)
    log.handlers = [logging.StreamHandler()]
    result = solve(instance, time_limit=arguments.time_limit, seed=arguments.seed)

    # Neither a second Ctrl-C, a closed pipe nor a full disk may cost the whole result.
    with uninterrupted():
        try:
            for file in files:
                result.save(file)
                log.info("Saved %r.", str(file))
        finally:
            print(json.dumps(result.to_dict()) if arguments.json else result, flush=True)
    return 0
