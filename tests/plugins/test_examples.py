"""The manual's examples, copied out of the checkout and run through Ray."""

import math
import os
import shutil

import pytest

from acga.algorithms import configure, run
from acga.datasets import load_suite
from acga.experiment.tasks import replication_seed
from tests.support import ROOT, run_sweep, stored

EXAMPLES = ROOT / "docs" / "examples"
PROBLEM = ["-m", "instances=custom", "instances.path=tsp.py", "instances.only=grid36"]
SMALL = ["replications=2", "evaluations=60000", "tracking.enabled=false"]
EVERYTHING = ["algo=acgadp,memetic,late_acceptance.py", "mutation=scramble.py", "crossover=pmx"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = shutil.copytree(EXAMPLES, tmp_path_factory.mktemp("study") / "first")
    run_sweep(*PROBLEM, *SMALL, *EVERYTHING, cwd=folder)
    return folder


def test_the_manual_shows_the_files_as_they_are():
    manual = (ROOT / "docs/extending.md").read_text()
    unshown = [file.name for file in EXAMPLES.glob("*.py") if file.read_text() not in manual]
    assert unshown == ["dispatch_program.py"]


@pytest.mark.slow
def test_each_algorithm_finds_a_short_tour_within_its_budget(folder):
    rows = stored(folder / "results").to_pylist()
    assert len(rows) == 6
    for row in rows:
        cities = [divmod(city, 6) for city in row["sequence"]]
        length = sum(map(math.dist, cities, cities[1:] + cities[:1]))
        assert sorted(row["sequence"]) == list(range(36))
        assert row["objective"] == pytest.approx(length)
        assert row["gap_percent"] == pytest.approx(100 * (length / 36 - 1), abs=1e-9)
        assert row["gap_percent"] < 15  # a random tour has about 200
        assert row["evaluations"] == 60000
    traces = stored(folder / "results", "convergence").to_pandas().groupby(["config_id", "seed"])
    assert sorted(traces["best"].min()) == sorted(row["objective"] for row in rows)
    assert traces.size().min() > 50


@pytest.mark.slow
def test_a_run_here_repeats_the_workers(folder):
    [case] = load_suite("custom", path=folder / "tsp.py", only="grid36").cases
    configuration = configure(str(folder / "late_acceptance.py"), evaluations=60000)
    seed = replication_seed(0, "grid36", 0)
    rows = stored(folder / "results").to_pylist()
    [row] = [row for row in rows if (row["algo"], row["seed"]) == (configuration.algo, seed)]
    assert run(case.instance, configuration, seed).sequence.tolist() == row["sequence"]


@pytest.mark.slow
def test_a_move_costs_nothing_and_an_edit_is_a_new_version(folder):
    moved = shutil.copytree(folder, folder.with_name("moved"))
    more = [*PROBLEM, *SMALL, "replications=3", "cluster=inline"]
    again = run_sweep(*more, *EVERYTHING, cwd=moved, env=os.environ | {"NUMBA_DEBUG_CACHE": "1"})
    assert "Computed 3 runs and reused 6" in again.stderr
    assert ("data loaded" in again.stdout, "data saved" in again.stdout) == (True, False)

    file = moved / "late_acceptance.py"
    file.write_text(file.read_text().replace("uniform(rng) < 0.5", "np.random.random() < 0.9"))
    assert "Computed 3 runs and reused 0" in run_sweep(*more, f"algo={file}", cwd=moved).stderr
    rows = stored(moved / "results").to_pandas().query("algo.str.startswith('late')")
    assert rows["algo"].nunique() == 2
    assert rows["sequence"].map(tuple).nunique() == 6

    [case] = load_suite("custom", path=moved / "tsp.py", only="grid36").cases
    edited = configure(str(file), evaluations=60000)
    row = rows[rows["algo"] == edited.algo].iloc[-1]
    assert run(case.instance, edited, row["seed"]).sequence.tolist() == list(row["sequence"])
