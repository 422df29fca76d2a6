"""Ids, searches, output folders and programs of released versions stay as they were."""

import json
import shutil
import sys

import pandas as pd
import pyarrow.parquet as pq
import pytest

import acga
from acga.store import Store
from tests.released.sweeps import (
    HERE,
    RELEASES,
    commands,
    copy_of_results,
    mlflow_runs,
    observed,
    run,
    run_python,
)

RECORDED_ON = (3, 11)
FORMAT_2 = RELEASES[1:]  # test_folder.py covers the first release's folder, which must be migrated


def sweeps_of(*releases):
    return [
        pytest.param(release, name, marks=[pytest.mark.slow] * (name in commands(release)["slow"]))
        for release in releases
        for name in commands(release)["sweeps"]
    ]


def pinned(release, name):
    return json.loads((HERE / release / "pinned.json").read_text())[name]


def keeps_its_ids(command):
    """The version of a function without a file depends on Python's bytecode."""
    return sys.version_info[:2] == RECORDED_ON or not command.startswith("functions.py")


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


@pytest.mark.parametrize(("release", "name"), sweeps_of(RELEASES[0]))
def test_ids_and_sequences_of_the_first_release(release, name, tmp_path):
    old, new = pinned(release, name), observed(release, name, tmp_path)
    assert lasting_rows(new, name) == lasting_rows(old, name)
    # memetic's stored rows must not be reused. It has one configuration and one Hydra job.
    assert not memetic_ids(new) & memetic_ids(old)
    assert len(new["jobs"]) == len(old["jobs"])
    assert len({*old["jobs"]} - {*new["jobs"]}) == len(memetic_ids(old)) == len(memetic_ids(new))


@pytest.mark.parametrize(("release", "name"), sweeps_of(*RELEASES[1:]))
def test_ids_and_sequences(release, name, tmp_path):
    if not all(map(keeps_its_ids, commands(release)["sweeps"][name])):
        pytest.skip("needs the version of Python that recorded the ids")
    new = observed(release, name, tmp_path)
    for part, old in pinned(release, name).items():
        assert new[part] == old, part


@pytest.mark.parametrize("release", FORMAT_2)
def test_an_output_folder_opens_whole(release, tmp_path):
    folder = copy_of_results(release, tmp_path / "results")
    stored = pq.read_table(folder / "replications").to_pandas()
    key = ["config_id", "instance_id", "seed"]
    loaded = acga.load(folder).set_index(key).sort_index()
    kept = ["algo", "instance", "objective", "sequence", "starts", "machines", "lower_bound"]
    pd.testing.assert_frame_equal(
        loaded[kept], stored.set_index(key).sort_index()[kept], check_dtype=False
    )

    store = Store(folder)
    records = [record for record in store.records() if not record.is_imported]
    assert {record.id for record in records} == {path.stem for path in folder.glob("jobs/*")}
    assert sum(store.rows_of(record).num_rows for record in records) == sum(~loaded.imported)

    run(release, "report --no-tracking", tmp_path)
    page = (folder / "report/index.html").read_text(encoding="utf-8")
    assert [algo for algo in set(stored.algo) if algo.split("@")[0] not in page] == []


@pytest.mark.parametrize("release", FORMAT_2)
def test_an_output_folder_is_reused_and_nothing_is_doubled(release, tmp_path):
    def contents():
        rows = {path: path.read_bytes() for path in folder.glob("*/*.parquet")}
        return rows, set(folder.glob("jobs/*")), mlflow_runs(folder)

    folder = copy_of_results(release, tmp_path / "results")
    before = contents()
    for command in filter(keeps_its_ids, commands(release)["folder"]):
        result = run(release, command, tmp_path)
        printed = result.stdout + result.stderr
        assert command.startswith("import") or "Computed 0 runs and reused" in printed, command
        assert "not up to date" not in printed
        assert contents() == before, command


@pytest.mark.parametrize("release", RELEASES)
def test_a_program_that_uses_every_public_name(release, tmp_path):
    shutil.copytree(HERE / release / "inputs", tmp_path, dirs_exist_ok=True)
    run_python(HERE / release / "program.py", cwd=tmp_path)


@pytest.mark.parametrize("release", RELEASES)
def test_a_copy_of_the_conf_folder_still_works(release, tmp_path):
    """It has its own keys, may lack later ones, and names Hydra's callbacks by their old paths."""
    words = f"sweep --config-path {HERE / release / 'conf'} experiment=tune"
    keys = ["hydra.sweeper.n_trials=2", "tracking.enabled=false", "instances.only=et20_22"]
    result = run(release, words, tmp_path, *keys)
    assert "Best of 2 trials: algo=acga populationSize=" in result.stdout


@pytest.mark.parametrize("release", RELEASES[1:])
def test_a_copy_of_the_conf_folder_gives_the_same_ids(release, tmp_path):
    [command] = commands(release)["sweeps"]["parameters"]
    words = command.replace("sweep", f"sweep --config-path {HERE / release / 'conf'}", 1)
    run(release, words, tmp_path, "tracking.enabled=false")
    jobs = sorted(path.stem for path in tmp_path.glob("results/jobs/*"))
    assert jobs == pinned(release, "parameters")["jobs"]
