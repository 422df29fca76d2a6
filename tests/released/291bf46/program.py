"""Uses every public name that this release's manual adds to bdcfaeb's. It must keep running."""

import copy
import json
import pickle
import shlex
import subprocess
import sys
from datetime import date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

import acga
from acga.datasets import Suite, load_suite
from acga.toolkit import CustomInstance, evaluate, run_program, running, uncompiled

# Shops

booths = acga.ParallelMachines(
    processing_times=[4, 3, 2, 5, 3, 2],
    due_dates=[9, 3, 4, 8, 10, 15],
    earliness_weights=[1] * 6,
    tardiness_weights=[3, 3, 2, 2, 4, 1],
    release_dates=[0, 0, 0, 0, 6, 9],
    families=["white", "white", "black", "white", "black", "white"],
    setup_times={("white", "black"): 1, ("black", "white"): 3},
    machines=2,
    idle=True,
    objective="earliness-tardiness",
    name="booths",
    job_names=["door", "frame", "rail", "panel", "gate", "sill"],
)
assert isinstance(booths, acga.Instance)
assert (booths.n_jobs, booths.n_genes, booths.release_dates[5]) == (6, 7, 9)
result = acga.solve(booths, time_limit=5)
assert (result.objective, result.status, result.warnings) == (7, "optimal", ())
assert (result.lower_bound, result.gap_percent) == (7, 0)
assert (result.starts[5], set(result.machines)) == (13, {0, 1})
assert result.baselines == {"given_order": 11, "earliest_due_date": 10}
assert booths.objective(result.sequence, machines=result.machines) == 7
operations = booths.schedule(result.sequence, machines=result.machines)
timed = {one.job: (one.machine, one.start, one.finish) for one in operations}
assert timed[5] == (result.machines[5], 13, 15)
assert " ".join(result.to_frame()) == (
    "machine position job family release wait setup start finish due early late cost"
)
assert acga.solve(booths, initial=result).baselines["initial"] == 7
by_machine = [["frame", "rail", "gate"], ["panel", "door", "sill"]]
assert acga.solve(booths, initial=by_machine).baselines["initial"] == 7
result.save("plan.html")
assert "sill" in Path("plan.html").read_text(encoding="utf-8")

pairs = acga.SingleMachine(
    [4, 3],
    release_dates=[0, 1],
    setup_times=[[0, 2], [5, 0]],
    first_setup_times=[1, 1],
    objective="makespan",
)
assert (pairs.objective([0, 1]), pairs.schedule([1, 0])[-1]) == (10, (0, 0, 9, 13))
assert not isinstance(booths, acga.SingleMachine)
waiting = acga.SingleMachine([1, 1], [5, 9], setup_times=[1, 0], families=None, idle=True)
assert waiting.objective([0, 1]) == 0
hasty = acga.solve(acga.SingleMachine([1, 1], [5, 9]))
assert (hasty.machines, len(hasty.warnings)) == (None, 1)

flow = acga.FlowShop(
    [[5, 2], [1, 6]],
    release_dates=[0, 4],
    due_dates=[9, 12],
    earliness_weights=[1, 1],
    tardiness_weights=[2, 3],
    objective="earliness-tardiness",
)
assert (flow.objective([0, 1]), len(flow.schedule([0, 1]))) == (5, 4)

# Files

HOURS = "Mon-Fri 06:00-14:00,14:30-22:00"
options = {"setups": "changeovers.csv", "objective": "tardiness", "hours": HOURS}
berlin = datetime(2027, 4, 30, 6, tzinfo=ZoneInfo("Europe/Berlin"))
book = acga.read("order_book.csv", start=berlin, holidays=[date(2027, 5, 3)], **options)
for same in book, copy.deepcopy(book), pickle.loads(pickle.dumps(book)):
    plan = acga.solve(same)
    assert round(plan.objective, 3) == 81.667
    assert plan.to_dict()["schedule"][-1]["finish"].startswith("2027-05-04T15:45")
    assert "Ignored column 2 ('Customer')." in plan.notes
Path("holidays.csv").write_text("Day\n2027-05-03\n")
options |= {"start": "2027-04-30T06:00", "objective": None, "machines": 2, "idle": True}
two = acga.read("order_book.csv", holidays=Path("holidays.csv"), **options)
suite = load_suite("files", path="order_book.csv", holidays="2027-05-03", **options)
assert isinstance(suite, Suite)
assert (two.n_genes, two.digest) == (7, suite.cases[0].instance.digest)
[panel] = load_suite("custom", path="plain.py", parameters={"size": 4}).cases
assert panel.instance.n_jobs == 4
for item in (
    *("family=Colour", "first_setup=Black", "setup_unit=min", "release_date=-"),
    *("time_per_piece=Time per piece (min)", "quantity=#4", "decimal=point", "dates=ymd"),
    *("due_time=17:00", "encoding=utf-8"),
):
    assert acga.read("order_book.csv", columns=[item], **options).n_jobs == 6
dated = acga.read("dated_shop.csv", columns="machines=M1+M3", objective="tardiness")
assert isinstance(dated, acga.FlowShop)
assert dated.n_machines == 2

# Sweeps from Python


