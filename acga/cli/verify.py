"""Check the results in a folder or an archive. This runs the code that it holds.

It costs every stored schedule again, repeats a sample of the runs from the stored code, and exits
with 1 on a difference. The archive's code runs with your rights, so verify only what you trust, or
do it in a container.
"""

import argparse
from collections.abc import Iterator
from contextlib import nullcontext
from typing import TYPE_CHECKING

from acga.errors import AcgaError
from acga.text import counted, visible

if TYPE_CHECKING:
    from acga.archive.verification import Findings

_MAX_DIFFERENCES_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        nargs="?",
        default="results",
        metavar="FOLDER|FILE.zip",
        help="an output folder, or an archive of one (default: results)",
    )
    parser.add_argument(
        "--runs",
        type=int,
        default=3,
        metavar="N",
        help="how many runs to repeat for each combination of a sweep's values (default: 3)",
    )


def run(arguments: argparse.Namespace) -> int:
    from acga.archive.packing import check_has_rows, unpacked
    from acga.archive.verification import verify
    from acga.paths import local_path

    if arguments.runs < 1:
        raise AcgaError(f"--runs must be at least 1, not {arguments.runs}.")
    source = local_path(arguments.source)
    if not source.exists():
        raise AcgaError(f"There is no folder or archive {source}.")
    with nullcontext(source) if source.is_dir() else unpacked(source) as folder:
        check_has_rows(folder, source)
        findings = verify(folder, arguments.runs)
    print(*map(visible, _lines(findings)), sep="\n")
    return 1 if findings.differences else 0


def _lines(findings: "Findings") -> Iterator[str]:
    yield (
        f"Costed {findings.costed:,} of {counted(findings.runs, 'stored schedule')} again, "
        f"and repeated {counted(findings.repeated, 'run')}."
    )
    for verb, reasons in ("checked", findings.not_costed), ("repeated", findings.not_repeated):
        for reason, runs in reasons.items():
            yield f"Not {verb}: {counted(runs, 'run')}, because {reason}."
    if runs := findings.repeated_from_bytecode:
        yield (
            f"Not checked: the source of functions that were passed to acga.sweep. "
            f"{counted(runs, 'run')} used their stored bytecode."
        )
    yield from findings.differences[:_MAX_DIFFERENCES_SHOWN]
    if findings.differences:
        yield f"Failed, with {counted(len(findings.differences), 'difference')}."
    else:
        yield "No difference was found." if findings.costed else "Nothing could be checked."
