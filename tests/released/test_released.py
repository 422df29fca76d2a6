"""Ids, searches and programs of released versions stay as they were."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.released.sweeps import HERE, SWEEPS, observed, sweep

RELEASES = ["bdcfaeb"]
SLOW = ["long", "custom"]  # each compiles every algorithm again


def memetic_ids(found):
    return {row.split()[1] for row in found["rows"] if row.startswith("memetic ")}


def lasting_rows(found, name):
    """Version 3 of memetic has other ids, and on flow shops other results."""
    rows = []
    for row in found["rows"]:
        algo, _, instance_id, seed, result = row.split(maxsplit=4)
        lasting = f"{algo} {instance_id} {seed} {'' if name == 'flow_shop' else result}"
        rows.append(lasting if algo == "memetic" else row)
    return rows


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW)) for name in SWEEPS]
)
@pytest.mark.parametrize("release", RELEASES)
def test_ids_and_sequences(release, name, tmp_path):
    pinned = json.loads((HERE / release / "pinned.json").read_text())
    old, new = pinned[name], observed(release, SWEEPS[name], tmp_path)
    assert lasting_rows(new, name) == lasting_rows(old, name)
    # memetic's stored rows must not be reused. It has one configuration and one Hydra job.
    assert not memetic_ids(new) & memetic_ids(old)
    assert len(new["jobs"]) == len(old["jobs"])
    assert len({*old["jobs"]} - {*new["jobs"]}) == len(memetic_ids(old)) == len(memetic_ids(new))


@pytest.mark.parametrize("release", RELEASES)
def test_a_program_that_uses_every_public_name(release, tmp_path):
    shutil.copytree(HERE / release / "inputs", tmp_path, dirs_exist_ok=True)
    program = [sys.executable, HERE / release / "program.py"]
    result = subprocess.run(program, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_a_copy_of_the_first_releases_conf_folder_still_works(tmp_path):
    """It has its own keys, lacks later ones, and names Hydra's callbacks by their old paths."""
    words = f"--config-path {HERE / 'bdcfaeb/conf'} experiment=tune hydra.sweeper.n_trials=2"
    result = sweep("bdcfaeb", words, tmp_path, "tracking.enabled=false", "instances.only=et20_22")
    assert "Best of 2 trials: algo=acga populationSize=" in result.stdout
