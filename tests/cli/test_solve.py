import csv
import json
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest

import acga.solver
from acga.cli import main
from tests.datasets.job_lists.test_samples import EXPECTED, FILES, NAMES, OTHER_NAMES, REFUSALS
from tests.datasets.test_shops import SHOPS
from tests.support import ROOT

COMMAND = [sys.executable, "-m", "acga", "solve"]
NINETY_JOBS = ROOT / "acga/datasets/data/builtin/et90_55.csv"


@pytest.fixture(autouse=True)
def _beside_a_job_list(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copyfile(FILES / "clean.csv", "jobs.csv")


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"] + case["arguments"])
def test_expected_result(case, capsys):
    status = main(["solve", str(FILES / case["file"]), "--json", *case["arguments"].split()])
    output, errors = capsys.readouterr()
    if case["objective"] == "refuse":
        assert (status, output) == (1, "")
        assert re.search(REFUSALS[case["file"]], " ".join(errors.split()))
        return
    result = json.loads(output)
    assert (status, result["status"]) == (0, "optimal")
    assert result["objective"] == float(case["objective"])
    assert result["objective"] == sum(row["cost"] for row in result["schedule"])
    assert sorted(result["sequence"]) == sorted(OTHER_NAMES.get(case["file"], NAMES))


@pytest.mark.parametrize(
    ("file", "options", "cost"),
    [
        ("paint_orders.csv", ["--setups", str(SHOPS / "paint_changeovers.csv")], 17),
        ("loose_due_dates.csv", ["--idle", "--machines", "2"], 0),
    ],
)
def test_the_options_of_a_shop(file, options, cost, capsys):
    assert main(["solve", str(SHOPS / file), "--json", "--time-limit", "0.3", *options]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == cost


def test_the_set_ups_are_never_overwritten(capsys):
    shutil.copyfile(SHOPS / "paint_changeovers.csv", "setups.csv")
    options = ["--setups", "setups.csv", "--output", "./setups.csv"]
    assert main(["solve", str(SHOPS / "paint_orders.csv"), *options]) == 1
    assert "an input file" in capsys.readouterr().err


def test_a_planners_run(capsys):
    options = ["--start", "2027-04-05T06:00", "--output", "plan.xlsx", "--gantt", "plan.png"]
    assert main(["solve", str(FILES / "calendar_dates.csv"), *options]) == 0
    output = capsys.readouterr().out
    assert "A-104   2027-04-05 06:00  2027-04-05 09:00  2027-04-05 11:00" in output
    assert "Used column 1 ('Order') as job" in output
    assert "Total cost: 10.5 (optimal)" in output
    assert str(openpyxl.load_workbook("plan.xlsx").active["C2"].value) == "2027-04-05 06:00:00"
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("option", "name", "reason"),
    [
        ("--output", "./jobs.csv", "input file"),
        ("--output", "link.csv", "input file"),
        ("--gantt", "link.png", "input file"),
        ("--output", "plan.png", ".csv or .xlsx"),
        ("--output", "", ".csv or .xlsx"),
        ("--gantt", "plan.csv", ".png, .svg"),
        ("--output", "missing/plan.csv", "no folder"),
        ("--output", "folder.csv", "is a folder"),
    ],
)
def test_a_bad_destination_is_refused_before_the_search(option, name, reason, capsys, monkeypatch):
    Path("link.csv").symlink_to("jobs.csv")
    Path("link.png").hardlink_to("jobs.csv")
    Path("folder.csv").mkdir()
    monkeypatch.setattr(acga.solver, "solve", lambda *_, **__: pytest.fail("it searched"))
    assert main(["solve", "jobs.csv", option, name]) == 1
    assert reason in capsys.readouterr().err
    assert Path("jobs.csv").read_bytes() == (FILES / "clean.csv").read_bytes()


def test_a_failed_save_keeps_the_old_file_and_prints_the_result(capsys, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Open in another program")

    Path("plan.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    assert main(["solve", "jobs.csv", "--output", "plan.csv"]) == 1
    output, errors = capsys.readouterr()
    assert "Total cost: 18.5" in output
    assert "Open in another program" in errors
    assert Path("plan.csv").read_text() == "old"
    assert sorted(file.name for file in Path().iterdir()) == ["jobs.csv", "plan.csv"]


def test_ctrl_c_gives_the_best_so_far():
    words = [*COMMAND, NINETY_JOBS, "--json", "--time-limit", "200", "--output", "plan.csv"]
    words += ["--machines", "3"]  # on one, a proof would end the search first
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        try:
            assert any("Searching" in line for line in run.stderr)
            time.sleep(0.3)
            run.send_signal(signal.SIGINT)
            result = json.loads(run.communicate(timeout=60)[0])
        finally:
            run.kill()
    assert (run.returncode, result["status"]) == (0, "interrupted")
    assert result["objective"] < min(result["baselines"].values())
    saved = csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines())
    assert [row["job"] for row in saved] == result["sequence"]


def test_nothing_heavy_is_loaded():
    words = [sys.executable, "-X", "importtime", *COMMAND[1:], "jobs.csv", "--output", "plan.csv"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numba" in loaded
    assert not loaded & {"hydra", "matplotlib", "mlflow", "openpyxl", "pandas", "pyarrow", "ray"}
