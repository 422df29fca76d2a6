"""What users of Hydra and MLflow type out of habit."""

import shlex
from pathlib import Path

import pytest

from acga.analysis import load
from acga.cli import main
from acga.cli.sweep.composition import jobs_from
from acga.errors import AcgaError
from acga.store import Store
from tests.cli.sweep.test_composition import with_preset
from tests.cli.sweep.test_run import SMALL


@pytest.mark.parametrize(("words", "count"), [("", 1), ("tracking.uri=sqlite:///a.db", 0)])
def test_mlflows_variable_gets_a_notice(words, count, monkeypatch, capsys):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "http://ann:s3cret@127.0.0.1:1")
    jobs_from(["-m", "seed=1,2", *words.split()])
    messages = capsys.readouterr().err
    assert messages.count("add tracking.uri=") == count
    assert "s3cret" not in messages


@pytest.mark.parametrize("in_preset", [False, True])
@pytest.mark.parametrize("flags", [[], ["-m", "seed=1,2"]])
@pytest.mark.parametrize("section", ["run", "sweep"])
def test_hydras_folders_get_a_notice(section, flags, in_preset, capsys):
    preset = f"hydra: {{{section}: {{dir: elsewhere}}}}"
    words = with_preset(preset) if in_preset else [f"hydra.{section}.dir=elsewhere"]
    settings, _ = jobs_from([*words, *flags])
    [notice] = capsys.readouterr().err.splitlines()
    assert notice.startswith(f"hydra.{section}.dir")
    assert "output=FOLDER" in notice
    assert settings.output == Path("results")


@pytest.mark.parametrize(
    "words",
    [
        "-m hydra/launcher=joblib",
        "+hydra/launcher=submitit_slurm hydra.launcher.partition=short",
        "hydra.launcher.n_jobs=4",
        "--config-dir mine experiment=trial",
        "--config-dir mine experiment=installed",
        "--config-dir mine experiment=installed -m",
    ],
)
def test_any_launcher_points_to_cluster(words):
    preset = "defaults:\n  - override /hydra/launcher: "
    with_preset(f"{preset}submitit_slurm")
    Path("mine/experiment/installed.yaml").write_text(f"# @package _global_\n{preset}other")
    Path("mine/hydra/launcher").mkdir(parents=True)
    Path("mine/hydra/launcher/other.yaml").write_text("_target_: hydra_plugins.other.Launcher")
    with pytest.raises(AcgaError, match="cluster=remote"):
        jobs_from(shlex.split(words))


@pytest.mark.parametrize(
    ("word", "values"),
    [
        ("mutationRate=range(0.1,0.5,0.1)", [0.1, 0.2, 0.3, 0.4]),
        ("mutationRate=range(0.3,-0.05,-0.1)", [0.3, 0.2, 0.1, 0]),
        ("mutationRate=0.1234567890123456,1e-20", [0.1234567890123456, 1e-20]),
    ],
)
def test_a_range_gives_the_numbers_that_one_would_type(word, values):
    _, specs = jobs_from(["-m", word])
    assert [spec.configuration.values["mutation_rate"] for spec in specs] == values
    assert [spec.requested["mutationRate"] for spec in specs] == values


def test_a_range_reuses_what_the_first_release_stored_for_it(capsys):
    command = ["sweep", "-m", "algo=acga,ils", *SMALL]
    assert main([*command, f"mutationRate=0.2,{0.1 + 0.2}"]) == 0  # as its range() expanded
    records = {record.id for record in Store("results").records()}
    capsys.readouterr()

    assert main([*command, "mutationRate=range(0.2,0.35,0.1)"]) == 0
    assert "Computed 0 runs and reused 6." in capsys.readouterr().err
    assert {record.id for record in Store("results").records()} == records

    assert main([*command, "mutationRate=range(0.2,0.35,0.1)", "output=new"]) == 0
    assert set(load("new").mutation_rate.dropna()) == {0.2, 0.3}
