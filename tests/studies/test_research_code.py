"""Ten files in the style of research code, in `files/lab`. None may get a silent wrong result."""

import runpy
import sys
from pathlib import Path

import pytest

import acga

TOWNS = "instances=custom instances.path=lab/towns.py"
JOBS = "instances.only=et20_22"


def succeeded(ended, folder="results"):
    assert ended.returncode == 0, ended.stderr
    return acga.load(folder)


def is_refused(ended, file):
    """A refusal must name the user's file, and show no traceback."""
    if ended.returncode:
        assert file in ended.stderr, ended.stderr
        assert "Traceback" not in ended.stderr, ended.stderr
    return bool(ended.returncode)


def assert_true_lengths(size):
    if not list(Path("results").glob("replications/*.parquet")):
        return
    make = runpy.run_path("lab/towns.py")["Map"]
    maps = {"near": make(1, size), "wide": make(5, size)}
    for row in acga.load("results").itertuples():
        assert row.objective == maps[row.instance].length(row.sequence)


def assert_independent(study, words, file):
    """The runs on `wide` are the same, whether or not those on `near` came first."""
    both = study(f"{TOWNS} {words}")
    if is_refused(both, file):
        return
    alone = succeeded(study(f"{TOWNS} {words} instances.only=wide output=alone"), "alone")
    after = succeeded(both).query("instance == 'wide'")
    found = [
        [(list(row.sequence), row.evaluations_to_best) for row in rows.itertuples()]
        for rows in (after, alone)
    ]
    assert found[0] == found[1]


def test_a_memo_does_not_carry_costs_to_another_instance(study):
    ended = study("instances=custom instances.path=lab/memo_cost.py algo=sga evaluations=2000")
    if not is_refused(ended, "memo_cost.py"):
        assert len(succeeded(ended)) == 4
    assert_true_lengths(size=5)


def test_class_attributes_and_mutable_defaults_start_afresh(study):
    assert_independent(study, "algo=lab/tabu.py evaluations=100", "tabu.py")


def test_a_generator_of_the_module_does_not_link_replications(study):
    words = "algo=sga mutation=lab/own_generator.py populationSize=10 evaluations=300"
    assert_independent(study, words, "own_generator.py")


def test_rows_are_not_reused_after_a_lazily_read_file_has_changed(study):
    words = "instances=custom instances.path=lab/lazy_cost.py algo=sga evaluations=200"
    assert set(succeeded(study(words))["objective"]) == {3}
    Path("lab/tariff.txt").write_text("1000")
    if not is_refused(ended := study(words), "lazy_cost.py"):
        assert set(succeeded(ended)["objective"]) == {3, 1000}


def test_numbas_own_cache_does_not_keep_an_old_setting(study):
    words = "instances=custom instances.path=lab/cached_kernel.py algo=sga evaluations=200"
    assert set(succeeded(study(words))["objective"]) == {3}
    Path("lab/model.json").write_text('{"penalty": 1000}')
    assert set(succeeded(study(words))["objective"]) == {3, 1000}


def test_threads_that_evaluate_share_one_budget(study):
    rows = succeeded(study(f"{TOWNS} instances.only=wide algo=lab/threads.py evaluations=3000"))
    told = [tuple(map(float, line.split())) for line in Path("walks.log").read_text().splitlines()]
    assert told == [(3000, cost) for cost in rows["objective"]]
    assert list(rows["evaluations"]) == [3000, 3000]
    assert_true_lengths(size=9)


def test_a_pool_of_processes_runs_and_its_time_counts(study):
    rows = succeeded(study(f"{JOBS} algo=lab/islands.py"))
    assert list(rows["evaluations"]) == [2, 2]
    assert (rows["cpu_seconds"] >= 0.35).all()


def test_a_write_through_a_shallow_copy_changes_no_stored_cost(study):
    ended = study(f"-m {TOWNS} algo=lab/guided.py,sga evaluations=200")
    is_refused(ended, "guided.py")
    assert_true_lengths(size=9)
    assert (acga.load("results")["algo"] == "sga").sum() == 4


@pytest.mark.skipif(sys.platform == "win32", reason="It runs a shell script.")
def test_an_edit_to_an_outside_program_makes_a_new_version(study):
    words = f"{TOWNS} instances.only=wide algo=lab/wrapper.py"
    succeeded(study(words))
    Path("lab/solver.sh").write_text("echo 4 1 2 3 0 5 6 7 8\n")
    assert {sequence[0] for sequence in succeeded(study(words))["sequence"]} == {0, 4}


def test_a_global_that_instances_fills_reaches_the_cost(study):
    ended = study("instances=custom instances.path=lab/global_matrix.py algo=sga evaluations=500")
    if not is_refused(ended, "global_matrix.py"):
        assert set(succeeded(ended)["objective"]) == {7 + 2 * 6 + 3 * 5}
