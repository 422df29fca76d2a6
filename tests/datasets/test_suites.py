import numpy as np
import pytest

from acga.datasets.suites import load_suite
from acga.errors import AcgaError


def names(suite):
    return [case.instance.name for case in suite.cases]


@pytest.mark.parametrize(
    ("weights", "effective", "optimum", "first_weights"),
    [(None, "unit", 4383, [1, 1, 1]), ("file", "file", 8240, [2, 3, 5])],
)
def test_builtin_has_the_optima_of_each_weighting(weights, effective, optimum, first_weights):
    suite = load_suite("builtin", weights=weights)
    assert (suite.name, suite.weights, len(suite.cases)) == ("builtin", effective, 18)
    assert all(case.proven for case in suite.cases)
    assert suite.cases[0].reference == optimum
    assert suite.cases[0].instance.tardiness_weights[:3].tolist() == first_weights


def exact_optimum(instance):
    """Dynamic programming over the sets of jobs that run first."""
    subsets = np.arange(2**instance.n_jobs)
    ends = sum(p * (subsets >> job & 1) for job, p in enumerate(instance.processing_times))
    sizes = np.bitwise_count(subsets)
    best = np.where(subsets == 0, 0, np.inf)
    jobs = instance.due_dates, instance.earliness_weights, instance.tardiness_weights
    for size in range(1, instance.n_jobs + 1):
        layer = subsets[sizes == size]
        for job, (due, early, late) in enumerate(zip(*jobs, strict=True)):
            done = layer[layer >> job & 1 == 1]
            cost = np.maximum(early * (due - ends[done]), late * (ends[done] - due))
            best[done] = np.minimum(best[done], best[done ^ 1 << job] + cost)
    return best[-1]


@pytest.mark.parametrize("weights", ["unit", "file"])
def test_a_shipped_optimum_is_the_optimum_of_the_instance_as_loaded(weights):
    (case,) = load_suite("builtin", only="et20_55", weights=weights).cases
    assert exact_optimum(case.instance) == case.reference


def test_only_keeps_the_suites_order_and_takes_each_instance_once():
    only = ["et90_88", "ET20_[25]*", "et20_22"]
    expected = ["et20_22", "et20_55", "et90_88"]
    assert names(load_suite("builtin", only=only)) == expected


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("sks45", {}, "The suites are builtin, sks, sks54"),
        ("builtin", {"only": ["et20_22", "et20-55"]}, "'et20-55'. Did you mean 'et20_55'"),
        ("builtin", {"only": 7}, "No instance matches '7'"),
        ("builtin", {"only": []}, "is empty"),
        ("builtin", {"weights": "heavy"}, "not one of unit, file"),
        ("builtin", {"path": "jobs.csv"}, "needs instances=files"),
        ("builtin", {"references": "best.csv"}, "needs instances=files"),
        ("files", {}, "needs instances.path"),
    ],
)
def test_a_bad_request_is_refused_with_a_hint(name, options, message):
    with pytest.raises(AcgaError, match=message):
        load_suite(name, **options)


@pytest.fixture
def _published(data_dir, monkeypatch):
    """Skip without the public files, and fail where one would have to be downloaded."""
    monkeypatch.setattr("pooch.retrieve", lambda url, *_, **__: pytest.fail(f"needs {url}"))


@pytest.mark.usefixtures("_published")
@pytest.mark.parametrize(
    ("name", "weights", "count", "first"),
    [
        ("sks", "unit", 214, ("sks222a", 5286)),
        ("sks54", "unit", 54, ("sks222a", 5286)),
        ("orlib_wt", "file", 375, ("wt40_001", 913)),
        ("wtsds", "file", 120, ("wt_sds_1", 453)),
        ("bky", "file", 110, ("bky20_1", 11058)),
        ("sks_idle", "file", 214, ("sks222a", 13805)),
        ("wt_parallel", "file", 150, ("wt40_001_m2", 606)),
    ],
)
def test_public_suites_are_complete(name, weights, count, first):
    suite = load_suite(name)
    assert (suite.weights, len(suite.cases)) == (weights, count)
    assert (suite.cases[0].instance.name, suite.cases[0].reference) == first
    assert all(case.reference is not None for case in suite.cases)


@pytest.mark.usefixtures("_published")
def test_sks_columns_are_read_in_their_roles():
    (case,) = load_suite("sks", only="sks222a", weights="file").cases
    assert exact_optimum(case.instance) == case.reference == 13805


@pytest.mark.usefixtures("_published")
def test_orlib_instances_are_cut_from_the_right_place():
    # With a reference of 0, the due-date order must leave no job late, and only then.
    for case in load_suite("orlib_wt").cases:
        cost = case.instance.objective(np.argsort(case.instance.due_dates))
        assert cost >= case.reference
        assert (cost == 0) == (case.reference == 0)


@pytest.mark.usefixtures("_published")
def test_set_ups_are_read_from_job_to_job_and_before_the_first():
    instance = load_suite("wtsds", only="wt_sds_1").cases[0].instance
    assert instance.schedule(range(60))[:2] == [(0, 0, 43, 43 + 81), (1, 0, 165, 165 + 71)]
    assert [column[0] for column in instance.data[1:4]] == [4925, 0, 4]


@pytest.mark.usefixtures("_published")
def test_bky_columns_are_read_in_their_roles():
    instance = load_suite("bky", only="bky20_1").cases[0].instance
    assert [column[0] for column in instance.data[:5]] == [1, 84, 87, 47, 16]
    assert instance.idle


@pytest.mark.usefixtures("_published")
def test_parallel_machines_share_out_the_due_dates():
    one = load_suite("orlib_wt", only="wt50_006").cases[0].instance
    four = load_suite("wt_parallel", only="wt50_006_m4").cases[0].instance
    assert (four.n_machines, four.due_dates.tolist()) == (4, (one.due_dates // 4).tolist())
    assert four.tardiness_weights.tolist() == one.tardiness_weights.tolist()
    assert not four.earliness_weights.any()


@pytest.mark.usefixtures("_published")
def test_orlib_has_no_references_under_unit_weights():
    suite = load_suite("orlib_wt", only="wt40_001", weights="unit")
    assert (suite.cases[0].reference, suite.cases[0].proven) == (None, False)
    assert "weights=unit" in suite.notes[0]


@pytest.mark.parametrize(("folder", "count", "n_jobs"), [("wet100", 125, 100), ("wt1000", 5, 1000)])
def test_other_benchmarks_load_as_files(data_dir, folder, count, n_jobs):
    suite = load_suite("files", path=data_dir / folder)
    assert [case.instance.n_jobs for case in suite.cases] == [n_jobs] * count
