"""Sweeps with `mirror=`, on the local file system."""

import os
import signal
from pathlib import Path

import pytest

import acga
from acga.cli import main
from acga.experiment import mirroring
from tests.support import reproducible_rows, stored

SMALL = ["cluster=inline", "tracking.enabled=false", "instances.only=et20_55", "evaluations=500"]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def sweep(capsys, tmp_path):
    def run(output, replications, *words, url=f"file://{tmp_path}/store/study", status=0):
        words = [*SMALL, *words, f"output={output}", f"replications={replications}"]
        assert main(["sweep", *words, f"mirror={url}"]) == status
        return " ".join("".join(capsys.readouterr()).split())

    return run


def test_a_new_machine_goes_on_and_the_url_is_read(sweep, tmp_path):
    url = (tmp_path / "store/study").as_uri()
    sweep("first", 2)
    rows = acga.sweep(
        instances_only="et20_55",
        evaluations=500,
        replications=3,
        cluster="inline",
        tracking=False,
        output="second",
        mirror=url,
    )
    assert rows["seconds"].tolist()[:2] == acga.load("first")["seconds"].tolist()
    assert acga.load(url).equals(acga.load("second"))
    assert main(["report", url]) == 0
    assert "Report on study" in Path("report/index.html").read_text()
    sweep("other", 1, url="null")
    assert "belongs to another study" in sweep("other", 2, status=1)


def test_a_store_that_is_down_warns_and_a_later_sweep_catches_up(sweep):
    sweep("first", 2)
    Path("store").rename("away")
    Path("store").symlink_to("store")  # every access fails
    printed = sweep("second", 3)
    assert "Cannot use the mirror" in printed
    assert "is not up to date" in printed
    assert len(stored("second")) == 3
    Path("store").unlink()
    Path("away").rename("store")
    assert "Computed 0 runs and reused 3" in sweep("second", 3)
    assert len(stored("store/study")) == 3
    for dataset in ("replications", "convergence"):
        assert reproducible_rows("store/study", dataset) == reproducible_rows("second", dataset)


def test_a_store_that_hangs_does_not_hold_the_sweep(sweep, monkeypatch):
    monkeypatch.setattr(mirroring, "_SLOW_SECONDS", 0.2)
    monkeypatch.setattr(mirroring, "_STALLED_SECONDS", 0.5)
    start = mirroring.Child

    def start_and_freeze(*arguments, **options):
        child = start(*arguments, **options)
        os.kill(child.process.pid, signal.SIGSTOP)
        return child

    monkeypatch.setattr(mirroring, "Child", start_and_freeze)
    printed = sweep("first", 2)
    assert "is slow to answer" in printed
    assert "is not up to date: no file got through" in printed
    assert len(stored("first")) == 2


def test_credentials_are_neither_stored_nor_printed(sweep, tmp_path):
    printed = sweep("first", 1, url=f"file://{tmp_path}/study?secret_key=hunter2")
    printed += sweep("first", 1, url="nosuch://me:hunter2@bucket/study", status=1)
    printed += sweep("first", 1, "--cfg", "job", url="nosuch://me:hunter2@bucket/study")
    assert "mirror: nosuch://***@bucket/study" in printed
    assert len(stored("study")) == 1
    assert "hunter2" not in printed
    assert not any(b"hunter2" in path.read_bytes() for path in Path().rglob("*") if path.is_file())


def test_a_mirror_is_a_url(sweep):
    assert "must be a URL" in sweep("first", 1, url="bucket/study", status=1)


def test_a_users_function_keeps_its_parameter_of_that_name(sweep):
    Path("flip.py").write_text(
        "from acga.toolkit import evaluate, uncompiled\n"
        "@uncompiled\n"
        "def algorithm(run, sequence, rng, mirror=False):\n"
        "    evaluate(run, sequence[::-1].copy() if mirror else sequence)\n"
    )
    sweep("first", 1, "-m", "algo=flip.py", url="false,true")
    keys = {"instances_only": "et20_55", "evaluations": 500, "replications": 1, "output": "first"}
    keys |= {"cluster": "inline", "tracking": False}
    rows = acga.sweep(algo="flip.py", mirror=[False, True], **keys)
    assert rows["mirror"].tolist() == [False, True]
    assert rows["sequence"][0].tolist() == rows["sequence"][1].tolist()[::-1]
    assert len(stored("first")) == 2
