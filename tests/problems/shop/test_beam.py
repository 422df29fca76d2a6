import numpy as np
import pytest

from acga.algorithms import configure, run
from acga.datasets import load_suite
from acga.problems import ParallelMachines
from acga.problems.shop import relaxation


def cost_of(instance, seed=0):
    return run(instance, configure("memetic", evaluations=500_000), seed).objective


@pytest.mark.usefixtures("data_dir")
@pytest.mark.parametrize(("suite", "name"), [("bky", "bky60_276"), ("bky", "bky60_241")])
def test_it_finds_optima_that_moves_alone_miss(suite, name, monkeypatch):
    (case,) = load_suite(suite, only=name).cases
    assert cost_of(case.instance) == case.reference
    monkeypatch.setattr(relaxation, "MAX_RELAXED_JOBS", 0)
    assert cost_of(case.instance) > case.reference


@pytest.mark.usefixtures("data_dir")
def test_it_serves_fine_time_units_and_a_set_up_for_each_job():
    (case,) = load_suite("bky", only="bky60_241").cases
    durations, dues, early, late, releases = case.instance.data[:5]
    # A set-up that may precede the release is the same as a longer job that is released earlier.
    shop = ParallelMachines(
        1000 * durations - 500,
        1000 * dues,
        early,
        late,
        machines=1,
        release_dates=1000 * releases + 500,
        setup_times=np.full(60, 500),
        idle=True,
    )
    assert cost_of(shop) == 1000 * case.reference
