"""Find the cheapest order for the jobs in a spreadsheet or CSV file."""

import argparse
import atexit
import gc

_EXAMPLE = """Up to 20 jobs are solved exactly. Ctrl-C gives the best so far. Example:
acga solve orders.xlsx --start 2027-04-05T06:00 --output plan.xlsx --gantt plan.png"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLE
    add = parser.add_argument
    add("file", help="CSV, TSV, xlsx or xls, with each job's processing time and due date")
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="how long to search (default: 1 for every 100 jobs, from 1 to 10)",
    )
    add("--seed", type=int, default=0, help="of the search's random numbers (default: 0)")
    add(
        "--objective",
        choices=("earliness-tardiness", "tardiness"),
        help="whether finishing early costs too, as it does by default",
    )
    add(
        "--columns",
        action="append",
        help="where the headers do not tell: roles in order, as in job,processing_time,due_date, "
        "or pairs, as in due_date=Promised",
    )
    add("--start", metavar="TIME", help="when the first job starts, as in 2027-04-05T06:00")
    add("--output", metavar="FILE", help="save the schedule as .csv or .xlsx")
    add("--gantt", metavar="FILE", help="save a Gantt chart as .png, .svg, .pdf or .jpg")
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
    from acga.datasets.reading import read_for
    from acga.interrupts import uninterrupted
    from acga.solver import solve
    from acga.solver.files import PICTURES, TABLES, checked_destination
    from acga.solver.solving import log

    columns = arguments.columns and ",".join(arguments.columns)
    instance = read_for(for_command, arguments.file, columns, arguments.start, arguments.objective)
    files = [
        checked_destination(path, endings, instance)
        for path, endings in ((arguments.output, TABLES), (arguments.gantt, PICTURES))
        if path is not None
    ]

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
