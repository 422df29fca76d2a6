"""Sweeps that an ordinary user sends to a real Slurm. Starting Ray is dear, so few jobs run."""

import stat
from pathlib import Path

import pytest

from tests.slurm.study import UNTRACKED, Study
from tests.slurm.testbed import NODES, UID, running_slurm
from tests.support import reproducible_rows

SBATCH = "ACGA_ROOT=~/checkout sbatch --parsable {} checkout/scripts/cluster/sweep.sbatch"
SMALL = f"replications=1 evaluations=1000 {UNTRACKED}"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, environment):
    with running_slurm(tmp_path_factory.mktemp("slurm"), environment, warm=True) as slurm:
        yield slurm


@pytest.fixture
def slurm(cluster):
    yield cluster
    print(cluster.logs())
    cluster.run("scancel --me")


def test_a_sweep_on_two_nodes_is_stopped_and_resumed_and_equals_an_inline_one(slurm):
    study = Study(slurm, sweep="-m algo=sleepy.py,acga replications=60 evaluations=1000")
    expected = study.inline_rows()
    assert len(expected) == 2160

    submitted = study.submit("--nodes=2 --ntasks=2 --mem=4G")
    assert "2,160 runs" in submitted.stderr
    assert "core-hours" in submitted.stderr
    study.wait_for_both_nodes()
    assert "is running" in study.ask("status").stdout
    for node in NODES:  # workers import code from the job's folder
        temporary = Path(f"/proc/{slurm.hosts[node].pid}/root/tmp").iterdir()
        own = [info for info in map(Path.lstat, temporary) if info.st_uid == UID]
        assert own
        assert not any(info.st_mode & (stat.S_IWGRP | stat.S_IWOTH) for info in own)

    study.ask("stop")
    assert study.wait_for_end()[1] == 0
    kept = len(study.rows())
    assert 0 < kept < len(expected)

    study.hurry()
    resumed = slurm.run(f"acga submit --slurm '--nodes=1 -c 1' {study.arguments} {UNTRACKED}")
    assert f"reused {kept:,}" in resumed.stdout + resumed.stderr
    assert study.rows() == expected
    attached = study.ask("attach")
    assert "Mean gap" in attached.stdout
    assert "succeeded" in attached.stdout + attached.stderr
    slurm.assert_clean()


def test_a_waiting_job_keeps_its_options_and_its_folder_until_it_is_stopped(slurm):
    study = Study(slurm, "waiting", "replications=1")
    study.submit("--hold --nodes=2 --ntasks=6 --mem=3G --time=2:00:00")
    job = slurm.job(study.job)
    assert (job["NumTasks"], job["MinMemoryNode"], job["TimeLimit"]) == ("6", "3G", "02:00:00")

    again = slurm.run(f"acga submit --slurm=--hold --detach {study.arguments}", check=False)
    assert again.returncode
    assert "still pending" in again.stderr

    study.ask("stop")
    assert study.wait_for_end() == ("CANCELLED", 0)


@pytest.mark.parametrize(
    ("options", "argument", "cause"),
    [("--nodes=2", "algo=none", "none"), ("--partition=absent", "", "invalid partition")],
)
def test_a_mistake_is_refused_before_anything_is_queued(slurm, options, argument, cause):
    command = f"acga submit --slurm '{options}' {SMALL} output=refused {argument}"
    done = slurm.run(command, check=False)
    assert done.returncode
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
    assert not slurm.run("squeue --noheader").stdout


@pytest.mark.parametrize(
    ("options", "field", "value"),
    [
        ("", "NumCPUs", "16"),
        ("--mem=3G", "MinMemoryNode", "3G"),
        ("--ntasks=4 --cpus-per-task=2", "NumTasks", "4"),
    ],
)
def test_the_batch_script_takes_the_users_options(slurm, options, field, value):
    job = slurm.run(SBATCH.format(f"--hold {options}")).stdout
    assert slurm.job(job)[field] == value


@pytest.mark.slow
def test_the_batch_script_runs_a_sweep(slurm):
    slurm.run(f"{SBATCH.format('--wait --nodes=1 --cpus-per-task=1')} {SMALL} output=batch")
    rows = reproducible_rows(slurm.home / "batch")
    assert len({row["instance"] for row in rows}) == len(rows) == 18
    slurm.assert_clean()
