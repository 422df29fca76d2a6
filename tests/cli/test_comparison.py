import os
import shlex
import subprocess
import sys
from functools import partial
from math import inf
from pathlib import Path

import pyarrow as pa
import pytest

from acga.algorithms import configure
from acga.cli import comparison
from acga.experiment.settings import RunSpec, SweepSettings
from acga.store import RunRecord, Store
from acga.store.records import TrackingSettings
from acga.store.schema import CONVERGENCE, REPLICATIONS, parameters_json
from acga.store.summary import Summary
from tests.store.sample import results


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def finished(store, algo, starting_gen, gaps, instance="a"):
    """A job, with a stored row for each of `gaps`."""
    configuration = configure(algo, starting_gen=starting_gen)
    requested = {"algo": algo, "startingGen": starting_gen, "instances.only": [instance]}
    record = RunRecord(configuration.id, requested, {instance: instance}, 0, 2, "")
    shared = {"config_id": configuration.id, "instance": instance, "instance_id": instance}
    shared["parameters"] = parameters_json(configuration.values)
    rows = [
        shared
        | {"sweep_seed": 0, "replication": number, "seconds": 0.01, "gap_percent": gap}
        | {"objective": 100 + (gap or 0), "reference": None if gap is None else 100}
        for number, gap in enumerate(gaps)
    ]
    store.appender().append(pa.Table.from_pylist(rows, REPLICATIONS), CONVERGENCE.empty_table())
    return RunSpec(configuration), record


def test_each_configuration_stands_once_best_first(store):
    jobs = [
        finished(store, "acga", 200, [4, 2]),
        finished(store, "acga", 500, [0, 2]),
        finished(store, "sga", 200, [2, 2]),
        finished(store, "sga", 500, []),
        finished(store, "gadp", 500, []),  # all of its runs failed
    ]
    entries = comparison.compare(store, jobs)
    assert [(entry.label, entry.summary.mean_gap, entry.summary.runs) for entry in entries] == [
        ("acga startingGen=500", 1, 2),
        ("sga", 2, 2),
        ("acga startingGen=200", 3, 2),
    ]


def test_configurations_compete_only_on_the_same_instances(store):
    jobs = [
        finished(store, "sga", 0, [9], "a"),
        finished(store, "sga", 0, [1], "b"),
        finished(store, "gadp", 0, [8], "a"),
    ]
    assert [entry.label for entry in comparison.compare(store, jobs)] == [
        "gadp instances.only=[a]",
        "sga instances.only=[a]",
        "sga instances.only=[b]",
    ]


def test_rows_without_a_gap_are_counted(store, capsys):
    jobs = [finished(store, "gadp", 0, [None, None]), finished(store, "sga", 0, [0, None])]
    comparison.show(comparison.compare(store, jobs))
    *_, first, second, note = capsys.readouterr().out.splitlines()
    assert first.split() == ["sga", "0.000%", "100.0%", "100.0", "10.0", "ms", "2"]
    assert second.split()[:3] == ["gadp", "-", "-"]
    assert note.startswith("No gap for 3 of 4 runs")


@pytest.mark.parametrize(
    ("reference", "gaps", "rule"),
    [(100, ["5.000%", "15.000%"], "median of the"), (0, ["-", "-"], "by mean cost")],
)
def test_a_miss_of_a_reference_of_zero_counts(store, capsys, reference, gaps, rule):
    jobs = []
    for algo, cost, cost_at_zero in ("acga", reference, 30), ("sga", reference + 10, 0):
        configuration = configure(algo)
        own = partial(results, configuration.id, parameters=parameters_json({"algo": algo}))
        store.appender().append(*own("a", objective=cost, reference=reference))
        store.appender().append(*own("z", objective=cost_at_zero, reference=0))
        record = RunRecord(configuration.id, {"algo": algo}, {"a": "id-a", "z": "id-z"}, 0, 2, "")
        jobs.append((RunSpec(configuration), record))
    comparison.show(comparison.compare(store, jobs))
    out = capsys.readouterr().out
    assert [line.split()[:2] for line in out.splitlines()[2:4]] == [
        *[["sga", gaps[0]], ["acga", gaps[1]]]
    ]
    assert rule in out


def test_infeasible_runs_are_counted_and_rank_last(store, capsys):
    gaps = {"acga": [inf, inf], "gadp": [0, inf], "sga": [50, 50]}
    jobs = [finished(store, algo, 0, own) for algo, own in gaps.items()]
    comparison.show(comparison.compare(store, jobs))
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[-4:-1]]
    assert [(row[0], row[1], row[-1]) for row in rows] == [
        *[("sga", "50.000%", "0"), ("gadp", "inf", "1"), ("acga", "inf", "2")]
    ]


def test_a_long_label_wraps_in_80_columns_and_stays_text(capsys):
    words = ["acgadp", "populationSize=200", "assignSeq=sequential", "instances.only=[red]"]
    summary = Summary(32_100, 123.456, 0, 0.5, 12_345_678_901.5, 61.0, 61.0, {})
    comparison.show([comparison.Entry(" ".join(words), summary, 0)])
    out = capsys.readouterr().out
    assert max(map(len, out.splitlines())) <= 80
    assert {*words, "123.456%", "12,345,678,901.5", "32,100"} <= set(out.split())


def test_a_large_grid_shows_its_best_and_counts_the_rest(capsys):
    summary = Summary(1, 1.0, 0, 0.5, 1.0, 1.0, 1.0, {})
    comparison.show([comparison.Entry(f"c{rank}", summary, 0) for rank in range(200)])
    *_, last, note = capsys.readouterr().out.splitlines()
    assert last.startswith("c49 ")
    assert "leaves out 150" in note


def test_a_server_that_failed_is_not_pointed_to():
    settings = SweepSettings(tracking=TrackingSettings(uri="http://127.0.0.1:1"))
    assert "127.0.0.1" in comparison.closing_lines(settings, 1, 2, is_tracked=True)
    assert "127.0.0.1" not in comparison.closing_lines(settings, 1, 2, is_tracked=False)


def next_command(output, marker="Next: "):
    lines = comparison.closing_lines(SweepSettings(Path(output)), 1, 2)
    return shlex.split(lines.partition(marker)[2].splitlines()[0])


@pytest.mark.parametrize(("output", "word"), [("it's a $dir", "it's a $dir"), ("-x", "./-x")])
def test_the_next_command_names_the_folder(output, word):
    assert next_command(output)[-2:] == ["report", word]
    assert next_command(output, " or: ")[-2:] == ["ui", word]


@pytest.mark.parametrize("path", [os.defpath, str(Path(sys.executable).parent)])
def test_the_next_command_starts_acga_whatever_the_path(path, monkeypatch):
    monkeypatch.setenv("PATH", path)
    *program, _ = next_command("results")
    assert subprocess.check_output([*program, "--version"]).startswith(b"acga ")


def test_two_commands_get_a_line_each_because_windows_powershell_cannot_chain_them():
    settings = SweepSettings(tracking=TrackingSettings(enabled=False))
    *_, first, second = comparison.closing_lines(settings, 1, 2).splitlines()
    assert (first.split()[-1], second.split()[-1]) == ("sync", "ui")
