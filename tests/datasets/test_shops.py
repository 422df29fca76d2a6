"""Release dates, set-ups, machines, idle time and objectives, from files and in suites."""

import csv
import re
import shlex
from argparse import ArgumentParser
from itertools import permutations
from pathlib import Path

import pytest
import yaml

import acga
from acga import AcgaError, ParallelMachines, SingleMachine, read
from acga.algorithms import configure, run
from acga.cli.solve import add_arguments
from acga.cli.sweep.composition import jobs_from
from acga.datasets import load_suite
from acga.datasets.shops import Machines
from acga.experiment.keys import flattened
from acga.experiment.specs import validated

SHOPS = Path(__file__).parent / "shops"
EXPECTED = list(csv.DictReader((SHOPS / "expected.csv").read_text().splitlines()))
REFUSALS = {
    "paint_orders.csv": "paint_changeovers_short.csv: .* from 'Black' to 'White'",
    "no_due_dates.csv": "no due_date column.*completion-time.*makespan",
    "job_shop.csv": "this is a job shop, which is not modelled",
    "summary_sheet_wins.xlsx": "'Orders'.* due_date",
    "length_is_a_size.csv": "no processing_time column.* is a size",
    "machine_column_unseen.csv": "assigned to 3 machines",
    "wrong_line_quoted.csv": "Found in line 1:",
    "rows_without_labels.txt": "(?s)each column is a job.*the 3 rows are the jobs",
}


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"] + case["arguments"])
def test_expected_result(case, monkeypatch):
    monkeypatch.chdir(SHOPS)
    add_arguments(parser := ArgumentParser())
    given = vars(parser.parse_args([case["file"], *shlex.split(case["arguments"])]))
    options = {key: given[key] for key in ("start", "objective", "machines", "idle", "setups")}
    options["columns"] = given["columns"] and ",".join(given["columns"])
    if case["objective"] == "refuse":
        with pytest.raises(AcgaError, match=REFUSALS[case["file"]]):
            read(case["file"], **options)
        return
    shop = read(case["file"], **options)
    if shop.n_genes > 8:
        cost = run(shop, configure("memetic"), seed=0).objective
    else:
        cost = min(map(shop.objective, permutations(range(shop.n_genes))))
    assert cost == float(case["objective"])


@pytest.mark.parametrize(
    ("text", "columns", "releases"),
    [
        ("Release (min)\n1;9;90\n1;9;-", None, [1.5, 0]),
        ("Date d'arrivée\n1;9;2\n1;9;", None, [2, 0]),
        ("Ready\n1;9;05.04.2027 08:30\n1;9;01.04.2027 08:30", None, [2.5, 0]),
        ("Ready\n1;9;2027-04-06\n1;9;", "due_time=17:00", [18, 0]),
        ("Release date;Release time\n1;9;;\n1;9;2027-04-06;07:00", None, [0, 25]),
    ],
)
def test_release_dates(saved, text, columns, releases):
    shop = read(saved(f"p (h);d;{text}"), columns=columns, start="2027-04-05T06:00")
    assert shop.release_dates.tolist() == releases


def test_a_set_up_column_has_its_own_unit(saved):
    shop = read(saved("p (h),d,Setup (min)\n1,9,30\n2,9,\n"))
    assert shop.digest == SingleMachine([1, 2], [9, 9], setup_times=[0.5, 0]).digest


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Week 14\njob;p;w\nD;4;2\njob;p;w\nP;2,5;1\nTotal;6,5;\nAverage;3,25;\n* planned", None),
        ("job,p,w,due\nA,4,2,\nB,2.5,1,soon\n", None),
        ("job,p,w,Late cost\nA,4,2,7\nB,2.5,1,7\n", None),
        ("job,A,B\np,4,2.5\nw,2,1\n", None),
        ("4,2\n2.5,1\n", "p,w"),
    ],
)
def test_lists_without_due_dates(saved, text, columns):
    shop = read(saved(text), columns=columns, objective="completion-time")
    assert (shop.n_jobs, shop.objective([0, 1])) == (2, 2 * 4 + 6.5)


def test_idle_time_that_cannot_pay_is_noted_or_refused():
    shop = read(SHOPS / "tight_due_dates.csv", objective="tardiness", idle=True)
    assert "`idle` changes nothing" in shop.origin.notes[-1]
    with pytest.raises(AcgaError, match="idle changes nothing"):
        load_suite("files", path=SHOPS / "tight_due_dates.csv", objective="tardiness", idle=True)


@pytest.mark.parametrize("machines", [0, 1_001, 1.5, True, "2"])
def test_machines_are_checked_before_the_file_is_read(machines):
    with pytest.raises(AcgaError, match="whole number from 1 to 1,000"):
        read("absent.csv", machines=machines)


@pytest.mark.parametrize("options", [{"idle": True}, {"machines": 2}])
def test_a_changed_benchmark_loses_its_reference(options):
    usual = load_suite("builtin", only="et20_22", idle=False, machines=1).cases[0]
    suite = load_suite("builtin", only="et20_22", **options)
    expected = ParallelMachines(*usual.instance.data, **{"machines": 1} | options)
    assert usual.reference
    assert (suite.cases[0].instance.digest, suite.cases[0].reference) == (expected.digest, None)
    assert f"do not hold under weights=unit instances.{next(iter(options))}=" in suite.notes[0]


def test_other_machines_keep_everything_about_the_jobs():
    jobs = {"release_dates": [0, 3], "setup_times": [[0, 1], [2, 0]], "first_setup_times": [5, 6]}
    jobs |= {"processing_times": [4, 2], "due_dates": [1, 2], "objective": "completion-time"}
    moved = Machines(2).with_jobs_of(SingleMachine(**jobs))
    assert moved.digest == ParallelMachines(**jobs, machines=2).digest


def test_keys_that_cannot_take_effect_are_refused(tmp_path):
    with pytest.raises(AcgaError, match="setups needs instances=files"):
        load_suite("builtin", setups=SHOPS / "paint_changeovers.csv")
    with pytest.raises(AcgaError, match="machines=2 is for job lists"):
        Machines(2).with_jobs_of(read(SHOPS / "shop_with_release.csv"))
    with pytest.raises(AcgaError, match="instances_machines is for instances that are in files"):
        acga.sweep(instances=SingleMachine([1], [1]), instances_machines=[None, 2], output=tmp_path)


def test_the_keys_can_be_swept(tmp_path):
    for name in ("paint_orders.csv", "paint_changeovers.csv"):
        (tmp_path / name).write_bytes((SHOPS / name).read_bytes())
    words = ["-m", "instances=files", f"instances.path={tmp_path}", "instances.idle=false,true"]
    words += ["instances.machines=null,2", f"instances.setups={tmp_path}/paint_changeovers.csv"]
    _, specs = jobs_from(words)
    shops = [case.instance for spec in specs for case in spec.instances.load().cases]
    assert [(shop.idle, shop.n_machines) for shop in shops] == [(0, 1), (0, 2), (1, 1), (1, 2)]
    assert shops[0].digest == read(SHOPS / "changeover_sheet.xlsx").digest
    assert len({repr(spec.requested) for spec in specs}) == 4
    with pytest.raises(AcgaError, match=re.escape("several values of instances.machines")):
        jobs_from([*words, "instances.references=best.csv"])


def test_a_config_without_the_keys_asks_for_the_same():
    _, [spec] = jobs_from([])
    config = yaml.safe_load(spec.resolved_config)
    for key in ("idle", "machines", "setups"):
        del config["instances"][key]
        assert f"instances.{key}" not in spec.requested
    assert validated(flattened(config))[1].requested == spec.requested
