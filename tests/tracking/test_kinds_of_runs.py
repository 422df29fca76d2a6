"""MLflow runs for infeasible and imported rows, and for the user's parameters and packages."""

from dataclasses import replace
from math import inf

import pytest

from acga.store.curves import mean_curves
from acga.store.labels import job_labels
from acga.store.summary import summarise
from acga.tracking.recovery import recovered_jobs
from tests.analysis.stores import imported, runs, store_of
from tests.store.sample import job, results
from tests.tracking.syncing import sync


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
@pytest.mark.parametrize(("reference", "expected"), [(100, [50, 10]), (None, [150, 110])])
def test_a_curve_starts_once_every_run_is_feasible(reference, expected):
    rows, traces = results(trace=((100, inf), (200, 150), (400, 110)), reference=reference)
    (curve,) = mean_curves([rows], traces.to_batches())
    assert (curve.evaluations.tolist(), curve.values.tolist()) == ([200, 400], expected)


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
    records = recovered_jobs(store_of(tmp_path, *groups), [], ["built_in"])
    assert next(iter(job_labels(records).values())) == "x size=0.3 builtIn=0.3 own_rate=0.3"
