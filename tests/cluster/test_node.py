"""Real Ray nodes whose start is made to fail, and a head and a worker on two hosts."""

import json
import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from acga.cluster import node as node_module
from acga.cluster.node import StartError, ray_node
from tests.cluster.hosts import TEMP
from tests.cluster.testbed import ACGA
from tests.support import run_sweep, stored

# Python runs this first in every process. The statement runs in the raylet's agent only.
AGENT_FAULT = """
import os, pathlib, sys

if any(word.endswith("dashboard/agent.py") for word in sys.orig_argv):
    tried = pathlib.Path(__file__).with_name("tried")
    is_first = not tried.exists()
    tried.touch()
    {}
"""

NODE = """
import json, sys
from acga.cluster.node import ray_node

with ray_node(1, **json.loads(sys.argv[1])) as node:
    print(node.wait_for_address(), flush=True)
    sys.stdin.read()
    node.check()
"""


@pytest.fixture
def agent_fault(tmp_path, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_MODE", "token")
    monkeypatch.setenv("RAY_AUTH_TOKEN", os.urandom(16).hex())
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    return lambda fault: (tmp_path / "sitecustomize.py").write_text(AGENT_FAULT.format(fault))


def programs():
    """The scripts and programs that this process's live descendants run."""
    alive = [child for child in psutil.Process().children(True) if child.status() != "zombie"]
    words = [word for child in alive for word in child.cmdline()[:3]]
    return [Path(word).name for word in words if not word.startswith("-")]


def test_a_start_that_fails_is_repeated(agent_fault):
    agent_fault("if is_first: os._exit(1)")
    warnings, before = [], programs()
    with ray_node(1) as node:
        assert node.wait_for_address(warnings.append).startswith("127.0.0.1:")
        node.check()
        started = programs()
    assert "Ray did not start, and is tried again: its raylet ended" in warnings[0]
    assert started.count("raylet") == before.count("raylet") + 1
    for helper in "monitor.py", "log_monitor.py", "dashboard.py":
        assert started.count(helper) == before.count(helper)


@pytest.mark.slow
def test_the_last_failure_quotes_the_agents_own_error(agent_fault, monkeypatch):
    agent_fault("sys.modules['grpc'] = None")
    monkeypatch.setattr(node_module, "TRIES", 1)
    with ray_node(1) as node, pytest.raises(StartError, match=r"log says .*Error: .*grpc"):
        node.wait_for_address()


@pytest.mark.slow
def test_a_head_and_a_worker_on_two_hosts_run_a_sweep(cluster, tmp_path):
    first, second = (cluster.add_machine(name, sees_files=True) for name in ("first", "second"))
    sweep = ["sweep", "cluster=remote", "tracking.enabled=false", "replications=600"]

    def start(host, **place):
        command = [sys.executable, "-c", NODE, json.dumps(place)]
        return host.popen(command, stdin=subprocess.PIPE)

    with start(first, ip=first.address) as head:
        address = head.stdout.readline().strip()
        assert address.startswith(f"{first.address}:")
        with start(second, head=address) as worker:
            assert worker.stdout.readline().strip() == address
            first.run([*ACGA, *sweep, f"cluster.address={address}"], cwd=tmp_path)
    assert (head.returncode, worker.returncode) == (0, 0)
    assert set(stored(tmp_path / "results")["node"].to_pylist()) == {"first", "second"}
    for host in first, second:
        assert "acga-" not in host.run(["ls", TEMP]).stdout
        assert host.run(["pgrep", "raylet|gcs_server|ray::"], check=False).returncode == 1
        host.kill()
    cluster.assert_private()


@pytest.mark.slow
def test_an_agent_that_loads_for_longer_than_ray_waits_needs_no_second_try(agent_fault, tmp_path):
    agent_fault("import time; time.sleep(35)")
    done = run_sweep("replications=1", "evaluations=1000", "tracking.enabled=false", cwd=tmp_path)
    assert "tried again" not in done.stderr
    assert len(stored(tmp_path / "results")) == 18
