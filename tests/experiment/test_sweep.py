import signal
import time
from contextlib import nullcontext
from dataclasses import replace

import pytest

from acga.algorithms import configure, run
from acga.algorithms.configuration import ALGORITHMS
from acga.analysis.grouping import labelled
from acga.analysis.results import Selection, load_results
from acga.cluster import ClusterSettings
from acga.datasets import load_suite
from acga.experiment import Listener, Progress, tasks
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.experiment.sweep import Sweep
from acga.store import Store
from acga.store.records import TrackingSettings
from tests.support import plain_cost, reproducible_rows, stored

SMALL = InstanceSettings(only=("et20_*",))


def job(algo="acga", instances=SMALL, replications=2, seed=0, **parameters):
    return RunSpec(configure(algo, evaluations=2000, **parameters), instances, replications, seed)


def sweep(folder, *jobs, listener=None):
    settings = SweepSettings(folder, ClusterSettings("inline"), TrackingSettings(enabled=False))
    with Sweep(settings, listener) as opened:
        opened.run(jobs)
    return opened


def test_stored_rows_hold_true_costs_gaps_and_traces(tmp_path):
    sweep(tmp_path, job(instances=InstanceSettings(weights="file")))
    cases = {case.instance.name: case for case in load_suite("builtin", weights="file").cases}
    traces = stored(tmp_path, "convergence").to_pandas().groupby(["instance", "seed"])
    rows = stored(tmp_path).to_pylist()
    assert len(rows) == 36
    for row in rows:
        case = cases[row["instance"]]
        assert row["objective"] == plain_cost(case.instance, row["sequence"])
        assert row["gap_percent"] == pytest.approx(100 * (row["objective"] / case.reference - 1))
        assert (row["weights"], row["max_evaluations"], row["evaluations"]) == ("file", 2000, 2000)
        assert traces.get_group((row["instance"], row["seed"])).best.min() == row["objective"]
        assert run(case.instance, job().configuration, row["seed"]).objective == row["objective"]


def test_a_sweep_prints_nothing_and_reports_to_its_listener(tmp_path, capfd):
    heard, handlers = [], set()

    class Recording(Listener, Progress):
        def warn(self, text):
            heard.append(text)

        def progress(self, runs, work):
            heard.append(runs)
            return nullcontext(self)

        def advance(self, runs, work, slowest):
            heard.append(-runs)
            handlers.add(signal.getsignal(signal.SIGTERM))

    spec = RunSpec(configure(evaluations=2000), SMALL, 2, matrix_at=(1000,))
    sweep(tmp_path / "silent", spec)
    sweep(tmp_path / "heard", spec, listener=Recording())
    total, *advances, warning = heard
    assert total == -sum(advances) == 6
    assert "ended before generation 1000" in warning
    assert handlers == {signal.getsignal(signal.SIGTERM)}
    assert capfd.readouterr() == ("", "")


def test_jobs_that_differ_in_an_ignored_parameter_share_their_rows(tmp_path):
    jobs = [job(algo, starting_gen=start) for algo in ("acga", "sga") for start in (2, 5)]
    assert sweep(tmp_path, *jobs).computed == len(stored(tmp_path)) == 3 * 6


