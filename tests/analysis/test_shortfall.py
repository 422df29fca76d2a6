"""The report on an unfinished sweep says how much is missing."""

from dataclasses import replace

from acga.analysis.export import as_html
from acga.analysis.report import compose
from acga.analysis.results import Selection
from acga.cli import main
from tests.analysis.stores import runs, store_of
from tests.store.sample import job


def unfinished(folder):
    """Of 3 configurations, 3 instances and 2 replications, 7 runs are stored."""
    store = store_of(folder, runs("x", [101, 102], "ab"), runs("y", [103], "ab"))
    store.appender().append(*runs("y", [103, 104], "a")[1])
    for config in "xyz":
        store.save_record(job(config, "abc", algo=config))
    store.save_record(job("x", "abc", 1, algo="x", startingGen=5))  # shares the rows of x
    return store


def test_what_has_no_row_yet_is_counted_and_shown_above_the_answer(tmp_path):
    report = compose(unfinished(tmp_path), Selection())
    assert "lacks 11 of 18 runs (61%)" in report.warning
    assert "1 of 3 configurations" in report.warning
    assert "1 of 3 instances" in report.warning
    page = as_html(replace(report, sections=[]), {})
    assert page.index(report.warning) < page.index('class="headline"')


def test_the_command_warns(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("acga.analysis.report.write_document", lambda *_: None)
    assert main(["report", str(unfinished(tmp_path).folder), "--no-tracking"]) == 0
    assert "lacks 11 of 18 runs" in capsys.readouterr().err


def test_only_the_selection_counts(tmp_path):
    store = unfinished(tmp_path)
    assert "lacks 3 of 6 runs" in compose(store, Selection(only=["y"])).warning
    assert compose(store, Selection(only=["x"], instances=["a"])).warning is None


def test_another_folder_may_hold_the_rest(tmp_path):
    first, second = runs("x", [101, 102])
    store, other = store_of(tmp_path / "a", [first]), store_of(tmp_path / "b", [first, second])
    store.save_record(job("x"))
    assert "lacks 1 of 2 runs" in compose(store, Selection()).warning
    assert compose(store, Selection(), [other]).warning is None


def test_an_earlier_version_of_the_code_is_not_missed(tmp_path):
    store = store_of(tmp_path, runs("new", [101, 102], algo="my.py@1111bbbb"))
    store.save_record(replace(job("broken", algo="my.py@0000aaaa"), swept_at=1))
    store.save_record(replace(job("new", algo="my.py@1111bbbb"), swept_at=2))
    assert compose(store, Selection()).warning is None
