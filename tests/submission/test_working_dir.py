import io
import subprocess
import sys
import zipfile
from dataclasses import asdict
from pathlib import Path

import pytest

from acga.cli.submit.head import FetchRequest
from acga.cli.submit.request import LOCAL_FILES, relocated
from acga.cli.sweep import keys
from acga.cluster.working_dir import MAX_BYTES, zip_working_dir
from acga.datasets import load_suite
from acga.errors import AcgaError
from acga.experiment.settings import InstanceSettings, RunSpec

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


def cases(job):
    suite = load_suite(**asdict(job.instances))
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
def test_the_copies_give_the_same_suite(choice, home, tmp_path, monkeypatch):
    job = RunSpec(instances=InstanceSettings("files", **choice))
    expected = cases(job)

    (moved,), files = relocated([job])
    zipfile.ZipFile(io.BytesIO(zip_working_dir(REQUEST, files))).extractall(tmp_path / "node")
    monkeypatch.chdir(tmp_path / "node")

    assert cases(moved) == expected
    assert not list(Path().rglob("diary.odt"))


def test_jobs_share_one_copy_and_the_builtin_suite_needs_none(home):
    own = InstanceSettings("files", path=str(home / "a" / "one.csv"))
    _, files = relocated([RunSpec(instances=own), RunSpec(instances=own, seed=1), RunSpec()])
    assert list(files) == ["files/0/one.csv"]


def test_every_key_that_names_an_input_is_shipped():
    assert set(keys.PATHS) - {"output"} == {f"instances.{field}" for field in LOCAL_FILES}


def test_files_past_the_limit_are_refused(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(MAX_BYTES)
    with pytest.raises(AcgaError, match="100 MB"):
        zip_working_dir(REQUEST, {"files/huge": tmp_path / "huge"})


def test_a_head_without_the_libraries_says_so(tmp_path):
    zipfile.ZipFile(io.BytesIO(zip_working_dir(REQUEST, {}))).extractall(tmp_path)
    bare = [sys.executable, "-S", "-m", "acga.cli.submit.head"]
    done = subprocess.run(bare, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    assert "cannot run acga: No module named" in done.stdout


def test_a_head_whose_copy_lost_a_module_says_so(tmp_path):
    zipfile.ZipFile(io.BytesIO(zip_working_dir(REQUEST, {}))).extractall(tmp_path)
    (tmp_path / "acga" / "cluster" / "transfer.py").unlink()
    head = [sys.executable, "-m", "acga.cli.submit.head"]
    done = subprocess.run(head, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    assert "one node on each machine" in done.stdout
