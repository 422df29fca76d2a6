"""Uses every public name that the manual of this release documents. It must keep running as is."""

import json
import subprocess
import sys
from datetime import datetime
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import acga
from acga.datasets import load_suite
from acga.toolkit import CustomInstance

machine = acga.SingleMachine(
    processing_times=[4, 2.5, 6],
    due_dates=np.array([9, 6, 8]),
    earliness_weights=[1, Fraction(1), 1],
    tardiness_weights=[4, 3, 1],
    name="three",
    job_names=["lathe", "drill", "mill"],
)
assert isinstance(machine, acga.Instance)
assert (machine.name, machine.n_jobs, machine.job_names[1]) == ("three", 3, "drill")
assert machine.objective([0, 1, 2]) == 11
assert machine.processing_times.tolist() == [4, 2.5, 6]
assert machine.due_dates.tolist() == [9, 6, 8]
assert machine.earliness_weights.tolist() == [1, 1, 1]
assert machine.tardiness_weights.tolist() == [4, 3, 1]
assert machine.with_unit_weights().digest == acga.SingleMachine([4, 2.5, 6], [9, 6, 8]).digest

result = acga.solve(machine, time_limit=1, seed=3, initial=["mill", "drill", "lathe"])
assert isinstance(result, acga.Result)
assert (result.objective, result.status, result.sequence) == (10.5, "optimal", (1, 0, 2))
assert (result.job_names, result.notes) == (("drill", "lathe", "mill"), ())
assert result.instance is machine
assert result.seconds >= 0
assert result.baselines == {"initial": 23.5, "given_order": 11, "earliest_due_date": 18}
assert result.to_frame().to_dict("list") == {
    "position": [1, 2, 3],
    "job": ["drill", "lathe", "mill"],
    "start": [0, 2.5, 6.5],
    "finish": [2.5, 6.5, 12.5],
    "due": [6, 9, 8],
    "early": [3.5, 2.5, 0],
    "late": [0, 0, 4.5],
    "cost": [3.5, 2.5, 4.5],
}
assert "Total cost: 10.5 (optimal)" in str(result)
assert isinstance(result.plot(), Figure)
figure = Figure()
assert result.plot(axes=figure.add_subplot()) is figure
for ending in ("csv", "xlsx", "png", "svg", "pdf", "jpg"):
    result.save(f"plan.{ending}")
    assert Path(f"plan.{ending}").stat().st_size

shop = acga.FlowShop(
    [[5, 2, 3], [1, 6, 2]], name="two", job_names="AB", machine_names=["Cut", "Weld", "Paint"]
)
assert (shop.n_machines, shop.machine_names[2], shop.processing_times[1, 1]) == (3, "Paint", 6)
assert shop.objective([0, 1]) == 15
assert acga.solve(shop, initial=[0, 1]).to_dict()["schedule"][0] == {
    "position": 1,
    "job": "B",
    "start Cut": 0,
    "finish Cut": 1,
    "start Weld": 1,
    "finish Weld": 7,
    "start Paint": 7,
    "finish Paint": 9,
}

orders = acga.read("orders.csv", start=datetime(2027, 4, 5, 6), columns="due_date=Due date")
plan = acga.solve(orders)
assert plan.objective == 18.5
assert plan.to_dict()["schedule"][0]["start"] == "2027-04-05T06:00:00"
assert "Ignored column 5 ('Customer')." in plan.notes
late_only = acga.read(Path("orders.csv"), start="2027-04-05T06:00", objective="tardiness")
assert not late_only.earliness_weights.any()
with pytest.raises(ValueError, match="cannot read") as refusal:
    acga.read("missing.csv")
assert isinstance(refusal.value, acga.AcgaError)
assert acga.__version__

suite = load_suite("builtin", only=["et20_*"], weights="file")
assert (suite.name, suite.weights, suite.notes) == ("builtin", "file", ())
assert [case.instance.name for case in suite.cases] == ["et20_22", "et20_55", "et20_88"]
assert acga.solve(suite.cases[0].instance).objective == suite.cases[0].reference
assert suite.cases[0].proven
Path("best.csv").write_text("instance,value\norders,5\n")
own = load_suite(
    "files",
    path="orders.csv",
    references="best.csv",
    columns="due_date=Due date",
    start="2027-04-05T06:00",
    objective="tardiness",
)
assert (own.cases[0].reference, own.cases[0].proven) == (5, False)
[grid] = load_suite("custom", path="tsp.py", only="grid16").cases
assert acga.solve(grid.instance, time_limit=0.2).to_frame().shape == (16, 2)
assert CustomInstance(name="x", size=2, data=[1, 2], reference=1, proven=True).size == 2


def command(words):
    return subprocess.check_output([sys.executable, "-m", "acga", *words.split()], text=True)


Path("everything.py").write_text("""
from acga.toolkit import below, evaluate, move, reverse, running, shuffle, swap
from acga.toolkit import two_positions, uniform

def selection(rows, costs, rng):
    return rows[below(rng, len(rows))]

def crossover(first, second, child, rng):
    child[:] = first if uniform(rng) < 0.5 else second

def mutation(sequence, rng):
    i, j = two_positions(rng, len(sequence))
    swap(sequence, i, j)
    move(sequence, i, j)
    reverse(sequence, i, j)

def sample(run, sequence, rng):
    while running(run):
        shuffle(rng, sequence)
        evaluate(run, sequence)
""")
table = command(
    "sweep -m algo=acga,everything.py:sample populationSize=20 crossoverRate=0.7 mutationRate=0.4 "
    "eliteFraction=0.1 selection=everything.py crossover=everything.py mutation=everything.py "
    "startingGen=2 interval=${startingGen} assignSeq=random evaluations=400 timeLimit=60 "
    "replications=2 seed=1 instances=builtin instances.only=et20_22 weights=unit matrixAt=null "
    "output=out cluster=inline cluster.workers=null cluster.address=null tracking.enabled=false "
    "tracking.uri=null tracking.experiment=study tracking.nested=null"
)
assert "everything.py:sample@" in table
assert "populationSize: 6" in command("sweep algo=memetic --cfg job")
assert "report" in command("report out --only acga --exclude *.py* --instance et* --no-tracking")
assert "up to date" in command("sync out --uri sqlite:///own.db --experiment x --nested instance")
printed = command(
    "solve orders.csv --start 2027-04-05T06:00 --time-limit 1 --seed 2 --objective tardiness "
    "--columns unit=h --output out.csv --gantt out.png --json"
)
assert set(json.loads(printed)) >= {
    *("instance", "objective", "status", "seconds", "baselines", "notes", "sequence", "schedule")
}
assert "--port" in command("ui --help")
for flag in ("--address", "--detach", "--attach", "--status", "--stop", "--fetch"):
    assert flag in command("submit --help")
