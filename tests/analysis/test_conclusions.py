"""Evidence counts once, and the report says what would mislead its reader."""

from dataclasses import replace

import pytest

from acga.analysis.report import compose
from acga.analysis.results import Selection
from acga.cli import comparison
from acga.store.labels import record_labels
from tests.analysis.stores import TWELVE, mean_gaps, report_on, runs, store_of, table, words
from tests.store.sample import job

FIVE = "abcde"


def version(folder, tag, names=FIVE, path="p.py", has_data=True, cost=101):
    """Stores one version of five instances of the user's own problem, on which x beats y."""
    ids = {name: f"{tag}-{number}" for number, name in enumerate(names)}
    data = {name: f"data-{number}" for number, name in enumerate(names) if has_data}
    for config, own in ("x", cost), ("y", cost + 1):
        made = [runs(config, [own], [name], instance_id=ids[name]) for name in names]
        store = store_of(folder, *made)
        record = job(config, **{"instances.path": path})
        requested = record.requested | {"instances": "custom"}
        store.save_record(replace(record, requested=requested, instances=ids, data_ids=data))
    return store


@pytest.mark.parametrize(
    ("second", "note"),
    [
        ({"has_data": False}, "earlier versions of 5 instances"),
        ({"path": "copy.py"}, "Left out as copies"),
        ({"path": "other.py", "names": "vwxyz", "cost": 103}, "count as one in the paired tests"),
    ],
)
def test_the_same_data_is_one_instance_in_a_test(tmp_path, second, note):
    version(tmp_path, "old")
    report = compose(version(tmp_path, "new", **second), Selection())
    assert table(report, "pairwise").loc[0, ["wins", "significant"]].tolist() == [5, False]
    assert "too few differing results" in words(report)
    assert note in words(report)


def test_the_version_that_was_swept_last_is_current_whenever_it_was_computed(tmp_path):
    old, new = "my.py@0000aaaa", "my.py@1111bbbb"
    store = store_of(tmp_path, runs("c1", [101], algo=old), runs("c2", [102], algo=new))
    assert list(mean_gaps(compose(store, Selection()))) == [f"{old} (superseded)", new]

    records = [replace(job("c1"), swept_at=2), replace(job("c2"), swept_at=1)]
    for record in records:
        store.save_record(record)
    assert list(record_labels(store, records, {}).values()) == [old, f"{new} (superseded)"]
    assert list(mean_gaps(compose(store, Selection(exclude=["superseded=true"])))) == [old]


@pytest.mark.parametrize("instances", ["a", "abc"])
def test_a_lead_is_the_middle_of_its_interval(tmp_path, instances):
    x, y = runs("x", [101, 102, 109, 109], instances), runs("y", [106, 108], instances)
    pair = table(report_on(tmp_path, x, y), "pairwise").iloc[0]
    assert pair["mean_difference"] == pytest.approx(5.25 - 7)
    assert (pair["ci_low"] + pair["ci_high"]) / 2 == pytest.approx(5.25 - 7)


def test_more_replications_do_not_lose_a_rank_test(tmp_path):
    report = report_on(tmp_path, runs("x", [100], TWELVE), runs("y", [100, 100, 109], TWELVE))
    assert table(report, "pairwise").loc[0, "ties"] == 12


def test_an_instance_that_all_solve_at_zero_reverses_no_ranking(tmp_path):
    x = runs("x", [10], reference=10) + runs("x", [1200], "b", reference=1000)
    y = runs("y", [18], reference=10) + runs("y", [1000], "b", reference=1000)
    zero = runs("x", [0], "z", reference=0) + runs("y", [0], "z", reference=0)
    assert mean_gaps(report_on(tmp_path, x, y, zero)) == pytest.approx({"x": 20 / 3, "y": 80 / 3})


def test_the_report_and_the_closing_table_name_identical_runs_and_records(tmp_path, capsys):
    store = store_of(
        tmp_path,
        *(
            runs(name, costs, evaluations_to_best=found, reference_proven=False)
            for name, costs, found in [
                ("same", [105, 98], 7),
                ("unfinished", [105], 7),
                ("later", [105, 98], 8),
            ]
        ),
    )
    finished = [(None, job(name)) for name in ("same", "unfinished", "later")]
    comparison.show(comparison.compare(store, finished))
    for text in capsys.readouterr().out, words(compose(store, Selection())):
        assert "identical runs: same = unfinished." in text
        assert "New record: the best-known value was beaten on a (98 against 100)" in text


def test_a_cost_below_a_proven_optimum_is_no_record(tmp_path):
    report = report_on(tmp_path, runs("x", [98]))
    assert "below a proven optimum: a (98 against 100)" in report.answers[0].warning
    assert "New record" not in words(report)
