"""cluster=remote, started on a node that lends no CPU, or on a machine that cannot join."""

import re
import signal
import sys
from contextlib import contextmanager

import pytest

from acga.cluster.preflight import head_address
from acga.errors import AcgaError
from tests.support import ROOT, reproducible_rows, run_sweep, stored

SWEEP = ["tracking.enabled=false", "replications=40"]
ENDLESS = ["tracking.enabled=false", "replications=5000"]
SOME_RUNS_DONE = r"[1-9][\d,]*/[\d,]+ runs"
WAITING = "Waiting for a node with a free CPU to join the cluster"

# Ray itself needs its internals, so they are hidden from acga alone.
WITHOUT_INTERNALS = """
import builtins

def guarded_import(name, globals=None, *arguments, usual=builtins.__import__, **options):
    if name.startswith("ray._") and (globals or {}).get("__name__", "").startswith("acga."):
        print("refused", name)
        raise ImportError(name)
    return usual(name, globals, *arguments, **options)

builtins.__import__ = guarded_import
"""


def remote(*arguments, prelude=""):
    program = f"import sys\n{prelude}\nfrom acga.cli import main\nsys.exit(main(sys.argv[1:]))"
    return [sys.executable, "-c", program, "sweep", "cluster=remote", *arguments]


@contextmanager
def running(host, command, **options):
    with host.popen(command, **options) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                process.kill()


def read_until(process, pattern):
    lines = []
    for line in process.stderr:
        if re.search(pattern, line):
            return
        lines.append(line)
    pytest.fail(f"ended without saying {pattern!r}:\n{''.join(lines)}")


def nodes(folder):
    return set(stored(folder)["node"].to_pylist())


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    run_sweep("cluster=inline", *SWEEP, cwd=folder)
    return folder / "results"


@pytest.fixture(scope="module")
def empty(cluster):
    """A second cluster, without CPUs, for tests that break it: its head and the user's node."""
    head = cluster.add_head("empty", cpus=0, jobs_api=False, hasty=True)
    desk = cluster.add_host("bench", cpus=0, sees_files=True, head=head)
    yield head, desk
    desk.kill()
    head.kill()


def assert_same_rows(folder, expected):
    """Of the replications in SWEEP. An interrupted ENDLESS may have stored more."""
    for dataset in "replications", "convergence":
        rows = [row for row in reproducible_rows(folder, dataset) if row["replication"] < 40]
        assert rows == reproducible_rows(expected, dataset)


def test_every_node_works_and_an_interrupted_sweep_goes_on(cluster, desk, unbroken, tmp_path):
    with running(desk, remote(*ENDLESS, "cluster.address=auto"), cwd=tmp_path) as sweep:
        read_until(sweep, SOME_RUNS_DONE)
        sweep.send_signal(signal.SIGINT)
        assert sweep.wait(timeout=30) == 130
    assert 0 < len(stored(tmp_path / "results")) < 18 * 5000

    desk.run(remote(*SWEEP), cwd=tmp_path, env={"RAY_ADDRESS": cluster.address})
    assert nodes(tmp_path / "results") == {"head", "worker"}
    assert_same_rows(tmp_path / "results", unbroken)
    cluster.assert_private()


@pytest.mark.slow
def test_a_sweep_runs_without_rays_internals(cluster, desk, unbroken, tmp_path):
    for name, address in ("named", cluster.address), ("found", "auto"):
        words = *SWEEP, f"cluster.address={address}", f"output={name}"
        result = desk.run(remote(*words, prelude=WITHOUT_INTERNALS), cwd=tmp_path)
        assert "refused ray._private" in result.stdout
        assert_same_rows(tmp_path / name, unbroken)


def test_only_the_preflight_checks_name_rays_internals():
    private = re.compile(r"\bray(\.\w+)*(\.| import )(_[a-z]|core\b)")
    files = [
        file.name for file in (ROOT / "acga").rglob("*.py") if private.search(file.read_text())
    ]
    assert files == ["preflight.py"]


@pytest.mark.slow
def test_a_sweep_outlives_its_last_worker_host(cluster, empty, unbroken, tmp_path):
    head, desk = empty
    first = cluster.add_host("first", head=head)
    with running(desk, remote(*SWEEP, f"cluster.address={head.address}"), cwd=tmp_path) as sweep:
        read_until(sweep, SOME_RUNS_DONE)
        first.kill()
        read_until(sweep, re.escape(WAITING))
        late = cluster.add_host("late", head=head)
        stdout, stderr = sweep.communicate(timeout=120)
    late.kill()

    assert sweep.returncode == 0, stderr
    assert "raylet" not in stdout + stderr
    assert nodes(tmp_path / "results") == {"first", "late"}
    assert_same_rows(tmp_path / "results", unbroken)
    cluster.assert_private()


@pytest.mark.slow
def test_a_dead_head_is_named_and_finished_runs_are_kept(cluster, empty, tmp_path):
    head, _ = empty
    node = cluster.add_host("survivor", sees_files=True, head=head)
    impatient = "from acga.cluster import connection; connection._SILENCE_SECONDS = 4"
    command = remote(*ENDLESS, f"cluster.address={head.address}", prelude=impatient)
    with running(node, command, cwd=tmp_path) as sweep:
        read_until(sweep, SOME_RUNS_DONE)
        head.kill()
        *_, count, error = sweep.communicate(timeout=50)[1].splitlines()
    node.kill()

    assert sweep.returncode == 1
    assert error.startswith(f"Error: The cluster's head at {head.address}:6379 has stopped")
    assert count.startswith(f"{len(stored(tmp_path / 'results')):,}/90,000 runs")


@pytest.mark.parametrize(
    ("port", "env", "prelude", "message"),
    [
        (6379, {}, "", "not a node of the cluster at 10.77.0.2:6379. Send the sweep with `acga"),
        (6378, {}, "", "Nothing answers at 10.77.0.2:6378 (Connection refused)"),
        (8265, {}, "", "does not answer as a Ray head"),
        (6379, {"RAY_AUTH_TOKEN": "0" * 64}, "", "token"),
        (6379, {"RAY_AUTH_TOKEN": None}, "", "token"),
        (6379, {}, "import ray; ray.__version__ = '2.0.0'", "but this is Ray 2.0.0"),
    ],
    ids=["no node", "closed port", "job port", "wrong token", "no token", "version"],
)
def test_a_cluster_that_cannot_be_joined_gets_one_message(
    cluster, tmp_path, port, env, prelude, message
):
    command = remote(*SWEEP, f"cluster.address={cluster.head.address}:{port}", prelude=prelude)
    result = cluster.client.run(command, cwd=tmp_path, env=env, check=False)
    *others, error = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (1, "")
    assert message in error
    assert all(line.startswith(("Starting Ray", "0/720 runs")) for line in others), others


@pytest.mark.parametrize(
    ("address", "message"),
    [
        (None, "needs the head's address"),
        ("ray://head:10001", "acga submit"),
        ("http://head:8265", "acga submit"),
        *[(bad, "HOST:PORT") for bad in ("head:", "head:0", "head:65536", "a b", ":6379", "::1")],
    ],
)
def test_an_address_must_name_a_head(monkeypatch, address, message):
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    with pytest.raises(AcgaError, match=message):
        head_address(address)


def test_the_address_given_comes_before_the_environments(monkeypatch):
    monkeypatch.setenv("RAY_ADDRESS", "job:1234")
    assert head_address(None) == "job:1234"
    assert head_address("head") == "head:6379"
    assert head_address("[fd00::1]:7000") == "[fd00::1]:7000"
