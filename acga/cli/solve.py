"""Find the cheapest order for the jobs in a spreadsheet or CSV file."""

import argparse
import atexit
import gc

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
    add(
        "--objective",
        choices=("earliness-tardiness", "tardiness", "completion-time", "makespan"),
        help="what to minimise; the last two need no due dates "
        "(default: the first, or the makespan for a flow shop)",
    )
    add("--machines", type=int, metavar="M", help="the number of identical machines (default: 1)")
    add("--idle", action="store_true", help="let a machine wait, so that a job is less early")
    add("--setups", metavar="FILE", help="changeover times, as a from-to matrix or list")
    add(
        "--columns",
        action="append",
        help="where the headers do not tell: roles in order, as in job,processing_time,due_date, "
        "or pairs, as in due_date=Promised",
    )
    add(
        "--start",
        metavar="TIME",
        help="when the first job starts, as in 2027-04-05T06:00 or, for daylight saving, "
        "2027-04-05T06:00[Europe/Berlin]",
    )
    add(
        "--hours",
        action="append",
        metavar="SPEC",
        help='when work is done, as in "Mon-Fri 06:00-14:00,14:30-22:00; Sat 06:00-12:00"',
    )
    add(
        "--holidays",
        action="append",
        metavar="LIST",
        help="days without work, as in 2027-05-01,2027-12-24..2027-12-31, or a file of them",
    )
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

    from acga.datasets.holidays import holiday_file
    from acga.datasets.option_names import for_command
    from acga.datasets.reading import read_for
    from acga.datasets.shops import Machines
    from acga.datasets.working_hours import WorkingHours
    from acga.errors import AcgaError
    from acga.interrupts import uninterrupted
    from acga.paths import expanded
    from acga.solver import solve
    from acga.solver.files import CHARTS, TABLES, checked_destination
    from acga.solver.solving import log

    columns = arguments.columns and ",".join(arguments.columns)
    hours, holidays = (one and ";".join(one) for one in (arguments.hours, arguments.holidays))
    when = WorkingHours(arguments.start, hours, holidays)
    machines, setups = Machines(arguments.machines, arguments.idle), arguments.setups
    instance = read_for(
        for_command, arguments.file, columns, when, arguments.objective, machines, setups
    )
    files = [
        checked_destination(path, endings, instance)
        for path, endings in ((arguments.output, TABLES), (arguments.gantt, CHARTS))
        if path is not None
    ]
    inputs = [expanded(path) for path in (setups, holiday_file(holidays)) if path]
    for file in files:
        if file.exists() and any(map(file.samefile, inputs)):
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
