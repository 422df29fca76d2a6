import os
import subprocess
import sys

import pytest

import acga
from acga import cli
from acga.cli import sweep
from acga.errors import AcgaError


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "acga", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "sweep" in done.stdout
    assert "argparse" in loaded
    assert not loaded & {"hydra", "mlflow", "numba", "numpy", "pyarrow", "ray", "rich"}


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.main(["--version"])
    assert capsys.readouterr().out == f"acga {acga.__version__}\n"


def test_sweep_gets_its_words_untouched(monkeypatch):
    words = ["-m", "a=1", "--", "--help", "--version"]
    monkeypatch.setattr(sweep, "run", lambda arguments: 7 if arguments.words == words else 0)
    assert cli.main(["sweep", *words]) == 7


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (AcgaError("no [b]\x1b"), 1, "Error: no [b]\\x1b\n"),
        (OSError("disk full"), 1, "Error: disk full\n"),
        (KeyError("x"), 1, "Error: unexpected KeyError: 'x'\nSet ACGA_DEBUG=1 to see where.\n"),
        (KeyboardInterrupt(), 130, "Interrupted. The same command goes on from what is stored.\n"),
    ],
)
def test_a_failure_is_one_message(error, status, message, monkeypatch, capsys):
    def fail(arguments):
        raise error

    monkeypatch.delenv("ACGA_DEBUG", raising=False)
    monkeypatch.setattr(sweep, "run", fail)
    assert cli.main(["sweep"]) == status
    assert capsys.readouterr().err == message


@pytest.mark.parametrize("words", [["--help"], ["sweep", "--cfg", "job"]])
def test_a_closed_pipe_is_quiet(words):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-m", "acga", *words], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert done.stderr == b""
