import signal
import threading
import time

import numba
import numpy as np
import pytest

import acga
from acga.algorithms.base import CompiledAlgorithm
from acga.datasets import load_suite
from acga.kernels.jit import CompiledCost, inlined
from tests.support import plain_cost, random_instance


@pytest.mark.parametrize("name", ["et20_55", "et50_55"])
def test_a_proof_ends_the_search(name):
    (case,) = load_suite("builtin", only=name).cases
    result = acga.solve(case.instance, time_limit=1_000)
    assert (result.objective, result.status) == (case.reference, "optimal")
    assert (result.lower_bound, result.gap_percent) == (case.reference, 0)
    assert result.seconds < 1_000


def test_an_open_gap_is_shown():
    jobs = random_instance(30).data
    result = acga.solve(acga.ParallelMachines(*jobs, machines=2), time_limit=1)
    assert result.status == "feasible"
    assert 0 < result.lower_bound < result.objective
    assert result.to_dict()["gap_percent"] == pytest.approx(
        100 - 100 * result.lower_bound / result.objective
    )
    assert f"No plan is below {result.lower_bound:.0f}, so at most" in str(result)


@pytest.mark.parametrize("cores", [1, 2])
def test_a_second_core_searches_while_the_first_proves(cores, monkeypatch):
    instance = random_instance(60)
    acga.solve(instance, time_limit=0.01)  # compiles
    monkeypatch.setattr("acga.solver.solving.usable_cores", lambda: cores)
    monkeypatch.setattr("acga.algorithms.exact._FIRST_EVALUATIONS", 1 / 60**2)  # one solution
    monkeypatch.setattr("acga.algorithms.exact._Turns._prove", lambda _, __: time.sleep(0.5))
    result = acga.solve(instance, time_limit=0.5)
    assert (result.objective < min(result.baselines.values())) == (cores == 2)


def test_the_search_beats_both_baselines():
    instance = random_instance(60)
    result = acga.solve(instance, time_limit=0.1)
    by_due_date = sorted(range(60), key=instance.due_dates.__getitem__)
    assert result.baselines == {
        "given_order": plain_cost(instance, range(60)),
        "earliest_due_date": plain_cost(instance, by_due_date),
    }
    assert result.objective == plain_cost(instance, result.sequence)
    assert result.objective < min(result.baselines.values())


def test_a_rounded_instance_is_not_called_optimal():
    instance = acga.SingleMachine(*np.random.default_rng(0).random((4, 8)))
    assert instance.is_rounded
    assert acga.solve(instance).status == "feasible"


def test_no_cost_is_optimal_at_any_size():
    free = acga.SingleMachine([1] * 50, range(50, 0, -1))
    result = acga.solve(free, time_limit=100)
    assert (result.objective, result.status, result.seconds) == (0, "optimal", 0)
    assert "Saves 0 against earliest due date" in str(result)


def test_no_cost_is_optimal_when_the_search_finds_it():
    instance = acga.SingleMachine([1] * 30, [1] * 30, [0] * 30, [0] * 29 + [1])
    result = acga.solve(instance, time_limit=0.2)
    assert min(result.baselines.values()) > 0
    assert (result.objective, result.status) == (0, "optimal")


def test_a_cost_that_floats_lose_is_no_proof():
    result = acga.solve(acga.SingleMachine([2**54 + 1], [2**54], [np.pi]))
    assert (result.objective, result.status) == (0, "feasible")


def test_never_worse_than_the_initial_sequence():
    instance = random_instance(400)
    good = acga.solve(instance, time_limit=0.3)
    for initial in (good.sequence, np.array(good.sequence), good.job_names):
        result = acga.solve(instance, time_limit=0.001, seed=1, initial=initial)
        assert result.objective <= result.baselines["initial"] == good.objective


def test_an_optimal_initial_sequence_is_kept():
    assert acga.solve(acga.SingleMachine([2] * 3, [3] * 3), initial=[2, 0, 1]).sequence == (2, 0, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"time_limit": bad}, "time limit") for bad in (0, -1, float("nan"), "1", True)),
        *(({"seed": bad}, "seed") for bad in (-1, 1.5, 2**64)),
        *(({"initial": bad}, "0 to 2 exactly once") for bad in ([1, 2, 3], [0, 0, 1], [0])),
        *(({"initial": bad}, "must be a list") for bad in ("123", [], [0, "2", 2], 3, {0, 1, 2})),
        ({"initial": ["1", "1", "2"]}, "repeats '1'"),
        ({"initial": ["1", "x", "2"]}, "unknown job 'x'"),
        ({"initial": ["1", "2"]}, "lacks the job '3'"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(acga.AcgaError, match=message):
        acga.solve(random_instance(3), **options)


def test_a_path_is_not_an_instance():
    with pytest.raises(acga.AcgaError, match=r"acga\.read"):
        acga.solve("jobs.csv")


def test_ctrl_c_while_compiling_gives_the_best_baseline(monkeypatch, caplog):
    compiled = threading.Event()

    def compile_until_the_end(*_):
        numba.njit(lambda: 1)()
        signal.raise_signal(signal.SIGINT)
        compiled.wait()

    monkeypatch.setattr(CompiledAlgorithm, "warm_up", compile_until_the_end)
    result = acga.solve(random_instance(30))
    compiled.set()
    assert (result.status, result.objective) == ("interrupted", min(result.baselines.values()))
    assert caplog.text.count("Compiling") == 1


def test_a_slow_start_is_not_called_compiling(monkeypatch, caplog):
    acga.solve(random_instance(30))
    caplog.clear()
    monkeypatch.setattr(CompiledAlgorithm, "warm_up", lambda *_: time.sleep(0.8))
    acga.solve(random_instance(30))
    assert "Compiling" not in caplog.text


@inlined
def first_job(values, sequence):
    return values[sequence[0]]


class FirstJob(acga.Instance):
    """Costs what its first job does, so 0 is not the least."""

    values = np.array([0, 5, -3, 2])
    digest = "first job"

    def compiled_cost(self):
        return CompiledCost(self.values, first_job)

    def objective(self, sequence):
        return float(self.values[sequence[0]])


def test_an_unknown_problem_is_solved_and_printed():
    result = acga.solve(FirstJob("first", 4, "abcd"), time_limit=0.02)
    assert (result.objective, result.status) == (-3, "feasible")
    assert str(result).startswith("position  job\n       1  c\n")
    with pytest.raises(acga.AcgaError, match="no chart for a FirstJob"):
        result.plot()
