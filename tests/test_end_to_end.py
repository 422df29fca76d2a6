"""The sweep as users run it: a real command, a real Ray, real Parquet and real MLflow."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from acga.datasets import load_suite
from tests.support import SWEEP, plain_cost, reproducible_rows, run_sweep, stored

HEADLINE = ["-m", "algo=acga,sg\N{CYRILLIC SMALL LETTER A}", "startingGen=200,500"]


@pytest.fixture(scope="module")
def headline(tmp_path_factory):
    folder = tmp_path_factory.mktemp("headline")
    return folder, run_sweep(*HEADLINE, cwd=folder)


def finished_runs(folder):
    from mlflow import MlflowClient

    client = MlflowClient(f"sqlite:///{folder / 'results' / 'mlflow.db'}")
    runs = client.search_runs([client.get_experiment_by_name("acga").experiment_id])
    return sorted(run.info.run_name for run in runs if run.info.status == "FINISHED")


def test_the_headline_command_stores_three_configurations_and_tracks_four_jobs(headline):
    folder, result = headline
    rows = stored(folder / "results").to_pandas()
    assert rows.groupby("config_id").size().tolist() == [18 * 30] * 3
    assert finished_runs(folder) == [
        f"{algo} startingGen={start}" for algo in ("acga", "sga") for start in (200, 500)
    ]
    assert os.listdir(folder) == ["results"]  # noqa: PTH208
    assert not re.search("INFO|WARNING|Warning|Traceback|pid=", result.stderr + result.stdout)


def test_every_stored_objective_is_the_plain_cost_of_its_sequence(headline):
    instances = {case.instance.name: case.instance for case in load_suite("builtin").cases}
    for row in stored(headline[0] / "results").to_pylist():
        assert row["objective"] == plain_cost(instances[row["instance"]], row["sequence"])


def test_a_second_run_computes_nothing_and_starts_no_ray(headline):
    folder, _ = headline
    rows, runs = stored(folder / "results"), finished_runs(folder)
    assert "Starting Ray" not in run_sweep(*HEADLINE, cwd=folder).stderr
    assert (stored(folder / "results"), finished_runs(folder)) == (rows, runs)


def test_rows_are_the_same_inline_and_on_one_or_two_actors(tmp_path):
    places = {"inline": "cluster=inline", "one": "cluster.workers=1", "two": "cluster.workers=2"}
    for name, place in places.items():
        run_sweep(place, f"output={name}", "tracking.enabled=false", cwd=tmp_path)
    for dataset in "replications", "convergence":
        inline, one, two = (reproducible_rows(tmp_path / name, dataset) for name in places)
        assert inline == one == two
    shares = stored(tmp_path / "two").to_pandas().worker.value_counts(normalize=True)
    assert len(shares) == 2
    assert shares.min() > 0.1


# Ray chooses between loopback and the LAN on import, which here comes before acga starts it.
IMPORTS_RAY = """
import ray
from acga.toolkit import evaluate, uncompiled

@uncompiled
def algorithm(run, sequence, rng):
    evaluate(run, sequence)
"""


@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
def test_a_local_sweep_stays_on_loopback_and_out_of_the_home_folder(tmp_path):
    home, log = tmp_path / "home", tmp_path / "calls"
    home.mkdir()
    from acga.paths import cache_dir

    strace = ["strace", "-f", "--seccomp-bpf", "-e", "trace=bind,connect,sendto", "-o", log]
    environment = os.environ | {"HOME": str(home), "ACGA_CACHE_DIR": str(cache_dir())}
    environment |= {"MPLCONFIGDIR": str(tmp_path / "matplotlib")}
    (tmp_path / "own.py").write_text(IMPORTS_RAY)
    command = [*strace, *SWEEP, "-m", "algo=acga,own.py", "replications=1"]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True, timeout=300)
    addresses = set(re.findall(r'(?:inet_addr\(|AF_INET6, )"([^"]+)"', log.read_text()))
    assert addresses
    assert addresses <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    assert not list(home.iterdir())


def test_importing_the_package_loads_no_framework():
    script = "import sys, acga; print({'ray', 'mlflow', 'hydra'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
