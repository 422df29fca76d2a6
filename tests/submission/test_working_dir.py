import io
import pickle
import random
import subprocess
import sys
import zipfile
from dataclasses import asdict

import pytest

from acga.cli.submit.head import FetchRequest
from acga.cli.submit.request import prepared
from acga.cluster import working_dir
from acga.cluster.working_dir import REQUEST_FILE, zip_working_dir
from acga.datasets import load_suite
from acga.errors import AcgaError
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings

REQUEST = FetchRequest("absent", {})


@pytest.fixture
def home(tmp_path, monkeypatch):
    home = tmp_path / "my [old] home"
    for due, name in enumerate(["a/one.csv", "a/twö [2].csv", "a/deep/one.csv", "b/three.lst"]):
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(f"job,processing time,due date\nx,3,{due}\ny,4,9\n")
    best = "instance,value,source\none,5,me\ndeep/one.csv,6,me\n"
    (home / "a" / "best.csv").write_text(best)
    (home / "a" / "diary.odt").write_text("private")
    monkeypatch.chdir(home)
    return home


def cases(suite):
    return [(case.instance.name, case.instance.digest, case.reference) for case in suite.cases]


@pytest.mark.parametrize(
    "choice",
    [
        {"path": "a/twö [2].csv"},
        {"path": "a", "references": "a/best.csv"},
        {"path": "a/../b/*.lst"},
        {"path": "*/*.lst"},
        {"path": "**/*.csv", "references": "a/best.csv"},
        {"path": "a/**/o*.csv", "references": "a/best.csv", "only": ("deep/one.csv",)},
    ],
)
def test_the_head_gets_the_suite_and_no_file(choice, home):
    instances = InstanceSettings("files", **choice)
    specs = prepared(SweepSettings(), [RunSpec(instances=instances, seed=seed) for seed in (0, 1)])
    archive = zipfile.ZipFile(io.BytesIO(zip_working_dir(specs)))

    first, second = pickle.loads(archive.read(REQUEST_FILE))
    assert cases(first.suite) == cases(load_suite(**asdict(instances)))
    assert first.suite is second.suite
    assert b"pathlib" not in archive.read(REQUEST_FILE)
    assert {name.partition("/")[0] for name in archive.namelist()} == {"acga", REQUEST_FILE}


def test_a_request_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(working_dir, "MAX_BYTES", 2**20)
    with pytest.raises(AcgaError, match="exceed the 1 MB"):
        zip_working_dir(random.Random(0).randbytes(2**20))


def test_a_head_without_the_libraries_says_so(tmp_path):
    zipfile.ZipFile(io.BytesIO(zip_working_dir(REQUEST))).extractall(tmp_path)
    bare = [sys.executable, "-S", "-m", "acga.cli.submit.head"]
    done = subprocess.run(bare, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    assert "cannot run acga: No module named" in done.stdout


def test_a_head_whose_copy_lost_a_module_says_so(tmp_path):
    zipfile.ZipFile(io.BytesIO(zip_working_dir(REQUEST))).extractall(tmp_path)
    (tmp_path / "acga" / "cluster" / "transfer.py").unlink()
    head = [sys.executable, "-m", "acga.cli.submit.head"]
    done = subprocess.run(head, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    assert "one node on each machine" in done.stdout
