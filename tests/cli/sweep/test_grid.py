"""A grid's jobs are those that Hydra's own sweeper composes."""

import shlex
from dataclasses import astuple
from pathlib import Path

import hydra
import pytest

from acga.cli.sweep.composition import jobs_from
from acga.cli.sweep.grid import Grid

PRESET = """# @package _global_
interval: ${startingGen}
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      startingGen: 2,5
      variant: glob(s*)
"""
OWN = "def algorithm(run, sequence, rng, heat=1.0, note='a'):\n    evaluate(run, sequence)\n"


@pytest.fixture
def compositions(monkeypatch):
    Path("mine/experiment").mkdir(parents=True)
    Path("mine/experiment/trial.yaml").write_text(PRESET)
    Path("own.py").write_text(OWN)
    calls, compose = [], hydra.compose
    monkeypatch.setattr(hydra, "compose", lambda *a, **k: calls.append(a) or compose(*a, **k))
    return calls


def described(command):
    settings, jobs = jobs_from(shlex.split(command))
    return astuple(settings), [(job, job.requested, job.resolved_config) for job in jobs]


@pytest.mark.parametrize(
    ("command", "jobs", "composed"),
    [
        ("-m startingGen=2,5 algo=acga,sga_openga interval=${startingGen}", 4, 2),
        ("-m interval=3,4 seed=1,${interval}", 4, 1),
        ("-m mutationRate=range(0.1,0.35,0.1) instances.only=et20*,[et30_22,007]", 6, 1),
        ("-m instances=builtin,sks54 instances.only=null,x timeLimit=1e-1", 4, 2),
        ("--config-dir mine experiment=trial startingGen=3,4", 4, 2),
        ("-m algo=own.py +heat=1,2.5 +note=1e3,\xe9", 4, 1),
        ("-m seed=1,2 instances.only=et${seed}", 2, 1),
        ("-m algo=own.py +heat=1,2 ++heat=3", 2, 2),
        ("-m interval=3,4 seed=${hydra:job.num}", 2, 1),
        ("-m interval=3,4 seed=7,${hydra:job.num}", 4, 1),
    ],
)
def test_a_grid_equals_hydras_own(command, jobs, composed, compositions, monkeypatch):
    ours = described(command)
    assert (len(ours[1]), len(compositions)) == (jobs, composed)
    monkeypatch.setattr(Grid, "needs_hydras_sweeper", True)
    assert ours == described(command)


def test_a_users_callback_still_sees_each_job(tmp_path, monkeypatch):
    Path("counting.py").write_text(
        "from hydra.experimental.callback import Callback\n"
        "class Count(Callback):\n"
        "    def on_job_start(self, config, **kwargs):\n"
        "        open(f'saw-{config.seed}', 'w').close()\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    jobs_from(["-m", "seed=1,2", "+hydra.callbacks.count._target_=counting.Count"])
    assert sorted(path.name for path in tmp_path.glob("saw-*")) == ["saw-1", "saw-2"]
