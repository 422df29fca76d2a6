import shutil

import pytest

from acga.store import Store
from acga.tracking import report
from tests.store.sample import job, results
from tests.tracking.syncing import artifacts, sync, write_report


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "é ?#%41")
    for config, algo in ("c1", "acga"), ("c2", "sga"):
        store.save_record(job(config, algo=algo))
        store.appender().append(*results(config))
    return store


def attached(store):
    """The folder `report` of each run, oldest run first."""
    client, runs = sync(store)
    report.attach(client, [runs[0].info.experiment_id], store, lambda: None)
    return [artifacts(run) / "report" for run in sorted(runs, key=lambda run: run.info.start_time)]


def test_a_report_replaces_the_last_and_is_not_sent_twice(store):
    table = write_report(store, "first") / "table.csv"
    table.touch()
    assert [(folder / "table.csv").exists() for folder in attached(store)] == [True, False]
    table.unlink()
    write_report(store, "second")
    folders = attached(store)
    assert [path.read_text() for folder in folders for path in folder.iterdir()] == ["second"] * 2

    (folders[0] / "index.html").write_text("untouched")
    shutil.rmtree(folders[1])
    pages = [(folder / "index.html").read_text() for folder in attached(store)]
    assert pages == ["untouched", "second"]


def test_of_many_runs_the_others_name_the_one_with_the_report(store, monkeypatch):
    monkeypatch.setattr(report, "MAX_COPIES", 0)
    client, runs = sync(store)
    for run in runs:
        client.update_run(run.info.run_id, name="<i>x</i>")
    write_report(store, "page")
    keeper, other = attached(store)
    assert (keeper / "index.html").read_text() == "page"
    signpost = (other / "index.html").read_text()
    assert keeper.parents[1].name in signpost
    assert "&lt;i&gt;x" in signpost
