"""Logs a store in this process, which saves importing MLflow for each test."""

from pathlib import Path

import pytest
from mlflow.utils.file_utils import local_file_uri_to_path

from acga.store.labels import built_in_defaults
from acga.store.records import TrackingSettings
from acga.tracking.connection import connect
from acga.tracking.recovery import recovered_records
from acga.tracking.runs import Runs


def sync(store, notices=None, **settings):
    notify = pytest.fail if notices is None else notices.append
    client, experiment = connect(store.folder, TrackingSettings(**settings), notify)
    records, defaults = store.records(), built_in_defaults()
    records += recovered_records(store, records, defaults)
    ids = [record.id for record in records]
    nesting = dict.fromkeys(ids, settings["nested"]) if settings.get("nested") else {}
    Runs(client, experiment, store, lambda: None, defaults).log(
        records, ids, nesting, thorough=True
    )
    found = client.search_runs([experiment], order_by=["run_name"])
    assert all(run.info.status != "RUNNING" for run in found)
    return client, found


def artifacts(run):
    return Path(local_file_uri_to_path(run.info.artifact_uri))


def write_report(store, page):
    report = store.folder / "report"
    report.mkdir(exist_ok=True)
    (report / "index.html").write_text(page)
    return report
