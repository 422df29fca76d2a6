"""Pack a study into a zip file that a reviewer can check with `acga verify`.

It holds the rows, the report, your code with its data files, your own instances, and a text on how
to repeat the study.
"""

import argparse

from acga.cli import add_folder_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_folder_argument(parser)
    parser.add_argument("--output", required=True, metavar="FILE.zip", help="the file to write")


def run(arguments: argparse.Namespace) -> int:
    from acga.archive.packing import pack
    from acga.paths import local_path
    from acga.store import Store
    from acga.terminal import printable

    target = local_path(arguments.output)
    pack(Store(arguments.folder), target)
    print(printable(f"The archive is {target}, of {target.stat().st_size / 1e6:,.1f} MB."))
    return 0
