"""`acga submit` from a machine that shares nothing with the nodes but the Jobs API's port."""

import json
import re
import shlex
import shutil
import signal
import sqlite3
from contextlib import closing

import pytest

from acga.store import Store
from tests.cluster.hosts import HOME
from tests.cluster.testbed import ACGA
from tests.own_code import COMPARISON, assert_compared, write_algorithms
from tests.support import ROOT, reproducible_rows, run_sweep, stored
from tests.test_wheel import install_wheel

BUILTIN = ROOT / "acga" / "datasets" / "data" / "builtin"
AWKWARD = "Zoë's $(touch hacked) jobs"


@pytest.fixture
def submit(cluster, tmp_path):
    def run(*words, acga=ACGA, **options):
        command = [*acga, "submit", "--address", cluster.jobs_url, *words]
        return cluster.client.run(command, cwd=tmp_path, **options)

    return run


def run_names(output):
    with closing(sqlite3.connect(output / "mlflow.db")) as database:
        return sorted(database.execute("SELECT name, status FROM runs"))


@pytest.mark.slow
def test_a_sweep_of_own_files_runs_on_every_host_and_equals_the_inline_one(
    cluster, submit, tmp_path
):
    (tmp_path / AWKWARD).mkdir()
    for name, file in zip(["été", "a b"], sorted(BUILTIN.iterdir()), strict=False):
        shutil.copy(file, tmp_path / AWKWARD / f"{name}.csv")
    (tmp_path / "best.csv").write_text("instance,value\nété,1000\n")
    (tmp_path / "own" / "experiment").mkdir(parents=True)
    (tmp_path / "own" / "experiment" / "mine.yaml").write_text("# @package _global_\nseed: 7\n")
    sweep = ["-m", "algo=acga,sg\N{CYRILLIC SMALL LETTER A}", "--config-dir", "own"]
    sweep += ["experiment=mine", "instances=files", f"instances.path={AWKWARD}"]
    sweep += ["instances.references=best.csv", "replications=300"]  # time for both to join
    (tmp_path / "wheel").mkdir()
    installed, _ = install_wheel(tmp_path / "wheel")  # the other tests submit from the checkout
    plain_numba = {"NUMBA_CACHE_LOCATOR_CLASSES": None, "PYTHONPATH": None}

    done = submit(*sweep, "output=mes résultats", acga=[installed], env=plain_numba)
    run_sweep(*sweep, "cluster=inline", "tracking.enabled=false", cwd=tmp_path)

    fetched, inline = tmp_path / "mes résultats", tmp_path / "results"
    assert "1,200/1,200 runs" in done.stdout
    assert re.search(r"Next: .* report .*mes résultats.*\n  or: .* ui ", done.stderr)
    assert set(stored(fetched)["node"].to_pylist()) == {"head", "worker"}
    assert set(stored(fetched)["sweep_seed"].to_pylist()) == {7}
    for dataset in "replications", "convergence":
        assert reproducible_rows(fetched, dataset) == reproducible_rows(inline, dataset)
    assert [job.id for job in Store(fetched).records()] == [
        job.id for job in Store(inline).records()
    ]
    assert run_names(fetched) == [("acga", "FINISHED"), ("sga", "FINISHED")]
    cluster.assert_private()


@pytest.mark.slow
def test_a_job_is_left_watched_stopped_fetched_and_resumed(cluster, submit, tmp_path, data_dir):
    sweep = ["instances=sks", "instances.only=sks222a", "tracking.enabled=false"]
    data, output = {"ACGA_DATA_DIR": str(data_dir)}, tmp_path / "results"

    detached = submit("--detach", *sweep, "replications=100000", env=data)
    try:
        attach = shlex.split(re.search("To follow it: (.*)", detached.stderr)[1])
        with cluster.client.popen(attach, cwd=tmp_path) as attached:
            assert any(re.match(r"[1-9][\d,]*/100,000 runs", line) for line in attached.stdout)
            attached.send_signal(signal.SIGINT)
            assert "--attach results" in attached.communicate()[1]
        assert attached.returncode == 130
        assert "is running" in submit("--status").stdout
        assert "still running" in submit(*sweep, env=data, check=False).stderr
        submit("--fetch")
        early = stored(output).num_rows
    finally:
        submit("--stop")
    status = submit("--status", check=False)
    assert (status.returncode, status.stdout[-9:]) == (1, "stopped.\n")

    submit("--fetch")
    finished = int(re.findall(r"([\d,]+)/100,000 runs in", status.stdout)[-1].replace(",", ""))
    assert stored(output).num_rows == finished > early > 0

    total = max(stored(output)["replication"].to_pylist()) + 5
    resumed = submit(*sweep, f"replications={total}", env=data)
    assert f"Computed {total - finished:,} runs and reused {finished:,}." in resumed.stdout
    assert sorted(stored(output)["replication"].to_pylist()) == list(range(total))
    assert not (output / "mlflow.db").exists()


@pytest.mark.slow
def test_every_fetch_finds_the_results_although_jobs_may_run_on_workers(cluster, submit, tmp_path):
    headers = json.dumps({"Authorization": f"Bearer {cluster.token}"})
    only_headers = {"RAY_AUTH_TOKEN": None, "RAY_JOB_HEADERS": headers}
    submit("replications=1", "tracking.enabled=false", env=only_headers)
    for _ in range(4):  # left to itself, Ray picks a node at random
        assert "Fetched 0 new runs." in submit("--fetch", env=only_headers).stderr
    assert stored(tmp_path / "results").num_rows > 0
    assert cluster.worker.run(["test", "-e", f"{HOME}/acga-results"], check=False).returncode == 1


def test_a_failed_job_fails_the_command(cluster, submit, tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "results" / ".acga-submission.json").write_text('{"name": "x", "experiment": null}')
    cluster.head.run(["mkdir", "-p", f"{HOME}/acga-results/x"])
    cluster.head.run(["touch", f"{HOME}/acga-results/x/jobs"])

    failed = submit("tracking.uri=http://me:hunter2@127.0.0.1:1", check=False)

    assert failed.returncode == 1
    assert "Error: Cannot write to the output folder" in failed.stdout
    assert "failed: exit status 1." in failed.stderr
    assert "Fetched 0 new runs." in failed.stderr
    logs = "/run/tmp/ray/session_latest/logs"
    assert cluster.head.run(["grep", "-rl", "hunter2", logs], check=False).returncode == 1


@pytest.mark.parametrize(
    ("token", "message"), [("0", "refused the token"), (None, "needs a token")]
)
def test_a_wrong_token_is_one_message(submit, tmp_path, token, message):
    refused = submit(env={"RAY_AUTH_TOKEN": token}, check=False)
    assert refused.returncode == 1
    assert message in refused.stderr
    assert len(refused.stderr.splitlines()) == 1
    assert not (tmp_path / "results").exists()


def test_other_peoples_algorithms_are_compared_with_their_parameters(cluster, submit, tmp_path):
    write_algorithms(tmp_path)
    for node in cluster.head, cluster.worker:
        assert node.run(["test", "-e", tmp_path / "own_math.py"], check=False).returncode == 1

    done = submit(*COMPARISON, "tracking.enabled=false", f"mirror=file://{HOME}/mirror")

    assert "temperature=100" in done.stdout
    assert_compared(tmp_path / "results")
    assert ".parquet" in cluster.head.run(["ls", f"{HOME}/mirror/replications"]).stdout
    cluster.assert_private()
