import signal
import threading

import numpy as np
import pytest

import acga
from acga.algorithms.base import CompiledAlgorithm
from acga.datasets import load_suite
from acga.kernels.jit import CompiledCost, inlined
from acga.solver import solving
from tests.support import plain_cost, random_instance


def test_twenty_jobs_are_proven_and_twenty_one_are_not():
    (case,) = load_suite("builtin", only="et20_55").cases
    result = acga.solve(case.instance)
    assert (result.objective, result.status) == (case.reference, "optimal")
    assert acga.solve(random_instance(21), time_limit=0.01).status == "feasible"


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
        while not caplog.messages and not compiled.wait(0.01):
            pass
        signal.raise_signal(signal.SIGINT)
        compiled.wait()

    monkeypatch.setattr(CompiledAlgorithm, "warm_up", compile_until_the_end)
    monkeypatch.setattr(solving, "has_compiled_before", lambda: False)
    result = acga.solve(random_instance(30))
    compiled.set()
    assert (result.status, result.objective) == ("interrupted", min(result.baselines.values()))
    assert "Compiling" in caplog.text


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
