import pandas as pd
import pytest

import acga
from tests.analysis.stores import imported, runs, store_of


@pytest.fixture(autouse=True)
def without_figures(monkeypatch):
    monkeypatch.setattr("acga.analysis.export._save", lambda plot, folder: b"")  # drawing is slow


def test_a_report_takes_the_commands_options_and_warns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    slow, quick = runs("x", [100], "ab", cpu_seconds=9), runs("y", [110], "ab", cpu_seconds=0.1)
    folder = store_of(tmp_path / "results", slow, quick).folder
    with pytest.warns(RuntimeWarning, match="90 times the CPU time"):
        assert acga.report(folder) == folder / "report" / "index.html"
    page = acga.report(folder.as_uri(), only="y", instance=["a"])
    assert page.resolve() == tmp_path / "report" / "index.html"
    summary = pd.read_csv(page.parent / "tables" / "summary.csv")
    assert summary[["algo", "instance"]].to_numpy().tolist() == [["y", "a"]]
    for bad in ({"only": 3}, {"folder": []}, {"exclude": "z"}):
        with pytest.raises(acga.AcgaError):
            acga.report(**bad)


def test_traces_come_once_in_order_and_join_their_rows(tmp_path):
    store_of(tmp_path, runs("y", [110]), runs("x", [100, 105]), imported("z", [100]))
    store_of(tmp_path, runs("x", [100]))
    points = acga.load_traces(tmp_path)
    assert points["best"].tolist() == [200, 100, 205, 105, 210, 110]
    assert points["algo"].tolist() == list("xxxxyy")
    assert len(points.merge(acga.load(tmp_path), on=["config_id", "instance_id", "seed"])) == 6
    pd.testing.assert_frame_equal(acga.load_traces(tmp_path.as_uri()), points)


def test_imported_results_have_no_traces(tmp_path):
    store_of(tmp_path, imported("z", [100]))
    assert acga.load_traces(tmp_path)["best"].empty
