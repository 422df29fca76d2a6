"""The KubeRay files."""

import re
import tomllib
from pathlib import Path

import yaml
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parents[2]
CLUSTER = ROOT / "scripts" / "cluster"
DOCKERFILE = (CLUSTER / "Dockerfile").read_text()
JOB = yaml.safe_load((CLUSTER / "rayjob.yaml").read_text())["spec"]
HEAD = JOB["rayClusterSpec"]["headGroupSpec"]["template"]["spec"]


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
