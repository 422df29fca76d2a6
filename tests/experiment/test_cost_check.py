"""A cost that is below a proven bound is an error, and one below a best-known value is kept."""

import math
from dataclasses import replace

import pytest

from acga.algorithms import configure
from acga.experiment import tasks
from acga.experiment.settings import InstanceSettings, RunSpec
from acga.store import Store
from acga.store.bounds import is_impossible
from tests.experiment.test_open_loop import opened
from tests.store.sample import results
from tests.support import stored

# The orders cost 2 and 3. Job b is late even if it runs first, which gives a lower bound of 1.
JOBS = "job,processing_time,due_date,earliness_weight,tardiness_weight\na,1,3,0,1\nb,4,3,0,1\n"
SGA, LARGER = configure("sga", evaluations=400), configure("sga", evaluations=600)


@pytest.fixture
def sweep(tmp_path):
    (tmp_path / "orders.csv").write_text(JOBS)

    def run(*configurations, reference=None):
        instances = InstanceSettings("files", path=str(tmp_path / "orders.csv"))
        if reference:
            (tmp_path / "best.csv").write_text(f"instance,value,proven\norders,{reference}\n")
            instances = replace(instances, references=str(tmp_path / "best.csv"))
        with opened(tmp_path / "out") as sweep:
            sweep.run([RunSpec(configuration, instances, 2) for configuration in configurations])
        return sweep

    return run


def misreport(monkeypatch, cost):
    """`LARGER` reports this cost, as a search that has changed its data would."""
    honest = tasks.run

    def run(instance, configuration, *arguments, **keywords):
        outcome = honest(instance, configuration, *arguments, **keywords)
        return replace(outcome, objective=cost) if configuration.id == LARGER.id else outcome

    monkeypatch.setattr(tasks, "run", run)


@pytest.mark.parametrize(
    ("cost", "reference", "fault"),
    [
        (1.5, "2,true", "cost of 1.5, below the proven optimum of orders, which is 2. Either"),
        (0.5, "2,true", "cost of 0.5, below a lower bound of orders, which is 1. Probably"),
        (0.5, None, "cost of 0.5, below a lower bound of orders, which is 1. Probably"),
        (math.nan, None, "on orders has a cost of nan"),
        (-math.inf, None, "on orders has a cost of -inf"),
    ],
)
def test_only_impossible_rows_are_left_out(sweep, tmp_path, monkeypatch, cost, reference, fault):
    misreport(monkeypatch, cost)
    ended = sweep(SGA, LARGER, reference=reference)
    (message,) = ended.failures
    assert message.startswith("Replication 0 of sga evaluations=600 ")
    assert fault in message
    assert "2 of its runs on 1 instance" in message
    assert ended.computed == 2
    assert stored(tmp_path / "out")["objective"].to_pylist() == [2, 2]
    assert set(stored(tmp_path / "out", "convergence")["config_id"].to_pylist()) == {SGA.id}


def test_a_wrong_reference_is_named_as_a_cause_and_can_be_corrected(sweep, tmp_path):
    (message,) = sweep(SGA, reference="3,true").failures
    assert "the reference is wrong" in message
    record = sweep(SGA, reference="3,false")
    assert (record.failures, record.computed) == ([], 2)

    (message,) = sweep(SGA, reference="3,true").failures
    assert "stored earlier" in message
    mended = sweep(SGA, reference="2,true")
    assert (mended.failures, mended.reused) == ([], 2)


@pytest.mark.parametrize(("order", "fate"), [(1, "not stored"), (-1, "stored earlier")])
def test_a_proof_by_a_run_counts_whenever_it_comes(sweep, monkeypatch, order, fate):
    misreport(monkeypatch, 1.5)
    exact = configure("exact", evaluations=400)
    first, second = [[exact], [LARGER]][::order]
    assert not sweep(*first).failures
    (message,) = sweep(*first, *second).failures
    assert "below the proven optimum of orders, which is 2. Probably" in message
    assert fate in message


@pytest.mark.parametrize(
    ("cost", "bound", "expected"),
    [
        (0.3, 0.1 + 0.2, False),
        (0.3 - (0.1 + 0.2), 0, False),
        (math.inf, 5, False),
        (-7, -math.inf, False),
        (-5, -5, False),
        (-6, -5, True),
        (-0.001, 0, True),
        (10**15 - 1, 10**15, True),
    ],
)
def test_rounding_is_allowed_for(cost, bound, expected):
    assert is_impossible(cost, bound) == expected


@pytest.mark.parametrize(("optimum", "is_adopted"), [(2.0**53 - 1, True), (2.0**54, False)])
def test_an_optimum_that_a_float_cannot_hold_is_no_reference(tmp_path, optimum, is_adopted):
    store = Store(tmp_path)
    store.appender().append(*results(objective=optimum, lower_bound=optimum, reference=None))
    assert bool(store.proven_optima()) == is_adopted
