"""Runs the commands that a release's folder lists in `commands.toml`, and records their results.

To pin a release, put its checkout on PYTHONPATH and run this file with the name of the release's
folder, which must already hold `inputs/` and `commands.toml`. Never record over an older release.

A command is what follows `acga`, or a script of `inputs/` with its arguments.
"""

import json
import shlex
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import tomllib
from contextlib import closing
from pathlib import Path

import pyarrow.parquet as pq

HERE = Path(__file__).parent
RELEASES = ["bdcfaeb", "291bf46"]
DETAILS = ["instance", "evaluations_to_best", "reference", "lower_bound", "starts", "machines"]


def commands(release):
    return tomllib.loads((HERE / release / "commands.toml").read_text())


def run_python(*words, cwd):
    command = [sys.executable, *words]
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=1800)
    assert result.returncode == 0, result.stderr
    return result


def run(release, command, folder, *sweep_keys):
    """Run a command in `folder`, beside the release's input files."""
    shutil.copytree(HERE / release / "inputs", folder, dirs_exist_ok=True)
    words = shlex.split(command)
    if words[0] == "sweep":
        words += ["cluster=inline", *sweep_keys]
    if not words[0].endswith(".py"):
        words = ["-m", "acga", *words]
    return run_python(*words, cwd=folder)


def observed(release, name, folder):
    """What the sweeps of that name store, apart from times, and the words that tuning prints."""
    printed = "".join(
        run(release, command, folder, "tracking.enabled=false").stdout
        for command in commands(release)["sweeps"][name]
    )
    rows = pq.read_table(folder / "results/replications").to_pylist()
    return {
        "jobs": sorted(path.stem for path in (folder / "results/jobs").iterdir()),
        "rows": sorted(
            "{algo} {config_id} {instance_id} {seed} {evaluations} {objective:.12g}: ".format(**row)
            + " ".join(map(str, row["sequence"]))
            for row in rows
        ),
        "details": sorted(
            "{config_id} {seed} ".format(**row) + " ".join(str(row[key]) for key in DETAILS)
            for row in rows
        ),
        "parameters": sorted({"{config_id} {parameters}".format(**row) for row in rows}),
        "tuned": [line for line in printed.splitlines() if line.startswith("Best of")],
    }


def copy_of_results(release, target):
    """The output folder that the release wrote, as if it had been moved to `target`."""
    shutil.copytree(HERE / release / "output", target)
    with closing(sqlite3.connect(target / "mlflow.db")) as database:
        database.executescript((HERE / release / "mlflow.sql").read_text())
    return target


def mlflow_runs(folder):
    """Without their names, which are labels that a later version may word differently."""
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        return set(database.execute("SELECT run_uuid, status, lifecycle_stage FROM runs"))


def _record_sweeps(release):
    pinned = {}
    for name in commands(release)["sweeps"]:
        with tempfile.TemporaryDirectory() as folder:
            pinned[name] = observed(release, name, Path(folder))
    (HERE / release / "pinned.json").write_text(json.dumps(pinned, indent=1) + "\n")


def _record_folder(release):
    with tempfile.TemporaryDirectory() as folder:
        for command in commands(release)["folder"]:
            run(release, command, Path(folder))
        results = Path(folder, "results")
        # The database is kept as text, and a made-up path replaces the temporary one.
        with closing(sqlite3.connect(results / "mlflow.db")) as database:
            dump = "\n".join(database.iterdump()).replace(folder, "/study")
        (HERE / release / "mlflow.sql").write_text(dump + "\n")
        for path in [*results.rglob("*.json"), *results.rglob("*.yaml")]:
            path.write_text(path.read_text().replace(folder, "/study"))
        # MLflow's artifacts are large, and acga never reads them.
        unwanted = shutil.ignore_patterns("mlflow.db", "mlflow-artifacts", ".*")
        shutil.copytree(results, HERE / release / "output", ignore=unwanted)


if __name__ == "__main__":
    _record_sweeps(sys.argv[1])
    _record_folder(sys.argv[1])
