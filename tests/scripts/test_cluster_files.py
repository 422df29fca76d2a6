"""The batch script's control flow, with stand-ins for Slurm and Ray, and the KubeRay files."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parents[2]
CLUSTER = ROOT / "scripts" / "cluster"
DOCKERFILE = (CLUSTER / "Dockerfile").read_text()
JOB = yaml.safe_load((CLUSTER / "rayjob.yaml").read_text())["spec"]
HEAD = JOB["rayClusterSpec"]["headGroupSpec"]["template"]["spec"]

SLURM = {
    "scontrol": "echo n1; echo n2",
    "sinfo": "echo 127.0.0.1",
    "scancel": "kill -USR2 $(cat steps)",
    "srun": """
        echo $$ >>steps
        export SLURMD_NODENAME=${1#--nodelist=} SLURM_CPUS_ON_NODE=3
        while [[ $1 == --* ]]; do shift; done
        [[ $SLURMD_NODENAME == n1 ]] || set -- "$1" "$2-n2" "${@:3}"  # as if in its own /tmp
        exec "$@"
    """,
}
RECORD = """
import json, os, pathlib, signal, sys, time
def record(name, **more):
    seen = dict(args=sys.argv[1:], env=dict(os.environ), pid=os.getpid(), **more)
    pathlib.Path(name + ".part").write_text(json.dumps(seen))
    os.rename(name + ".part", name + ".json")
"""
RAY = """
home, node = pathlib.Path.home(), os.environ["SLURMD_NODENAME"]
is_first_try = not os.path.exists(node + ".json")
record(node, bootstrap=(home / "ray_bootstrap_config.yaml").exists())
if node == os.environ.get("BROKEN") or (is_first_try and node == os.environ.get("SLOW")):
    sys.exit("no room for Ray")
(home / "ray_current_cluster").write_text("127.0.0.1:4321")
time.sleep(60)
"""
SWEEP = """
signal.signal(signal.SIGTERM, lambda *_: (time.sleep(0.1), record("saved"), sys.exit(130)))
record("sweep")
while "slow" in sys.argv or not os.path.exists("n2.json"):
    time.sleep(0.02)
time.sleep(0.1)
sys.exit(3 if "fail" in sys.argv else 0)
"""


class Allocation:
    def __init__(self, folder):
        self.root = folder / "my checkout"
        shutil.copytree(CLUSTER, self.root / "scripts" / "cluster")
        python = shlex.quote(sys.executable)
        for name, body in SLURM.items():
            self.write(f"slurm/{name}", f"#!/bin/bash\n{body}")
        self.write(".venv/bin/python", f'#!/bin/sh\nexec {python} "$@"')
        self.write(".venv/bin/ray", f'#!/bin/sh\nexec {python} ray.py "$@"')
        self.write("ray.py", RECORD + RAY)
        self.write("runners/sweep.py", RECORD + SWEEP)

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        path.chmod(0o755)

    def start(self, *arguments, **variables):
        variables = {
            "PATH": f"{self.root / 'slurm'}:{os.environ['PATH']}",
            "HOME": str(self.root),
            "SLURM_JOB_ID": "7",
            "SLURM_JOB_NODELIST": "n[1-2]",
            "SLURMD_NODENAME": "n1",
        } | variables
        command = ["bash", CLUSTER / "sweep.sbatch", *arguments]
        return subprocess.Popen(
            command, cwd=self.root, env=variables, stderr=subprocess.PIPE, text=True
        )

    def run(self, *arguments, **variables):
        return outcome(self.start(*arguments, **variables))

    def seen(self, name):
        path = self.root / f"{name}.json"
        return json.loads(path.read_text()) if path.exists() else None


def outcome(process):
    _, stderr = process.communicate(timeout=60)
    return process.returncode, stderr


@pytest.fixture
def allocation(tmp_path):
    if sys.platform != "linux":
        pytest.skip("Slurm runs on Linux")
    return Allocation(tmp_path)


def test_a_job_runs_the_sweep_on_private_nodes_and_leaves_nothing(allocation):
    arguments = ["-m", "output=a b/$HOME 'ä'", "instances.only=[*]", "", "fail"]
    assert allocation.run(*arguments, RAY_AUTH_TOKEN="known", SLOW="n1") == (3, "")

    sweep = allocation.seen("sweep")
    token = sweep["env"]["RAY_AUTH_TOKEN"]
    assert sweep["args"] == ["cluster=remote", *arguments]
    assert sweep["env"]["RAY_ADDRESS"] == "127.0.0.1:4321"
    assert re.fullmatch("[0-9a-f]{64}", token)
    for node in map(allocation.seen, ["n1", "n2"]):
        assert node["env"]["RAY_AUTH_TOKEN"] == token
        assert token not in " ".join(node["args"])
        assert "--num-cpus=3" in node["args"]
        assert node["bootstrap"]
        assert node["env"]["RAY_USAGE_STATS_ENABLED"] == "0"
        assert node["env"]["RAY_worker_niceness"] == "0"
        assert node["env"]["RAY_USAGE_STATS_REPORT_URL"].startswith("file:")
        assert Path(node["env"]["ACGA_CACHE_DIR"]).is_relative_to(allocation.root)
        assert not Path(node["env"]["HOME"]).exists()
        assert not Path("/proc", str(node["pid"])).exists()


def test_a_head_that_fails_ends_the_job_with_its_cause(allocation):
    status, stderr = allocation.run(BROKEN="n1")
    assert status == 1
    assert "no room for Ray" in stderr
    assert not allocation.seen("sweep")


def test_the_sweep_outlives_a_worker_and_saves_before_the_time_limit(allocation):
    job = allocation.start("slow", BROKEN="n2")
    assert "Ray failed on n2" in job.stderr.readline()
    while job.poll() is None and not allocation.seen("sweep"):
        time.sleep(0.02)
    job.send_signal(signal.SIGUSR1)
    assert outcome(job)[0] == 130
    assert allocation.seen("saved")


@pytest.mark.parametrize(
    ("variables", "advice"),
    [
        ({"SLURMD_NODENAME": ""}, "with sbatch"),
        ({"ACGA_ROOT": "/nowhere"}, "set ACGA_ROOT"),
        ({"ACGA_RAY_START_SECONDS": "5m"}, "whole number"),
    ],
)
def test_a_wrong_setting_is_refused(allocation, variables, advice):
    status, stderr = allocation.run(**variables)
    assert status == 1
    assert advice in stderr


def test_kubernetes_gets_the_pinned_ray_and_a_supported_python():
    pins = (ROOT / "scripts" / "requirements" / "runtime.txt").read_text().splitlines()
    assert f"ray=={JOB['rayClusterSpec']['rayVersion']}" in pins
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    python = re.search(r"^FROM python:([\d.]+)", DOCKERFILE, re.MULTILINE)[1]
    assert python in SpecifierSet(project["requires-python"])


def test_the_rayjob_grows_and_its_workers_have_the_usual_priority():
    (workers,) = JOB["rayClusterSpec"]["workerGroupSpecs"]
    assert JOB["rayClusterSpec"]["enableInTreeAutoscaling"] is True
    assert workers["minReplicas"] <= workers["replicas"] < workers["maxReplicas"]
    assert "\nENV RAY_worker_niceness=0\n" in DOCKERFILE


def test_the_build_context_is_what_the_dockerfile_copies():
    lines = re.findall(r"^COPY (.*) \S+$", DOCKERFILE, re.MULTILINE)
    copied = {source for line in lines for source in line.split()}
    ignore_file = (CLUSTER / "Dockerfile.dockerignore").read_text()
    assert copied == set(re.findall(r"^!(.*)", ignore_file, re.MULTILINE))
    assert all((ROOT / source).exists() for source in copied)


def test_the_rayjob_stores_its_results_on_the_claim():
    output = Path(re.search(r"output=(\S+)", JOB["entrypoint"])[1])
    (mount,) = HEAD["containers"][0]["volumeMounts"]
    (volume,) = HEAD["volumes"]
    claim = yaml.safe_load((CLUSTER / "volume.yaml").read_text())
    assert output.is_relative_to(mount["mountPath"])
    assert mount["name"] == volume["name"]
    assert volume["persistentVolumeClaim"]["claimName"] == claim["metadata"]["name"]