def test_rows_of_another_search_version_are_kept_apart_and_named(tmp_path, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setitem(ALGORITHMS, "acga", replace(ALGORITHMS["acga"], version=1))
        sweep(tmp_path, job())
    assert sweep(tmp_path, job()).reused == 0
    results = load_results(Store(tmp_path), Selection())
    assert results.runs.groupby("config_id").size().tolist() == [6, 6]
    labels = labelled(results.configurations)["label"].tolist()
    assert labels == ["acga searchVersion=1", "acga searchVersion=2"]
    assert len(load_results(Store(tmp_path), Selection(exclude=labels[:1])).runs) == 6


def test_algorithms_share_seeds_and_nothing_else_does(tmp_path):
    sweep(tmp_path, job("acga"), job("sga"), job("sga", seed=1))
    seeds = stored(tmp_path).to_pandas().groupby(["sweep_seed", "algo"]).seed.apply(set)
    assert len(seeds[0, "acga"]) == 6
    assert seeds[0, "acga"] == seeds[0, "sga"]
    assert not seeds[0, "sga"] & seeds[1, "sga"]


@pytest.mark.parametrize(
    ("later", "computed", "reused"),
    [
        ([job()], 0, 6),
        ([job(replications=1)], 0, 3),
        ([job(replications=5)], 9, 6),
        ([job(), job("gadp")], 6, 6),
        ([job(mutation_rate=0.4)], 6, 0),
        ([job(instances=InstanceSettings(only=("et20_*",), weights="file"))], 6, 0),
    ],
)
def test_only_missing_replications_are_computed(tmp_path, later, computed, reused):
    sweep(tmp_path / "in steps", job())
    second = sweep(tmp_path / "in steps", *later)
    assert (second.computed, second.reused) == (computed, reused)
    sweep(tmp_path / "at once", job(), *later)
    for dataset in "replications", "convergence":
        expected = reproducible_rows(tmp_path / "at once", dataset)
        assert reproducible_rows(tmp_path / "in steps", dataset) == expected


def test_an_edited_instance_file_is_computed_again(tmp_path):
    path = tmp_path / "orders.csv"
    own = job(instances=InstanceSettings("files", path=str(path)))
    for due in 5, 6:
        path.write_text(f"job,processing_time,due_date\na,3,{due}\nb,4,4\n")
        assert sweep(tmp_path / "out", own).computed == 2
    rows = stored(tmp_path / "out")
    assert sorted(rows["objective"].to_pylist()) == [1, 1, 2, 2]
    assert rows["gap_percent"].null_count == rows["reference"].null_count == 4


def test_a_replication_that_always_fails_is_reported_while_the_rest_finish(tmp_path, monkeypatch):
    doomed, tries = tasks.replication_seed(0, "et20_55", 1), []

    def failing_run(instance, configuration, seed, **options):
        if seed == doomed:
            tries.append(seed)
            raise MemoryError("no room")
        return run(instance, configuration, seed)

    monkeypatch.setattr(tasks, "run", failing_run)
    failures = sweep(tmp_path, job(replications=3)).failures
    assert failures == ["Replication 1 of acga on et20_55 failed 3 times: MemoryError: no room"]
    assert (len(tries), len(stored(tmp_path))) == (3, 8)


class Heard(Listener, Progress):
    """Keeps the warnings, and raises KeyboardInterrupt once `is_enough` of the progress."""

    def __init__(self, is_enough=lambda runs, slowest: False):
        self.warnings, self.runs, self.is_enough = [], 0, is_enough

    def warn(self, text):
        self.warnings.append(text)

    def progress(self, runs, work):
        return nullcontext(self)

    def advance(self, runs, work, slowest):
        self.runs, self.slowest = self.runs + runs, slowest
        if self.is_enough(self.runs, slowest):
            raise KeyboardInterrupt


def test_a_stopped_sweep_holds_as_many_runs_of_each_configuration(tmp_path):
    jobs = [job(starting_gen=start, replications=500) for start in range(1, 5)]
    with pytest.raises(KeyboardInterrupt):
        sweep(tmp_path, *jobs, listener=Heard(lambda runs, _: runs > 0))
    counts = stored(tmp_path).to_pandas().groupby("config_id").size()
    assert len(counts) == 4
    assert counts.max() - counts.min() <= 1 < counts.max() < 1500


def test_a_long_replication_reports_its_best_cost_so_far(tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "_LONG_SECONDS", 0)
    [case] = load_suite("builtin", only=("et20_55",)).cases
    endless = RunSpec(configure("ils", evaluations=10**14), InstanceSettings(only=("et20_55",)))
    expected = f"Best so far of ils on et20_55: {case.reference:,.0f}"
    deadline = time.monotonic() + 120
    heard = Heard(lambda _, slowest: slowest == expected or time.monotonic() > deadline)
    with pytest.raises(KeyboardInterrupt):
        sweep(tmp_path, endless, listener=heard)
    assert (heard.runs, heard.slowest) == (0, expected)


def test_starved_runs_get_a_warning_each_time_they_are_used(tmp_path, monkeypatch):
    def starved_run(*arguments, **options):
        outcome = run(*arguments, **options)
        return replace(outcome, cpu_seconds=outcome.seconds / 4)

    monkeypatch.setattr(tasks, "run", starved_run)
    heard, timed = Heard(), RunSpec(configure(evaluations=None, time_limit=0.002), SMALL, 2)
    for spec in job(), timed, timed:
        sweep(tmp_path, spec, listener=heard)
    assert len(heard.warnings) == 2
    assert heard.warnings[1].startswith("6 of 6 time-limited runs were starved: they got 25%")


def test_a_workers_warning_reaches_the_listener_once(tmp_path, monkeypatch):
    packed = tasks._packed
    monkeypatch.setattr(tasks, "_packed", lambda done: replace(packed(done), warnings=["no SIMD"]))
    heard = Heard()
    sweep(tmp_path, job(replications=100), listener=heard)
    assert heard.warnings == ["no SIMD"]
