import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import acga
from acga.cli.sweep.composition import jobs_from
from acga.datasets import load_suite
from acga.toolkit import CustomInstance, evaluate, uncompiled
from tests.support import ROOT, plain_cost, random_instance

LINE = CustomInstance("line", 6, 0)


def sweep(**keywords):
    small = {"evaluations": 200, "replications": 2, "cluster": "inline", "tracking": False}
    return acga.sweep(**small | keywords)


@uncompiled
def guess(run, sequence, rng, tries=3, population_size=7):
    for _ in range(tries + population_size):
        evaluate(run, np.random.permutation(sequence))


@uncompiled
def first_job(data, sequence, offset=0):
    return offset + sequence[0]


class PlannedError(Exception):
    pass


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({}, ""),
        (
            {"algo": ["memetic", "sga_openga"], "starting_gen": range(2, 4), "evaporation": 0.1},
            "-m algo=memetic,sga_openga startingGen=2,3 evaporation=0.1",
        ),
        (
            {"mutation_rate": np.arange(0.1, 0.45, 0.1), "evaluations": None, "time_limit": 1},
            "-m mutationRate=range(0.1,0.45,0.1) evaluations=null timeLimit=1",
        ),
        (
            {"algo": ROOT / "docs/examples/anneal.py", "temperature": [1, 10], "stop_at": 5},
            f"-m 'algo={ROOT}/docs/examples/anneal.py' +temperature=1,10 stopAt=5",
        ),
        (
            {"instances": ["sks", "builtin"], "instances_only": ["a", "b*"], "matrix_at": [0, 1]},
            "-m instances=sks,builtin instances.only=[a,b*] matrixAt=[0,1]",
        ),
        (
            {"tracking": "sqlite:///a.db", "cluster_workers": 2, "population_size": None},
            "tracking.uri=sqlite:///a.db cluster.workers=2",
        ),
    ],
)
def test_it_asks_for_what_the_command_asks_for(keywords, words, monkeypatch):
    def stop(settings, specs, listener):
        raise PlannedError(settings, specs)

    monkeypatch.setattr("acga.api.run_in_child", stop)
    with pytest.raises(PlannedError) as planned:
        acga.sweep(**keywords)
    settings, specs = planned.value.args
    expected = jobs_from([*shlex.split(words), f"output={Path.cwd()}/results"])
    assert (settings, specs) == expected
    for ours, theirs in zip(specs, expected[1], strict=True):
        assert repr((ours.requested, ours.defaults)) == repr((theirs.requested, theirs.defaults))
        configs = [yaml.safe_load(spec.resolved_config) for spec in (ours, theirs)]
        assert configs[0].keys() == configs[1].keys()


def test_it_returns_its_own_rows_whether_computed_or_reused(capsys):
    keywords = {"algo": ["acga", guess], "instances_only": "et20_55"}
    first = sweep(**keywords, tries=[1, 2])
    assert first.evaluations.tolist() == [200, 200, 8, 8, 9, 9]
    assert first.population_size.tolist() == [100, 100, 7, 7, 7, 7]
    second = sweep(**keywords, tries=[2, 4], replications=[1, 2])
    assert sorted(second.tries.fillna(0)) == [0, 0, 2, 2, 4, 4]
    out, messages = capsys.readouterr()
    assert (out, messages.count("Computed 2 runs and reused 4.")) == ("", 1)
    everything = acga.load("results")
    assert len(everything) == 8
    same = everything[everything.tries != 4].sort_values("evaluations", kind="stable")
    ours = first.sort_values("evaluations", kind="stable")
    pd.testing.assert_frame_equal(ours.reset_index(drop=True), same.reset_index(drop=True))


def test_instances_of_one_name_are_kept_apart():
    instances = [random_instance(8, seed) for seed in range(2)]
    instances.append(random_instance(8, 2, name="random_1"))
    rows = sweep(algo=guess, instances=instances)
    assert [instance.name for instance in instances] == ["random", "random", "random_1"]
    by_name = dict(zip(["random_2", "random_3", "random_1"], instances, strict=True))
    assert sorted(rows.instance) == sorted([*by_name] * 2)
    for row in rows.itertuples():
        assert row.objective == plain_cost(by_name[row.instance], row.sequence)


def test_a_suite_keeps_its_references_and_shares_rows_with_its_name(capsys):
    rows = sweep(algo=guess, instances=load_suite("builtin"), instances_only="et20_55")
    assert rows.gap_percent.notna().tolist() == [True, True]
    sweep(algo=guess, instances_only="et20_55")
    assert "Computed 0 runs and reused 2." in capsys.readouterr().err


