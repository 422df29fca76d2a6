"""A job finishes without a person. Each test has a Slurm of its own, to run beside the others."""

import pytest

from tests.cluster.hosts import HOME
from tests.slurm.study import UNTRACKED, Study
from tests.slurm.testbed import running_slurm
from tests.support import reproducible_rows

pytestmark = pytest.mark.slow

TWO_NODES = "--nodes=2 --cpus-per-task=1"


@pytest.fixture
def slurm(tmp_path, environment):
    with running_slurm(tmp_path, environment, warm=True) as slurm:
        yield slurm
        print(slurm.logs())


def assert_goes_on(study, expected):
    """The job is requeued once, keeps what it has stored, and computes the rest."""
    study.wait_for_requeue()
    assert 0 < len(study.nodes()) < len(expected)
    study.hurry()
    assert study.wait_for_end() == ("COMPLETED", 1)
    assert study.rows() == expected
    assert "succeeded" in study.ask("status").stdout


@pytest.mark.xdist_group("time limit")
def test_a_job_goes_on_after_its_time_limit(slurm):
    study = Study(slurm)
    expected = study.inline_rows()
    study.submit(f"{TWO_NODES} --time=30")
    study.wait_for_both_nodes()
    # No limit that is chosen beforehand is both short and enough to start on a busy machine.
    minutes = int(slurm.job(study.job)["RunTime"].split(":")[1]) + 2
    slurm.run(f"scontrol update job {study.job} TimeLimit={minutes}")
    study.wait_for_requeue()
    slurm.hosts["login"].run(["scontrol", "update", "job", study.job, "TimeLimit=30"])
    assert_goes_on(study, expected)


@pytest.mark.xdist_group("preemption")
def test_a_tracked_job_goes_on_after_preemption_with_a_grace_time(slurm):
    study = Study(slurm)
    expected = study.inline_rows()
    study.submit(TWO_NODES, "tracking.enabled=true")
    study.wait_for_both_nodes()
    slurm.run("sbatch --partition=urgent --nodes=2 --exclusive --wrap='sleep 5'")
    assert_goes_on(study, expected)


@pytest.mark.xdist_group("first node")
def test_a_job_goes_on_without_its_first_node(slurm):
    study = Study(slurm)
    expected = study.inline_rows()
    study.submit("--nodes=1-2 --cpus-per-task=1")
    study.wait_for_both_nodes()
    slurm.hosts[slurm.job(study.job)["BatchHost"]].kill()
    assert_goes_on(study, expected)


@pytest.mark.xdist_group("no progress")
def test_a_job_that_stores_nothing_is_not_requeued(slurm):
    study = Study(slurm, sweep="algo=sleepy.py +seconds=3600 replications=1")
    study.submit("--nodes=1 --cpus-per-task=1 --time=1")
    assert study.wait_for_end() == ("FAILED", 0)
    status = study.ask("status", check=False)
    assert status.returncode
    assert "stored no new run" in status.stdout


@pytest.mark.xdist_group("array")
@pytest.mark.parametrize(
    ("command", "seeds"),
    [
        ("acga submit --slurm '--array=3-4 -c 1'", [3, 4]),
        ("sbatch --wait --array=5 -N 1 -c 1 checkout/scripts/cluster/sweep.sbatch", [5]),
    ],
    ids=["submit", "sbatch"],
)
def test_each_job_of_an_array_takes_its_number_as_the_seed(slurm, command, seeds):
    sweep, number = f"replications=1 evaluations=1000 {UNTRACKED}", "${oc.env:SLURM_ARRAY_TASK_ID}"
    script = f"{command} {sweep} 'seed={number}' 'output=array{number}'"
    slurm.run(script, env={"ACGA_ROOT": f"{HOME}/checkout"})
    slurm.assert_clean()
    for seed in seeds:
        slurm.run(f"acga sweep {sweep} cluster=inline seed={seed} output=inline{seed}")
        expected = reproducible_rows(slurm.home / f"inline{seed}")
        assert reproducible_rows(slurm.home / f"array{seed}") == expected
