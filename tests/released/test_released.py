"""Ids, searches and programs of released versions stay as they were."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.released.sweeps import HERE, SWEEPS, observed

RELEASES = ["bdcfaeb"]


@pytest.mark.parametrize("name", SWEEPS)
@pytest.mark.parametrize("release", RELEASES)
def test_ids_and_sequences(release, name, tmp_path):
    pinned = json.loads((HERE / release / "pinned.json").read_text())
    assert observed(release, SWEEPS[name], tmp_path) == pinned[name]


@pytest.mark.parametrize("release", RELEASES)
def test_a_program_that_uses_every_public_name(release, tmp_path):
    shutil.copytree(HERE / release / "inputs", tmp_path, dirs_exist_ok=True)
    program = [sys.executable, HERE / release / "program.py"]
    result = subprocess.run(program, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
