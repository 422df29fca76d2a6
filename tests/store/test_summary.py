import numpy as np
import pyarrow as pa
import pytest

from acga.store import Store, gap_percent, parts
from acga.store.credentials import without_credentials, without_secrets_of
from acga.store.curves import mean_curves, trace_batches
from acga.store.gaps import GapRule
from acga.store.summary import Summary, starvation_warning, summarise
from tests.store.sample import job, results


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (100, 20, Summary(5, 15, 1, 0.5, pytest.approx(140 / 3), 0.5, 0.5, {"a": 5, "b": 25})),
        (100, 0, Summary(5, 5, 1, 0.5, 40, 0.5, 0.5, {"a": 5, "b": 5}, gap_rule=GapRule(100))),
        (0, 0, Summary(5, None, 5, 0.5, pytest.approx(20 / 3), 0.5, 0.5, {}, gap_rule=GapRule(0))),
    ],
)
def test_a_summary_counts_every_reference_and_says_how_many_rows_it_left_out(a, b, expected):
    cases = [("a", a + 10, a), ("a", a, a), ("b", b, b), ("b", b + 10, b), ("c", 10, None)]
    tables = [results("c", name, [0], objective=y, reference=ref)[0] for name, y, ref in cases]
    assert summarise(pa.concat_tables(tables)) == expected


@pytest.mark.parametrize("replications", [[], [0]])
def test_a_summary_without_references(replications):
    summary = summarise(results(replications=replications, reference=None)[0])
    assert (summary.mean_gap, summary.share_optimal, summary.gap_by_instance) == (None, None, {})


@pytest.mark.parametrize("reference", [100.0, None])
def test_a_curve_carries_each_best_forward(tmp_path, monkeypatch, reference):
    monkeypatch.setattr(parts, "_ROW_GROUP", 2)  # traces span batches
    store = Store(tmp_path)
    store.appender().append(*results(replications=[0], reference=reference))
    store.appender().append(
        *results(replications=[1], reference=reference, trace=[(50, 300), (150, 100)])
    )
    store.appender().append(*results(replications=[2], reference=reference))
    store.appender().append(*results("c2"))
    (curve,) = mean_curves([store.rows_of(job())], store.convergence_batches())
    assert (curve.runs, curve.is_gap) == (2, bool(reference))
    assert curve.evaluations.tolist() == [100, 120, 150, 200, 240, 300, 400]
    assert (curve.values + (reference or 0)).tolist() == [250, 250, 150, 125, 125, 125, 105]


@pytest.mark.parametrize(("reference", "is_gap", "end"), [(100.0, True, 60), (0.0, False, 110)])
def test_a_curve_counts_references_of_zero(tmp_path, reference, is_gap, end):
    store = Store(tmp_path)
    store.appender().append(*results(reference=reference))
    store.appender().append(*results(instance="zero", reference=0.0))
    (curve,) = mean_curves([store.replications()], store.convergence_batches())
    assert (curve.runs, curve.is_gap, curve.values[-1]) == (4, is_gap, end)


def test_a_curve_of_many_grids_stays_short_and_ends_at_the_mean_gap(tmp_path):
    store, random = Store(tmp_path), np.random.default_rng(0)
    for replication in range(8):
        grid = np.cumsum(random.integers(1, 99, 30)).tolist()
        trace = list(zip(grid, [*np.sort(random.uniform(7, 900, 29))[::-1], 7.0], strict=True))
        store.appender().append(*results(replications=[replication], trace=trace, reference=7.0))
    store.appender().append(*results(instance="unknown", reference=None))
    rows = store.replications()
    (curve,) = mean_curves([rows], trace_batches(store, rows))
    assert len(curve.values) <= 100
    assert (curve.evaluations[-1], curve.values[-1]) == (max(rows["evaluations"].to_pylist()), 0)
    assert mean_curves([rows], trace_batches(Store(tmp_path / "empty"), rows)) == [None]


@pytest.mark.parametrize(
    "uri",
    [
        "http://me:hunter2@host",
        "http://me:hunter2/@x@host",
        "http://me:my hunter2 again@host",
        "http://me@work:my hunter2@host",
        "http://hunter2@host",
        "mysql://host?password=hunter2",
        "mysql://host?password=my hunter2&user=me",
    ],
)
def test_credentials_are_hidden(uri):
    assert "hunter2" not in without_credentials(f"uri: {uri}\n")
    assert "host" in without_credentials(uri)
    assert without_secrets_of(uri, "bad port 'hunter2'") == "bad port '***'"


@pytest.mark.parametrize(
    "text", ["sqlite:////a@b/x.db", "sqlite:///C:/a b@c.db", "uri: http://host:80\noutput: a@b"]
)
def test_an_at_sign_elsewhere_is_no_credential(text):
    assert without_credentials(text) == text


def test_rounding_in_a_sum_of_floats_is_no_gap_but_one_in_a_large_integer_is():
    assert gap_percent(0.1 + 0.2, 0.3) == 0
    assert gap_percent(2**50 + 1, 2**50) > 0


@pytest.mark.parametrize(
    ("columns", "is_starved"),
    [
        ({"time_limit": 0.5, "cpu_seconds": 0.2}, True),
        ({"time_limit": 0.5, "cpu_seconds": 0.49}, False),
        ({"time_limit": 9.0, "cpu_seconds": 0.2}, False),  # another limit ended the run
        ({"cpu_seconds": 0.2}, False),
        ({"time_limit": 0.5}, False),  # format version 1 has no CPU time
    ],
)
def test_only_runs_that_met_their_time_limit_can_be_starved(columns, is_starved):
    warning = starvation_warning(results(**columns)[0])
    assert bool(warning) == is_starved
    assert not warning or "2 of 2 time-limited runs were starved: they got 40%" in warning
