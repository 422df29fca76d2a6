import shutil
from dataclasses import replace
from math import inf

import openpyxl
import pytest

import acga
from acga.analysis import load
from acga.cli import main
from acga.datasets import Case, load_suite
from acga.datasets.downloads import Archive
from acga.store import Store
from tests.analysis.stores import runs, store_of
from tests.store.sample import job

HEADER = "algorithm,instance,objective"
JOBS = "processing time,due date\n4,6\n2,1\n3,9\n"  # 1 0 2 costs 1, and 0 1 2 costs 7
PROBLEM = """
from pathlib import Path
from acga.toolkit import CustomInstance, uncompiled

Path("ran").touch()

def instances(scale=1):
    yield CustomInstance("jobs", 3, scale)

@uncompiled
def cost(data, sequence):
    return data * int(sequence[0])
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Imports the lines, and returns the exit status and what was printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Archive, "_download", lambda *_: pytest.fail("it must not download"))

    def run(*lines, options=""):
        (tmp_path / "t.csv").write_text("\n".join(lines))
        status = main(["import", "t.csv", "--no-tracking", *options.split()])
        return status, " ".join("".join(capsys.readouterr()).split())

    return run


@pytest.fixture
def folder(tmp_path):
    """A folder whose sweep ran on jobs.csv, which has a proven optimum of 1."""
    (tmp_path / "jobs.csv").write_text(JOBS)
    digest = load_suite("files", path=tmp_path / "jobs.csv").cases[0].instance.digest
    own = {"instance_id": digest, "n_jobs": 3, "reference": 1, "weights": "file"}
    store = store_of(tmp_path / "results", runs("acga", [7], ["jobs"], **own))

    def record(name, path=None):
        shutil.rmtree(store.folder / "jobs", ignore_errors=True)  # the earlier record
        requested = {"algo": "acga", "instances": name, "instances.path": path, "weights": None}
        store.save_record(replace(job("acga"), instances={"jobs": digest}, requested=requested))

    record("files", "jobs.csv")
    return record


def stored(*columns):
    rows = load("results")
    return rows.loc[rows["imported"], list(columns)].values.tolist()


def test_a_cost_below_a_bound_that_a_run_has_proven_is_refused(run, tmp_path):
    store_of(tmp_path / "results", runs("exact", [7], ["jobs"], reference=None, lower_bound=5))
    status, printed = run(HEADER, "x,jobs,4")
    assert status == 1
    assert "below a lower bound of jobs" in printed


def test_rows_are_marked_checked_and_stored_once(run, folder):
    lines = [
        f"{HEADER},seed,sequence,note",
        f"acga,jobs,1,{2**63 - 1},1 0 2,a",
        'acga,JOBS.csv,7,,"[1, 2, 3]"',
        "acga,jobs,inf",
    ]
    status, printed = run(*lines)
    assert status == 0
    assert "Imported 3 runs" in printed
    assert "Ignored columns: 'note'" in printed
    assert "Imported 0 runs" in run(*lines)[1]
    assert Store("results").repair() == []
    assert stored("algo", "objective", "gap_percent", "seed") == [
        ["acga (imported)", 1, 0, 2**63 - 1],
        ["acga (imported)", 7, 600, -2],
        ["acga (imported)", inf, inf, -3],
    ]
    assert [list(row) for (row,) in stored("sequence")[:2]] == [[1, 0, 2], [0, 1, 2]]


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("x,job,7", "Did you mean 'jobs'?"),
        (",jobs,7", "is empty"),
        ("x,jobs,n/a", "is not a cost"),
        ("x,jobs,seven", "is not a number"),
        ("x,jobs,0.5", "below the proven optimum"),
        ("x,jobs,7,1", "seed of an earlier run"),
        ("x,jobs,7,1.5", "whole number"),
        ("x,jobs,7,,-1", "cannot be negative"),
        ("x,jobs,7,,,0 1 1", "exactly once"),
        ("x,jobs,7,,,2 3 4", "exactly once"),
        ("x,jobs,7,,,0 -1 2", "not a list"),
        ("x,jobs,6,,,0 1 2", "which is 7"),
        ("x,jobs,inf,,,0 1 2", "which is 7"),
    ],
)
def test_bad_input_names_its_line_and_imports_nothing(run, folder, line, problem):
    status, printed = run(f"{HEADER},seed,seconds,sequence", "x,jobs,7,1", line)
    assert (status, stored("algo")) == (1, [])
    assert "t.csv: line 3" in printed
    assert problem in printed


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (["7,1", "8,2"], ["7,1", "9,2"]),
        (["7", "8"], ["7", "9"]),
        (["7", "8"], ["7"]),
        (["7"], ["7,1"]),
        (["7,1"], ["7"]),
        (["7,1,0.5"], ["7,1,0.6"]),
    ],
)
def test_a_correction_needs_replace_and_then_touches_nothing_else(run, folder, before, after):
    header = f"{HEADER},seed,seconds"
    run(header, "y,jobs,5", *(f"x,jobs,{rest}" for rest in before))
    corrected = [header, *(f"x,jobs,{rest}" for rest in after)]
    status, printed = run(*corrected)
    assert (status, len(stored("algo"))) == (1, len(before) + 1)
    assert "--replace" in printed
    assert run(*corrected, options="--replace")[0] == 0
    assert stored("objective") == [[int(rest[0])] for rest in [*after, "5"]]
    assert len(load("results")) == len(after) + 2


def test_more_runs_can_be_added(run, folder):
    run(f"{HEADER},seed", "x,jobs,7,1", "y,jobs,7")
    assert run(f"{HEADER},seed", "x,jobs,8,2", "y,jobs,7", "y,jobs,7")[0] == 0
    assert stored("objective", "replication") == [[7, 0], [8, 1], [7, 0], [7, 1]]


@pytest.mark.parametrize("source", ["custom", "sks", "changed file"])
def test_a_sequence_is_refused_rather_than_run_or_download_anything(run, folder, tmp_path, source):
    (tmp_path / "problem.py").write_text(PROBLEM)
    if source == "changed file":
        (tmp_path / "jobs.csv").write_text(JOBS.replace("3,9", "4,10"))
    else:
        folder(source, "problem.py" if source == "custom" else None)
    status, printed = run(f"{HEADER},sequence", "x,jobs,7,0 1 2")
    assert (status, (tmp_path / "ran").exists()) == (1, False)
    assert "cannot be checked" in printed


def test_an_empty_folder_needs_the_instances_named(run, tmp_path):
    assert "--suite" in run(HEADER, "x,et20_22,1e9")[1]
    assert "line 2" in run(HEADER, "x,et20_23,1e9", options="--suite builtin")[1]
    assert not (tmp_path / "results").exists()
    assert run(HEADER, "x,et20_22,1e9", options="--suite builtin")[0] == 0
    assert stored("n_jobs", "weights", "reference_proven") == [[20, "unit", True]]


def test_the_shop_options_of_solve_apply(run, folder):
    assert "--machines needs --path" in run(HEADER, "x,jobs,9", options="--machines 2")[1]
    assert run(HEADER, "x,jobs,9", options="--path jobs.csv --machines 2")[0] == 0
    [case] = load_suite("files", path="jobs.csv", machines=2).cases
    assert stored("instance_id") == [[case.instance.digest]]


def test_a_name_with_several_contents_needs_its_label(run, tmp_path):
    (tmp_path / "problem.py").write_text(PROBLEM)
    for scale in (2, 5):
        options = f"--path problem.py --parameter scale={scale}"
        assert run(f"{HEADER},sequence", f"x,jobs,{scale},1 0 2", options=options)[0] == 0
    assert "could be 'jobs scale=2', 'jobs scale=5'" in run(HEADER, "y,jobs,9")[1]
    assert run(HEADER, "y,jobs scale=5,9")[0] == 0
    assert sorted(stored("objective", "scale")) == [[2, 2], [5, 5], [9, 5]]


def test_tables_are_read_as_people_save_them(run, folder):
    assert run("Table 3", "", "Instance;Method;Cost;Time (s)", "jobs;x;1.234,5;0,25")[0] == 0
    book = openpyxl.Workbook()
    book.active.append(["About"])
    sheet = book.create_sheet()
    for row in (["algorithm", "instance", "objective", "seconds"], ["y", "jobs", 1.234, 2]):
        sheet.append(row)
    book.save("t.xlsx")
    assert main(["import", "t.xlsx", "--no-tracking"]) == 0
    assert stored("objective", "seconds") == [[1234.5, 0.25], [1.234, 2]]


def test_an_assignment_gives_the_machines(run, monkeypatch):
    shop = acga.ParallelMachines([4, 3, 2], machines=2, objective="makespan", name="shop")
    suite = replace(load_suite("builtin", only="et20_22"), cases=(Case(shop, None, False),))
    monkeypatch.setattr("acga.importing.instances.load_suite", lambda *_, **__: suite)

    def imported(*lines):
        return run(f"{HEADER},sequence,assignment", *lines, options="--suite files --path x")

    assert "add a column 'assignment'" in imported("x,shop,7,0 1 2")[1]
    assert "a machine from 0 to 1" in imported("x,shop,7,0 1 2,0 0 2")[1]
    assert "needs a sequence" in imported("x,shop,7,,0 0 1")[1]
    assert imported("x,shop,7,1 2 3,1 1 2", "x,shop,5,0 1 2")[0] == 0
    assert [list(map(list, row)) for row in stored("sequence", "starts", "machines")] == [
        [[0, 2, 1], [0, 4, 0], [0, 0, 1]],
        [[0, 1, 2], [0, 0, 3], [0, 1, 1]],
    ]