def test_a_problem_of_functions_takes_parameters_and_prints(capsys):
    def lines(size=3):
        yield CustomInstance("line", size, 0)

    @uncompiled
    def backwards(data, sequence):
        print("seeding")
        sequence[:] = sorted(sequence, reverse=True)

    own = {"instances": lines, "cost": first_job, "seeding": backwards}
    rows = sweep(algo="gadp", **own, size=[4, 5], offset=10, evaluations=100, replications=1)
    assert rows[["size", "offset", "objective"]].to_numpy().tolist() == [[4, 10, 13], [5, 10, 14]]
    assert rows.cost_function[0].startswith("first_job@")
    assert "seeding" in capsys.readouterr().out


def test_failures_warn_unless_nothing_finished():
    @uncompiled
    def broken(run, sequence, rng):
        raise KeyError("out of order")

    with pytest.warns(RuntimeWarning, match="out of order"):
        assert len(sweep(algo=[broken, guess], instances=LINE, cost=first_job)) == 2
    with pytest.raises(acga.AcgaError, match="out of order"):
        sweep(algo=broken, instances=LINE, cost=first_job)


def test_threads_get_the_results_that_they_would_get_alone():
    def orders(output):
        rows = sweep(algo=guess, tries=190, instances_only="et20_*", output=output)
        return rows.sequence.map(list).tolist()

    with ThreadPoolExecutor() as threads:
        assert list(threads.map(orders, "abc")) == [orders("alone")] * 3


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"startin_gen": 2}, "Did you mean starting_gen?"),
        ({"workers": 2}, "Did you mean cluster_workers?"),
        ({"algo": guess, "trys": 2}, "Did you mean tries?"),
        ({"bias_ratio": 0.1}, "No algorithm of this sweep takes bias_ratio"),
        ({"algo": []}, "algo has no values"),
        ({"algo": 3}, "must be a name, a Python file or a function"),
        ({"seed": [[1, 2]]}, "flat list"),
        ({"seed": range(10**9)}, "more than 5,000"),
        ({"cluster": ["local", "inline"]}, "cluster cannot be swept"),
        ({"tracking": None}, "True, False or a URI"),
        ({"experiment": "paper"}, "only the command"),
        ({"instances": []}, "instances is empty"),
        ({"instances": ["builtin", LINE]}, "got str and CustomInstance"),
        ({"instances": LINE}, "needs cost="),
        ({"instances": [LINE, CustomInstance("line", 3, 0)], "cost": first_job}, "two instances"),
        ({"cost": first_job}, "belong to a problem of your own"),
        ({"instances": random_instance(5), "instances_path": "a.csv"}, "in files"),
        ({"instances": load_suite("builtin"), "weights": "file"}, "loaded with weights=unit"),
        ({"instances": "sks45", "cluster": "local"}, "Did you mean 'sks54'?"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(keywords, message):
    with pytest.raises(acga.AcgaError, match=re.escape(message)):
        sweep(**keywords)
    assert not list(Path().iterdir())


# A private Ray stands in for the caller's own, because it contacts nothing.
BESIDE_THE_CALLERS_RAY = """
import atexit, os, signal, sys
import acga
from acga import terminal
from acga.cluster.local import private_ray

def state():
    handlers = [signal.getsignal(number) for number in signal.valid_signals()]
    return handlers, dict(os.environ), sys.stdout, sys.stderr, atexit._ncallbacks()

terminal.Progress.advance = lambda _, runs, *__: runs and signal.raise_signal(signal.SIGINT)
acga.sweep, acga.load, __import__("pyarrow.dataset")
with private_ray(1):
    import ray
    kept = ray.put("kept")
    before = state()
    for cluster in "local", "inline":
        try:
            acga.sweep(replications=10_000, cluster=cluster, cluster_workers=1, output=cluster)
        except KeyboardInterrupt:
            print(len(acga.load(cluster)))
        assert state() == before
    assert ray.get(kept) == "kept"
"""


@pytest.mark.slow
def test_ctrl_c_stores_the_finished_runs_and_leaves_the_caller_as_it_was():
    script = [sys.executable, "-c", BESIDE_THE_CALLERS_RAY]
    result = subprocess.run(script, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    assert [0 < int(rows) < 180_000 for rows in result.stdout.split()] == [True, True]
    assert "Traceback" not in result.stderr