@uncompiled
def by_program(run, sequence, rng, text="reversed"):
    assert run.instance.n_genes == len(sequence)
    assert (run.evaluations_left, run.seconds_left) == (3, None)
    order = " ".join(map(str, sequence[::-1]))
    echo = [sys.executable, "-c", "print(input())"]
    printed = run_program(run, command=echo, input=order, timeout=60)
    while running(run):
        evaluate(run, [int(word) for word in printed.split()])


def reads_a_shop(run, sequence, rng):
    data = run.data
    assert data.n_machines == 2
    assert data.idle
    assert data.setup_times[data.setup_rows[2], data.setup_columns[0]] == 3
    assert data.processing_times[0] + data.due_dates[0] + data.release_dates[5] == 22
    assert data.earliness_weights[0] + data.tardiness_weights[0] == 4 * run.cost_scale
    evaluate(run, sequence)


@uncompiled
def first_job(data, sequence):
    return data[sequence[0]]


@uncompiled
def least_first(data, sequence):
    sequence[:] = np.argsort(data)


def instances(size=3):
    yield CustomInstance("line", size, list(range(size, 0, -1)))


quick = {"cluster": "inline", "tracking": False, "replications": 1, "evaluations": 3}
rows = acga.sweep(algo=by_program, instances=[booths, booths], text=["a", "b"], **quick)
assert sorted(rows.instance + rows.text) == ["booths_1a", "booths_1b", "booths_2a", "booths_2b"]
[row] = acga.sweep(algo=reads_a_shop, instances=booths, **quick).itertuples()
assert booths.objective(row.sequence, machines=row.machines) == row.objective
assert len(acga.sweep(algo=Path("plain.py"), instances=suite, seed=range(2), **quick)) == 2
rows = acga.sweep(
    algo="plain.py", instances=instances, cost=first_job, seeding=least_first, size=4, **quick
)
assert rows.cost_function[0].startswith("first_job@")
assert rows.seeding_function[0].startswith("least_first@")
assert len(acga.load()) == len(acga.load(folder="results")) == 8

Path("best.csv").write_text("instance,value\norder_book,0\n")
rows = acga.sweep(
    algo=["acga", "nhbsa"],
    population_size=10,
    crossover_rate=0.7,
    mutation_rate=0.4,
    elite_fraction=0.1,
    selection="tournament",
    crossover="two_point",
    mutation="swap",
    starting_gen=2,
    interval=2,
    mining="position",
    assign_seq="sequential",
    evaporation=0.5,
    bias_ratio=0.01,
    resampled_share=0.5,
    evaluations=100,
    time_limit=60,
    stop_at="reference",
    replications=1,
    seed=np.array([1]),
    instances="files",
    instances_only=["order*"],
    instances_path="order_book.csv",
    instances_references="best.csv",
    instances_columns=["first_setup=Black"],
    instances_start="2027-04-30T06:00",
    instances_objective="earliness-tardiness",
    instances_setups="changeovers.csv",
    instances_hours=HOURS,
    instances_holidays="2027-05-03",
    instances_machines=2,
    instances_idle=True,
    weights="file",
    matrix_at=None,
    output="python",
    cluster="inline",
    cluster_address=None,
    cluster_workers=None,
    tracking=False,
    tracking_experiment="study",
    tracking_nested=None,
)
assert sorted(rows.algo) == ["acga", "nhbsa"]
assert {"evaporation", "bias_ratio", "cpu_seconds", "lower_bound", "starts"} <= set(rows)

# Commands


def command(words):
    return subprocess.check_output([sys.executable, "-m", "acga", *shlex.split(words)], text=True)


command(
    "sweep -m algo=acga,nhbsa populationSize=10 crossoverRate=0.7 mutationRate=0.4 "
    "eliteFraction=0.1 startingGen=2 interval=2 mining=position assignSeq=sequential "
    "evaporation=0.5 biasRatio=0.01 resampledShare=0.5 evaluations=100 timeLimit=60 "
    "stopAt=reference replications=1 seed=1 instances=files instances.path=order_book.csv "
    "instances.references=best.csv instances.columns=\"'first_setup=Black'\" "
    "instances.start=2027-04-30T06:00 instances.objective=earliness-tardiness "
    f"instances.setups=changeovers.csv instances.hours=\"'{HOURS}'\" instances.holidays=2027-05-03 "
    "instances.machines=2 instances.idle=true output=python cluster=inline tracking.enabled=false"
)
assert len(acga.load("python")) == 2  # the command reused the rows of the call above

printed = command(
    "solve order_book.csv --setups changeovers.csv --machines 2 --idle --start 2027-04-30T06:00 "
    "--hours 'Mon-Thu 06:00-22:00' --hours 'Fri 06:00-14:00' --holidays 2027-05-03 "
    "--holidays 2027-12-24..2027-12-31 --objective completion-time --gantt out.html --json"
)
assert set(json.loads(printed)) >= {"lower_bound", "gap_percent", "warnings"}

Path("theirs.csv").write_text("method,instance,cost\ntheirs,orders,20\n")
command(
    "import theirs.csv --output imported --replace --no-tracking --path orders.csv --weights file "
    "--columns unit=h --start 2027-04-05T06:00 --objective tardiness"
)
[row] = acga.load("imported").itertuples()
assert (row.algo, row.imported, row.objective) == ("theirs (imported)", True, 20)
usage = command("import --help")
assert all(flag in usage for flag in ("--suite", "--references", "--parameter"))
command("report python imported --output both --no-tracking")
assert "theirs (imported)" in Path("both/index.html").read_text(encoding="utf-8")
