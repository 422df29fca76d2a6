"""A URL is refused wherever results are written, and leaves no folder called `s3:` behind."""

from pathlib import Path

import pytest

import acga
from acga.cli import main
from acga.cli.submit.head import results_folder
from acga.paths import local_path
from tests.support import ROOT

URL = "s3://bucket/run"
ORDERS = str(ROOT / "docs" / "examples" / "orders.csv")
SUBMIT = ["submit", "--address", "http://127.0.0.1:1"]
SOLVE = ["solve", ORDERS, "--start", "2027-04-05T06:00"]


@pytest.fixture(autouse=True)
def _nothing_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "words",
    [
        ["sweep", f"output={URL}", "cluster=inline", "tracking.enabled=false", "replications=1"],
        ["report", "--output", URL],
        ["sync", URL],
        ["ui", URL],
        ["import", ORDERS, "--output", URL],
        [*SUBMIT, f"output={URL}"],
        [*SUBMIT, "--fetch", URL],
        [*SOLVE, "--output", f"{URL}.csv"],
        [*SOLVE, "--gantt", f"{URL}.png"],
    ],
    ids=lambda words: words[0],
)
def test_commands_refuse_a_url(capsys, words):
    assert main(words) == 1
    assert "s3://... is a URL" in capsys.readouterr().err


def test_functions_refuse_a_url(monkeypatch):
    with pytest.raises(acga.AcgaError, match="is a URL"):
        acga.sweep(output=Path(URL), cluster="inline", tracking=False, replications=1)
    monkeypatch.setenv("ACGA_RESULTS_DIR", URL)
    with pytest.raises(acga.AcgaError, match="is a URL"):
        results_folder("run")


@pytest.mark.parametrize(
    "url", ["GS://b", "file:///tmp/x", r"s3:\bucket", "simplecache::s3://b", "ftp://me:hunter2@b/x"]
)
def test_any_scheme_makes_a_url(url):
    with pytest.raises(acga.AcgaError, match="is a URL") as refusal:
        local_path(url)
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    "path", [r"C:\x", "C://x", r"\\host\x", "run:1", "12:30/x", "./s3:/bucket"]
)
def test_a_drive_or_a_colon_makes_none(path):
    assert local_path(local_path(path)).absolute() == Path(path).absolute()
