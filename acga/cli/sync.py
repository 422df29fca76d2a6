"""Rebuild the MLflow runs from an output folder's Parquet files."""

import argparse

from acga.cli import add_folder_argument
from acga.errors import AcgaError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_folder_argument(parser)
    parser.add_argument("--uri", help="an MLflow server or database (default: FOLDER/mlflow.db)")
    parser.add_argument("--experiment", default="acga", help="its name in MLflow (default: acga)")
    parser.add_argument(
        "--nested",
        choices=("instance", "replication"),
        help="child runs, for small studies (default: as each sweep asked)",
    )


def run(arguments: argparse.Namespace) -> int:
    from acga.store import Store
    from acga.store.credentials import without_credentials
    from acga.store.records import TrackingSettings
    from acga.terminal import warn
    from acga.text import acga_command
    from acga.tracking import Tracker

    store = Store(arguments.folder)
    if not (store.folder / "replications").is_dir():
        raise AcgaError(f"{store.folder} holds no results. Name the output folder of a sweep.")
    settings = TrackingSettings(
        uri=arguments.uri, experiment=arguments.experiment, nested=arguments.nested
    )
    with store.locked(), Tracker(store.folder, settings) as tracker:
        for notice in store.repair():
            warn(notice)
        tracker.log_everything()
        tracker.attach_report()
        for warning in tracker.finish():
            warn(warning)
    if not tracker.complete:
        return 1
    if settings.uri:
        print(f"MLflow at {without_credentials(settings.uri)} is up to date.")
    else:
        browse = acga_command("ui", store.folder)
        print(f"MLflow is up to date. To browse the runs: {browse}")
    return 0
