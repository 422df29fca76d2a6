"""List the configurations in an output folder, and name or drop them."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from acga.cli import add_folder_argument
from acga.errors import AcgaError

if TYPE_CHECKING:
    from acga.store import Store
    from acga.store.catalogue import Listed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "A SELECTOR is what the list shows of one configuration: its name, its label, its id or "
        "the start of its id. One command makes one change."
    )
    add_folder_argument(parser)
    change = parser.add_mutually_exclusive_group()
    change.add_argument(
        "--rename",
        nargs=2,
        action="append",
        metavar=("SELECTOR", "NAME"),
        help="show NAME in place of the label in tables, figures and MLflow; '' removes the name",
    )
    for option, purpose in (
        ("--drop", "set a configuration's rows aside, in FOLDER/dropped"),
        ("--restore", "bring a dropped configuration back"),
    ):
        change.add_argument(option, action="append", metavar="SELECTOR", help=purpose)


def run(arguments: argparse.Namespace) -> int:
    from acga.store import Store
    from acga.store.store import STUDY_FILE
    from acga.terminal import notice, printable, warn
    from acga.tracking import refresh_runs

    store = Store(arguments.folder)
    if not any((store.folder / name).is_dir() for name in ("replications", "jobs")):
        raise AcgaError(f"{store.folder} holds no results. Name the output folder of a sweep.")
    if not (changes := arguments.rename or arguments.drop or arguments.restore):
        _show(store)
        return 0
    if len(changes) > 1:
        raise AcgaError("Make one change at a time, since each can alter the other labels.")
    change = _rename if arguments.rename else _drop if arguments.drop else _restore
    with store.locked():
        print(printable(change(store, changes[0])), flush=True)
        for warning in refresh_runs(store.folder):
            warn(warning)
    if (store.folder / "report").is_dir():
        notice("The report shows this once you run acga report again.")
    if (store.folder / STUDY_FILE).exists():
        notice("The mirror gets this change with the next sweep that uses it.")
    return 0


def _rename(store: "Store", words: Sequence[str]) -> str:
    from acga.store.catalogue import rename, select, stored_configurations
    from acga.store.labels import built_in_defaults

    defaults = built_in_defaults()
    chosen = select(words[0], stored_configurations(store, defaults))
    name = rename(store, chosen, words[1], defaults)
    return f"{chosen} is now called {name or chosen.label}."


def _drop(store: "Store", selector: str) -> str:
    from acga.store.catalogue import dropped_configurations, select, stored_configurations
    from acga.store.dropped import drop
    from acga.store.labels import built_in_defaults
    from acga.text import acga_command, counted

    stored = stored_configurations(store, built_in_defaults())
    # Dropping one again is allowed, so that the same command finishes what a kill interrupted.
    gone = [one for one in dropped_configurations(store) if one.id not in {s.id for s in stored}]
    try:
        chosen = select(selector, stored)
    except AcgaError:
        chosen = select(selector, stored + gone)
    _repair(store)
    if chosen in stored:
        drop(store.folder, chosen.id, chosen.label, chosen.runs)
    back = acga_command("results", store.folder, "--restore", chosen.id)
    return f"Set aside {counted(chosen.runs, 'run')} of {chosen}.\nTo bring them back: {back}"


def _restore(store: "Store", selector: str) -> str:
    from acga.store.catalogue import dropped_configurations, select
    from acga.store.dropped import restore

    chosen = select(selector, dropped_configurations(store), "dropped configuration")
    _repair(store)
    restore(store.folder, chosen.id)
    _repair(store)
    return f"Restored {chosen}."


def _repair(store: "Store") -> None:
    from acga.terminal import warn

    for notice in store.repair():
        warn(notice)


def _show(store: "Store") -> None:
    from acga.store.catalogue import dropped_configurations, stored_configurations
    from acga.store.labels import built_in_defaults
    from acga.text import visible

    def line(one: "Listed", instances: object) -> str:
        text = f"{one.name}  [{one.label}]" if one.name else one.label
        return visible(f"{one.id:<16}  {one.runs:>7,}  {instances:>9}  {text}")

    print(f"{'Id':<16}  {'Runs':>7}  Instances  Configuration")
    for one in stored_configurations(store, built_in_defaults()):
        print(line(one, f"{one.instances:,}"))
    if dropped := dropped_configurations(store):
        print("\nDropped, until --restore brings them back:")
        print(*(line(one, "") for one in dropped), sep="\n")
