"""What needs no Slurm. tests/slurm runs jobs on a real one."""

import math
from types import SimpleNamespace

import pytest

from acga.cli import main
from acga.cli.submit import batch
from acga.cli.submit.estimate import checked_sweep
from acga.cli.sweep.composition import settings_from
from acga.cluster.slurm.commands import JobState
from acga.cluster.slurm.sbatch import SbatchOptions

SHOWN = """JobId=7 JobName=a JobState=FAILED
   JobState=RUNNING Reason=None Dependency=(null)
   RunTime=00:01:41 TimeLimit={limit} TimeMin=N/A
   StartTime=200 EndTime=900 Deadline=N/A
   PreemptEligibleTime=200 PreemptTime={preempted}
   Comment=a RunTime=9
   StdOut=/home/a b/slurm-7.out
"""


@pytest.fixture(autouse=True)
def _without_slurm(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--slurm", "--nodes=2", "algo=acgaa"], "Did you mean"),
        (["--slurm", "--comment='a"], "No closing quotation"),
        (["--slurm", "-N2 -D /tmp"], "Leave --chdir out"),
        (["--slurm=--wait"], "Leave --wait out"),
        (["--slurm", "--array=3-1"], "must list indices"),
        (["--slurm", "--array=0-99999999999"], "at most 1,001"),
        (["--slurm", "--array=1-2", "seed=${oc.env:SLURM_ARRAY_TASK_ID}"], "folder of its own"),
        (["--slurm", "", "cluster=local"], "Leave out cluster="),
        (["--slurm", "-m", "algo=acga,sga"], "sbatch was not found"),
        (["--slurm", "--status", "other"], "No sweep was submitted to Slurm with output=other"),
        (["--stop"], "No sweep was submitted to Slurm with output=results"),
    ],
)
def test_a_mistake_is_named(capsys, words, cause):
    assert main(["submit", *words]) == 1
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "is_whole"),
    [
        ("", True),
        ("--nodes=4 -t 5 --mem=4G --constraint=big --comment '-c 1 -n 2'", True),
        ("-N2 -c8", False),
        ("--ntasks 4", False),
        ("--exclusive=user", False),
    ],
)
def test_whole_nodes_are_taken_unless_cpus_are_asked_for(text, is_whole):
    assert SbatchOptions(text).takes_whole_nodes is is_whole


def test_an_array_is_expanded_as_slurm_does_it():
    assert SbatchOptions("-a 9,0-6:3%2").array_indices() == [0, 3, 6, 9]


def test_a_state_is_read_past_the_users_text():
    state = JobState.parse(SHOWN.format(limit="1-02:00:05", preempted="300"))
    assert (state.name, state.run_time, state.time_limit) == ("RUNNING", 101, 93_605)
    assert state.fields["StdOut"] == "/home/a b/slurm-7.out"
    assert state.is_preempted


@pytest.mark.parametrize("preempted", ["None", "100"])
def test_an_earlier_preemption_does_not_end_this_start(preempted):
    state = JobState.parse(SHOWN.format(limit="UNLIMITED", preempted=preempted))
    assert not state.is_preempted
    assert state.time_limit == math.inf


def test_the_estimate_leaves_out_stored_runs():
    sweep = ["instances.only=et20_22", "evaluations=null", "timeLimit=0.01"]
    assert (
        main(["sweep", *sweep, "replications=2", "cluster=inline", "tracking.enabled=false"]) == 0
    )
    _, estimate = checked_sweep([*sweep, "replications=18002"])
    assert str(estimate) == "18,000 runs to compute, 2 stored. Rough estimate: 0.05 core-hours."


def test_the_estimate_follows_a_timed_trial(monkeypatch):
    trial = SimpleNamespace(cpu_seconds=0.05, evaluations=1000, lower_bound=None, objective=1)
    monkeypatch.setattr("acga.cli.submit.estimate.run", lambda *_, **__: trial)
    _, estimate = checked_sweep(["replications=100", "evaluations=200000"])
    assert estimate.seconds == pytest.approx(18 * 100 * 10, rel=0.1)  # it times only a sample


def test_the_folder_of_a_tuning_is_found_without_running_it(tmp_path):
    pytest.importorskip("optuna")
    assert settings_from(["experiment=tune", "output=tuned"]).output.name == "tuned"
    assert not (tmp_path / "tuned").exists()


def test_the_job_runs_only_under_sbatch(monkeypatch, capsys):
    monkeypatch.delenv("SLURMD_NODENAME", raising=False)
    assert batch.main([]) == 1
    assert "with sbatch" in capsys.readouterr().err
