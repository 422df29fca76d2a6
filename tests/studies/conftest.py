"""Users' code with the habits of real research code, run as a user would run it."""

import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

FILES = Path(__file__).parent / "files"


@pytest.fixture
def study(tmp_path, monkeypatch):
    """Runs `acga sweep WORDS` inline and untracked, in a copy of `files/`."""
    shutil.copytree(FILES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def sweep(words):
        given = shlex.split(words)
        keys = {word.partition("=")[0] for word in given}
        usual = {"cluster": "inline", "tracking.enabled": "false", "replications": 2}
        rest = [f"{key}={value}" for key, value in usual.items() if key not in keys]
        command = [sys.executable, "-m", "acga", "sweep", *given, *rest]
        return subprocess.run(command, capture_output=True, text=True, timeout=300)

    return sweep
