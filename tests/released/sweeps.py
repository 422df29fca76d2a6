"""The sweeps whose ids and sequences are pinned, and how they were recorded.

To pin a release, put its checkout on PYTHONPATH and run this file with the name of the release's
folder, which must already hold `inputs/`. Never record over an older release's folder.
"""

import json
import shlex
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pyarrow.parquet as pq

HERE = Path(__file__).parent

_EVERY = "-m algo=sga,gadp,acga,acgadp,sga_openga,memetic,ils,late_acceptance.py"
_EARLY = "evaluations=3000 startingGen=2 interval=3"
_SHORT = f"{_EARLY} replications=3"
SWEEPS = {
    "defaults": f"{_EVERY} instances.only=et20_55 replications=2",
    "weighted": f"{_EVERY} instances.only=et30_55 weights=file {_SHORT}",
    "long": f"{_EVERY} instances=files instances.path=long.csv {_EARLY} replications=2",
    "flow_shop": f"{_EVERY} instances=files instances.path=shop.csv {_SHORT}",
    "custom": f"{_EVERY} instances=custom instances.path=tsp.py instances.only=grid16 {_SHORT}",
    "operators": "-m mutation=insertion,inversion,scramble.py crossover=pmx assignSeq=sequential "
    f"instances.only=et20_22 seed=7 {_SHORT}",
    "settings": "-m algo=acga,sga populationSize=30 crossoverRate=1 mutationRate=0.25 "
    "eliteFraction=0.1 startingGen=1,5 evaluations=1e3 timeLimit=100 replications=1 "
    "instances=files instances.path=orders.csv instances.start=2027-04-05T06:00",
}

# The commands that wrote the kept output folder, one after the other.
FOLDER_SWEEPS = [
    "-m algo=acga,ils instances.only=[et20_22,et20_55] evaluations=2000 replications=2",
    "algo=acga mutation=scramble.py instances.only=et20_22 evaluations=2000 replications=2 "
    "matrixAt=[3]",
]


def run_acga(*words, cwd):
    command = [sys.executable, "-m", "acga", *words]
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=600)
    assert result.returncode == 0, result.stderr
    return result


def sweep(release, words, folder, *more):
    """Run a sweep in `folder`, beside the release's input files."""
    shutil.copytree(HERE / release / "inputs", folder, dirs_exist_ok=True)
    return run_acga("sweep", *shlex.split(words), "cluster=inline", *more, cwd=folder)


def observed(release, words, folder):
    """The ids of a sweep's Hydra jobs, and each replication's ids, cost and sequence."""
    sweep(release, words, folder, "tracking.enabled=false")
    rows = pq.read_table(folder / "results/replications").to_pylist()
    return {
        "jobs": sorted(path.stem for path in (folder / "results/jobs").iterdir()),
        "rows": sorted(
            "{algo} {config_id} {instance_id} {seed} {evaluations} {objective:.12g}: ".format(**row)
            + " ".join(map(str, row["sequence"]))
            for row in rows
        ),
    }


def copy_of_results(release, target):
    """The output folder that the release wrote, as if it had been moved to `target`."""
    shutil.copytree(HERE / release / "output", target)
    with closing(sqlite3.connect(target / "mlflow.db")) as database:
        database.executescript((HERE / release / "mlflow.sql").read_text())
    return target


def _record(release):
    pinned = {}
    for name, words in SWEEPS.items():
        with tempfile.TemporaryDirectory() as folder:
            pinned[name] = observed(release, words, Path(folder))
    (HERE / release / "pinned.json").write_text(json.dumps(pinned, indent=1) + "\n")

    with tempfile.TemporaryDirectory() as folder:
        for words in FOLDER_SWEEPS:
            sweep(release, words, Path(folder))
        results = Path(folder, "results")
        # The database is kept as text, with a made-up path in place of the temporary one.
        with closing(sqlite3.connect(results / "mlflow.db")) as database:
            dump = "\n".join(database.iterdump()).replace(folder, "/study")
        (HERE / release / "mlflow.sql").write_text(dump + "\n")
        unwanted = shutil.ignore_patterns("mlflow.db", ".*")
        shutil.copytree(results, HERE / release / "output", ignore=unwanted)


if __name__ == "__main__":
    _record(sys.argv[1])
