"""`acga ui` on a folder whose sweep has only just begun."""

import json
from dataclasses import replace
from types import SimpleNamespace

import pytest
from mlflow import MlflowClient

from acga.cli import ui
from acga.errors import AcgaError
from acga.store import Store
from acga.store.records import TrackingSettings
from acga.tracking.connection import open_database
from acga.tracking.server import _first_page
from acga.tracking.view import VIEW_TAG
from tests.store.sample import job, results


def begin_sweep(folder, **tracking):
    for start in 200, 500:
        record = replace(job(startingGen=start), tracking=TrackingSettings(**tracking))
        Store(folder).save_record(record)


def test_the_view_has_its_order_and_columns_before_any_run_is_logged(tmp_path):
    begin_sweep(tmp_path, experiment="early")
    client = MlflowClient(open_database(tmp_path, print))
    address = _first_page(client, tmp_path, print)
    experiment = client.get_experiment_by_name("early")
    assert address.startswith(f"/{experiment.experiment_id}/runs?")
    view = json.loads(json.loads(experiment.tags[VIEW_TAG])["state"])
    assert view["orderByKey"] == "metrics.`mean_gap_percent`"
    assert view["selectedColumns"][:2] == [view["orderByKey"], "params.`startingGen`"]


def test_it_waits_for_a_sweep_to_make_its_folder(tmp_path, monkeypatch):
    folder = tmp_path / "results"
    monkeypatch.setattr(ui, "time", SimpleNamespace(sleep=lambda _: None))
    with pytest.raises(AcgaError, match="holds no results"):
        ui._wait_for_runs(folder)
    assert not folder.exists()
    monkeypatch.setattr(ui, "time", SimpleNamespace(sleep=lambda _: begin_sweep(folder)))
    ui._wait_for_runs(folder)


@pytest.mark.parametrize("enabled", [False, True])
def test_results_without_a_database_need_a_sync(tmp_path, monkeypatch, enabled):
    monkeypatch.setattr(ui, "time", SimpleNamespace(sleep=lambda _: None))
    begin_sweep(tmp_path, enabled=enabled)
    Store(tmp_path).appender().append(*results())
    with pytest.raises(AcgaError, match=r"has no mlflow\.db.* sync"):
        ui._wait_for_runs(tmp_path)
