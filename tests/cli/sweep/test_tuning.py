import os
import shlex
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from acga.algorithms import configure
from acga.cli import main
from acga.cli.sweep.composition import jobs_from
from tests.support import ROOT

SMALL = ["tracking.enabled=false", "instances.only=et20_55", "evaluations=600", "replications=2"]
TUNE = ["sweep", "experiment=tune", *SMALL]
INLINE = [*TUNE, "cluster=inline"]


def trials(number):
    return f"hydra.sweeper.n_trials={number}"


def pasted(line, after):
    return shlex.split(line.partition(after)[2])


def suggested_jobs(messages):
    commands = [line for line in messages.splitlines() if " sweep " in line]
    return [jobs_from(pasted(line, " sweep ")) for line in commands]


def start(words, *first_on_path):
    path = os.pathsep.join(map(str, [*first_on_path, ROOT]))
    return subprocess.Popen(
        [sys.executable, "-m", "acga", *words],
        env=os.environ | {"PYTHONPATH": path},
        stderr=subprocess.PIPE,
        text=True,
    )


def test_the_best_trial_can_be_pasted_and_a_repeat_computes_nothing(capsys):
    command = [*INLINE, trials(6), "hydra.sweeper.sampler.n_startup_trials=3"]
    assert main(command) == 0
    out, messages = capsys.readouterr()
    gaps = pd.read_parquet("results/replications").groupby("config_id").gap_percent.mean()
    assert len(gaps) == 6
    assert "Trial 6/6: mean gap" in messages
    assert out.splitlines()[1].split()[2:] == [f"{gap:.3f}%" for gap in sorted(gaps)[:5]]
    assert "000000" not in out
    _, [best] = jobs_from(pasted(out, "Best of 6 trials:"))
    assert best.configuration.id == gaps.idxmin()

    [(settings, [tuned]), (same, [untuned])] = suggested_jobs(messages)
    assert tuned.configuration == best.configuration
    assert untuned.configuration == configure(evaluations=600)
    assert tuned.instances == untuned.instances
    assert (tuned.instances.name, tuned.instances.only) == ("sks54", None)
    assert settings.output == same.output == Path("results/check")

    assert main(command) == 0
    again, messages = capsys.readouterr()
    assert again == out
    assert "Computed 0 runs and reused 12." in messages


@pytest.mark.parametrize(("reference", "rule"), [(4000, "median of the"), (0, "by mean cost")])
def test_instances_with_a_reference_of_zero_are_scored(capsys, reference, rule):
    Path("best_unit.csv").write_text(f"instance,value\net20_22,{reference}\net20_55,0\n")
    folder = ROOT / "acga/datasets/data/builtin"
    files = ["instances=files", f"instances.path='{folder}'", "instances.references=best_unit.csv"]
    words = [word.replace("et20_55", "[et20_22,et20_55]") for word in INLINE]
    assert main([*words, *files, "weights=unit", trials(2)]) == 0
    out = capsys.readouterr().out
    costs = sorted(pd.read_parquet("results/replications").groupby("config_id").objective.mean())
    shown = [float(cell.strip("%").replace(",", "")) for cell in out.splitlines()[1].split()[2:]]
    scores = [100 * (cost - reference / 2) / reference if reference else cost for cost in costs]
    assert shown == pytest.approx(scores, abs=0.001)
    assert rule in out


def test_the_command_narrows_the_search(capsys):
    words = ["algo=sga", "populationSize=30", "mutationRate=interval(0.1,0.2)", "output='a, b'"]
    assert main([*INLINE, trials(2), *words]) == 0
    out, messages = capsys.readouterr()
    assert "startingGen" not in out  # sga ignores it
    [(settings, [tuned]), (_, [untuned])] = suggested_jobs(messages)
    assert settings.output == Path("a, b/check")
    assert tuned.configuration.id in set(pd.read_parquet("a, b/replications").config_id)
    assert tuned.configuration.parameters.population_size == 30
    assert 0.1 <= tuned.configuration.parameters.mutation_rate <= 0.2
    assert untuned.configuration == configure("sga", evaluations=600)


def test_an_invalid_trial_ends_the_tuning_with_the_best_so_far(capsys):
    assert main([*INLINE, "populationSize=20,30,40,700"]) == 1
    *_, stopped, best, error = capsys.readouterr().err.splitlines()
    assert stopped.startswith("Tuning stopped after trial")
    assert best.startswith("Best of")
    assert error.startswith("Error: evaluations=600 does not cover")


@pytest.mark.parametrize("word", [trials(0), "hydra.sweeper.storage=sqlite:///study.db"])
def test_a_sweeper_setting_that_cannot_work_is_refused(word, capsys):
    assert main([*INLINE, word]) == 1
    assert capsys.readouterr().err.startswith(f"Error: {word.partition('=')[0]} must")
    assert not list(Path().iterdir())


def test_a_failed_trial_is_not_scored(capsys, monkeypatch):
    def fail(*_, **__):
        raise RuntimeError("out of order")

    monkeypatch.setattr("acga.experiment.tasks.run", fail)
    assert main(INLINE) == 1
    out, messages = capsys.readouterr()
    assert "out of order" in messages
    assert "mean gap" not in out + messages


@pytest.mark.slow
def test_trials_share_one_ray_and_ctrl_c_keeps_the_best():
    with start([*TUNE, trials(200), "cluster.workers=1"]) as process:
        messages = ""
        for line in process.stderr:
            messages += line
            if line.startswith("Trial 3/"):
                process.send_signal(signal.SIGINT)
    assert process.returncode == 130, messages
    assert messages.count("Starting Ray") == 1
    assert "Traceback" not in messages
    *_, best, last = messages.splitlines()
    assert last.startswith("Interrupted.")
    _, [job] = jobs_from(pasted(best, "trials:"))
    assert job.configuration.id in set(pd.read_parquet("results/replications").config_id)


def test_without_the_extra_the_message_says_how_to_install_it(tmp_path):
    Path("hydra_plugins").mkdir()
    Path("hydra_plugins/__init__.py").touch()  # hides the installed namespace package
    with start(TUNE, tmp_path) as process:
        [message] = process.stderr
    assert process.returncode == 1
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    assert pasted(message, "with:") == [sys.executable, "-m", "pip", "install", *extras["tune"]]
