import json
import os
import subprocess
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from acga.cli import main
from tests.support import SWEEP, table_labels

SMALL = [
    "cluster=inline",
    "tracking.enabled=false",
    "instances.only=et20_55",
    "evaluations=500",
    "replications=2",
]

# It chooses its second job from the result of its first, as a tuner does.
SWEEPER = """
from hydra._internal.core_plugins.basic_sweeper import BasicSweeper

class Adaptive(BasicSweeper):
    def sweep(self, arguments):
        [first] = self.launcher.launch([arguments], 0)
        print("gap", first.return_value)
        self.launcher.launch([[*arguments, f"seed={1 + int(first.return_value)}"]], 1)
"""


def test_a_sweep_ends_with_its_table_and_a_second_reuses_it(capsys, tmp_path):
    command = ["sweep", "algo=acga,sga", "-m", "startingGen=200,500", *SMALL]
    assert main(command) == 0
    table, messages = capsys.readouterr()
    assert table_labels(table) == [
        "acga startingGen=200",
        "acga startingGen=500",
        "sga",
    ]
    assert "Computed 6 runs and reused 0." in messages
    assert [path.name for path in tmp_path.iterdir()] == ["results"]

    assert main(command) == 0
    again, messages = capsys.readouterr()
    assert again == table
    assert "Computed 0 runs and reused 6." in messages


def test_a_bad_last_value_stops_the_first_job(capsys, tmp_path):
    assert main(["sweep", "-m", *SMALL, "interval=5,0"]) == 1
    [message] = capsys.readouterr().err.splitlines()
    assert message.startswith("Error: interval=0 must be")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("flags", [["--help"], ["--cfg", "job"], ["-m", "--cfg", "job"]])
def test_showing_the_config_runs_nothing(flags, capsys, tmp_path):
    assert main(["sweep", *flags, "algo=sga_openga"]) == 0
    assert "mutation: shift" in capsys.readouterr().out
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_another_sweeper_gets_each_mean_gap_at_once(tmp_path):
    Path("hydra_plugins").mkdir()
    Path("hydra_plugins/adaptive.py").write_text(SWEEPER)
    sweeper = "hydra.sweeper._target_=hydra_plugins.adaptive.Adaptive"
    out = subprocess.check_output(
        [*SWEEP, "-m", sweeper, *SMALL],
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        text=True,
    )
    gap = float(out.split()[1])
    rows = pq.read_table("results/replications").to_pandas()
    assert gap == pytest.approx(rows[rows.sweep_seed == 0].gap_percent.mean())
    assert sorted(rows.sweep_seed) == [0, 0, 1 + int(gap), 1 + int(gap)]


def test_a_later_parameter_is_stored_labelled_and_reported(capsys):
    assert main(["sweep", "-m", "algo=acga,sga", "evaporation=0,0.05", *SMALL]) == 0
    labels = ["acga evaporation=0", "acga evaporation=0.05", "sga"]
    table = capsys.readouterr().out
    assert table_labels(table) == labels
    stored = pq.read_table("results/replications")["parameters"].to_pylist()
    assert {json.loads(text).get("evaporation") for text in stored} == {0, 0.05, None}
    assert main(["report", "--only", "evaporation=0.05", "--no-tracking"]) == 0
    assert "1 of the folder's 3 configurations" in capsys.readouterr().out


def test_only_the_first_causes_of_failure_are_printed(capsys, monkeypatch):
    def fail(instance, configuration, seed, **_):
        raise RuntimeError(f"seed {seed}")

    monkeypatch.setattr("acga.experiment.tasks.run", fail)
    assert main(["sweep", *SMALL, "replications=25"]) == 1
    messages = capsys.readouterr().err
    assert messages.count("RuntimeError: seed") == 10
    assert "15 more causes" in messages
