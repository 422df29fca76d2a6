"""MLflow runs for infeasible and imported rows, and for the user's parameters and packages."""

from dataclasses import replace
from functools import partial
from math import inf

import numpy as np
import pytest

from acga.algorithms import configure, key_of
from acga.analysis.report import compose
from acga.analysis.results import Selection
from acga.cli.comparison import compare
from acga.experiment.settings import RunSpec
from acga.store.curves import mean_curves
from acga.store.labels import record_labels
from acga.store.summary import summarise
from acga.tracking.recovery import recovered_records
from tests.analysis.stores import imported, mean_gaps, runs, store_of, table
from tests.store.sample import job, results
from tests.tracking.syncing import artifacts, sync


def test_infeasible_and_imported_rows_have_runs_with_only_true_metrics(tmp_path):
    store = store_of(tmp_path, runs("acga", [110, inf]), imported("acga", [105]))
    store.save_record(replace(job("acga"), packages={"scipy": "1.16"}))
    sync(store)
    store_of(tmp_path, imported("acga", [115], "b"))
    _, (computed, published) = sync(store)
    assert (computed.info.run_name, published.info.run_name) == ("acga", "acga (imported)")
    assert computed.data.params["packages.scipy"] == "1.16"
    assert computed.data.metrics["rows_infeasible"] == 1
    assert not {"mean_gap_percent", "convergence_gap_percent"} & computed.data.metrics.keys()
    assert published.data.params["imported"] == "true"
    assert published.data.metrics["mean_gap_percent"] == 10
    assert not {"mean_seconds", "total_seconds"} & published.data.metrics.keys()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("reference", "expected"), [(100, [50, 50, 50, 10]), (None, [150, 150, 150, 110])]
)
def test_a_curve_starts_once_every_run_is_feasible(reference, expected):
    rows, traces = results(trace=((100, inf), (200, 150), (400, 110)), reference=reference)
    (curve,) = mean_curves([rows], traces.to_batches())
    assert (curve.evaluations.tolist(), curve.values.tolist()) == ([200, 240, 300, 400], expected)


@pytest.mark.parametrize("reference", [100, 0, None])
def test_an_infeasible_row_makes_the_mean_gap_infinite(tmp_path, reference):
    store = store_of(tmp_path, runs("x", [100]), runs("x", [inf], "b", reference=reference))
    summary = summarise(store.replications())
    assert (summary.mean_gap, summary.infeasible) == (inf, 1)


def test_recovered_labels_spell_parameters_as_they_are_typed(tmp_path):
    groups = [
        runs(f"c{n}", [100], settings={"own_rate": n, "built_in": n, "instances.size": n}, algo="x")
        for n in (0.1 + 0.2, 1)
    ]
    store, defaults = store_of(tmp_path, *groups), {"y": {"built_in": 0}}
    labels = record_labels(store, recovered_records(store, [], defaults), defaults)
    assert next(iter(labels.values())) == "x builtIn=0.3 own_rate=0.3 size=0.3"


@pytest.mark.parametrize("reference", [50, 0])
def test_the_report_mlflow_and_the_closing_table_agree(tmp_path, reference):
    """As in an unfinished sweep, one instance has more runs than the other."""
    configurations = [configure("memetic"), configure("acga"), configure("acga", interval=7)]
    finished = []
    for number, one in enumerate(configurations):
        own = partial(runs, one.id, settings=one.values | {"evaluations": 400}, algo=one.algo)
        store = store_of(
            tmp_path, own([110, 120, 130 + number], "a"), own([90], "b", reference=reference)
        )
        requested = {key_of(name): value for name, value in one.values.items()}
        store.save_record(record := job(one.id, "ab", replications=3, **requested))
        finished.append((RunSpec(one), record))

    report = compose(store, Selection())
    gaps = mean_gaps(report)
    assert list(gaps) == ["memetic", "acga interval=50", "acga interval=7"]
    assert gaps["memetic"] == pytest.approx((20 + 80) / 2 if reference else (20 + 90) / 2)
    closing = {entry.label: entry.summary.mean_gap for entry in compare(store, finished)}
    assert closing == pytest.approx(gaps)

    _, logged = sync(store)
    by_name = {run.info.run_name: run for run in logged}
    tracked = {name: run.data.metrics["mean_gap_percent"] for name, run in by_name.items()}
    assert tracked == pytest.approx(gaps)
    curves = table(report, "convergence_evaluations").set_index("evaluations")
    for name, run in by_name.items():
        points = dict(np.loadtxt(artifacts(run) / "convergence.csv", delimiter=",", skiprows=1))
        assert points == pytest.approx(curves[name].dropna().to_dict())
        assert points[400] == pytest.approx(gaps[name])
