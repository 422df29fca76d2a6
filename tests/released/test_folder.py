"""An output folder that the first release wrote, in format version 1, stays usable."""

import json
import shlex
import shutil
import signal
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

from acga.algorithms import configure
from acga.errors import AcgaError
from acga.store import Store
from acga.store.labels import built_in_defaults, record_labels
from acga.store.parts import format_version
from acga.store.schema import CONVERGENCE, DATASETS, MATRICES, REPLICATIONS
from acga.tracking.connection import open_database
from acga.tracking.recovery import recovered_records
from tests.released.sweeps import HERE, commands, copy_of_results, mlflow_runs, run
from tests.store.sample import results
from tests.tracking.syncing import sync

RELEASE = "bdcfaeb"
ORIGINAL = HERE / RELEASE / "output"
FOLDER_SWEEPS = commands(RELEASE)["folder"]
ROWS = 10
NEW_COLUMNS = ["parameters", "cpu_seconds", "lower_bound", "starts", "machines"]
RECOVERED_IDS = ["f64084c4752b", "47fc716b60ff", "7ff13002634c"]  # as the release computes them

# Runs acga, and kills it just before its Nth Parquet file would be renamed into place.
KILLED_AT_A_RENAME = """
import itertools, os, signal, sys
from acga.cli import main
renames = itertools.count(1)
def kill(event, paths):
    if event == "os.rename" and str(paths[1]).endswith(".parquet"):
        if next(renames) == int(sys.argv[1]):
            os.kill(os.getpid(), signal.SIGKILL)
sys.addaudithook(kill)
main(sys.argv[2:])
"""


@pytest.fixture
def folder(tmp_path):
    return copy_of_results(RELEASE, tmp_path / "results")


def parts(folder):
    return [path for name in DATASETS for path in sorted((folder / name).glob("*.parquet"))]


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in parts(folder)}


def format_versions(folder):
    return [format_version(path) for path in parts(folder)]


def assert_holds_the_released_values(folder):
    assert contents(folder).keys() == contents(ORIGINAL).keys()
    for path in parts(ORIGINAL):
        before, after = pq.read_table(path), pq.read_table(folder / path.relative_to(ORIGINAL))
        assert after.select(before.column_names).equals(before)
        assert after.schema.metadata[b"acga.versions"] == before.schema.metadata[b"acga.versions"]


def test_reading_and_reporting_change_no_parquet_file(folder):
    store = Store(folder)
    rows = store.replications()
    assert (rows.schema, rows.num_rows) == (REPLICATIONS, ROWS)
    assert [rows[name].null_count for name in NEW_COLUMNS] == [0, ROWS, ROWS, ROWS, ROWS]
    assert [store.rows_of(record).num_rows for record in store.records()] == [4, 4, 2]
    by_parameters = store.replications(["algo"], pc.match_substring(pc.field("parameters"), "ils"))
    assert by_parameters["algo"].to_pylist() == ["ils"] * 4

    run(RELEASE, "report", folder.parent)
    assert "scramble.py" in (folder / "report" / "index.html").read_text()
    assert contents(folder) == contents(ORIGINAL)


def test_old_rows_get_the_parameters_that_they_ran_with(folder):
    read = Store(folder).replications()
    for row in read.filter(~pc.field("mutation").isin(["scramble.py@ead269f0"])).to_pylist():
        values = json.loads(row["parameters"])
        assert row["parameters"] == json.dumps(values, sort_keys=True)
        assert values.items() <= configure(algo=row["algo"], evaluations=2000).values.items()
        assert configure(**values).id == row["config_id"]
    Store(folder).repair()
    assert Store(folder).replications().equals(read)


def test_its_sweeps_compute_nothing_and_keep_every_value_and_mlflow_run(folder):
    runs = mlflow_runs(folder)
    first, second = (run(RELEASE, words, folder.parent) for words in FOLDER_SWEEPS)
    assert "Computed 0 runs and reused 8" in first.stdout + first.stderr
    assert "Computed 0 runs and reused 2" in second.stdout + second.stderr
    assert "Upgraded 5 files" in first.stderr
    assert "Upgraded" not in second.stderr
    assert "not up to date" not in first.stderr + second.stderr

    assert_holds_the_released_values(folder)
    assert format_versions(folder) == [2] * 5
    assert mlflow_runs(folder) == runs
    assert len(Store(folder).records()) == 3
    rows = pd.read_parquet(folder / "replications")
    assert rows[NEW_COLUMNS].count().tolist() == [ROWS, 0, 0, 0, 0]


def test_its_runs_are_replaced_by_their_own_folder_and_by_no_other(folder, tmp_path):
    def live_runs():
        return {one for one in mlflow_runs(folder) if one[-1] == "active"}

    def with_more_replications(store, rows):
        for record in Store(ORIGINAL).records():
            store.save_record(replace(record, replications=3))
        for name in "replication", "seed":
            more = pc.add(rows[name], pa.scalar(2, rows[name].type))
            rows = rows.set_column(rows.column_names.index(name), name, more)
        store.appender().append(rows, CONVERGENCE.empty_table())
        return store

    released, rows = live_runs(), Store(folder).replications()
    uri = open_database(folder, pytest.fail)
    other = Store(tmp_path / "other")
    slower = rows.set_column(
        rows.column_names.index("seconds"), "seconds", pc.add(rows["seconds"], 1e-9)
    )
    other.appender().append(slower, CONVERGENCE.empty_table())
    sync(with_more_replications(other, slower), uri=uri)
    others = live_runs() - released
    assert (len(others), len(live_runs())) == (3, 6)

    store = with_more_replications(Store(folder), rows)
    store.update_references({("et20_22", "3a9224991d03a839"): (1.0, False)})
    sync(store)
    assert len(live_runs()) == 6
    assert live_runs() & (released | others) == others


@pytest.mark.parametrize("rename", [1, 2, 3, 5])
def test_a_sweep_that_is_killed_in_mid_migration(folder, rename):
    more = f"{FOLDER_SWEEPS[0]} tracking.enabled=false".replace("replications=2", "replications=3")
    command = [sys.executable, "-c", KILLED_AT_A_RENAME, str(rename), *shlex.split(more)]
    killed = subprocess.run([*command, "cluster=inline"], cwd=folder.parent)
    assert killed.returncode == -signal.SIGKILL
    assert format_versions(folder) == [2] * (rename - 1) + [1] * (6 - rename)
    assert_holds_the_released_values(folder)
    assert Store(folder).replications().equals(Store(ORIGINAL).replications())
    assert len(pd.read_parquet(folder / "replications")) == ROWS

    resumed = run(RELEASE, more, folder.parent)
    assert "Computed 4 runs and reused 8" in resumed.stdout + resumed.stderr
    assert set(format_versions(folder)) == {2}
    assert not list((folder / ".acga-partial").iterdir())
    for dataset in DATASETS:
        rows, old = (pd.read_parquet(place / dataset) for place in (folder, ORIGINAL))
        pd.testing.assert_frame_equal(rows.loc[rows.replication < 2, old.columns], old)
    assert pd.read_parquet(folder / "replications", columns=NEW_COLUMNS).shape[0] == ROWS + 4


@pytest.mark.parametrize(
    "write",
    [
        lambda store: store.appender().append(*results()),
        lambda store: store.add_matrices(MATRICES.empty_table()),
        lambda store: store.update_references({("et20_22", "3a9224991d03a839"): (1.0, False)}),
    ],
    ids=["rows", "matrices", "references"],
)
def test_every_kind_of_write_migrates_first(folder, write):
    write(Store(folder))
    assert set(format_versions(folder)) == {2}
    assert pd.read_parquet(folder / "replications").parameters.notna().all()


def test_old_files_that_arrive_later_are_migrated_and_double_nothing(tmp_path):
    store = Store(tmp_path)
    store.appender().append(*results(cpu_seconds=0.25))
    for _ in range(2):
        shutil.copytree(ORIGINAL, tmp_path, dirs_exist_ok=True)
        (notice,) = store.repair()
        assert "Upgraded 5 files" in notice
        rows = pd.read_parquet(tmp_path / "replications")
        assert (len(rows), rows.cpu_seconds.sum()) == (ROWS + 2, 0.5)


def test_a_damaged_file_is_never_migrated(folder):
    path = parts(folder)[0]
    path.write_bytes(path.read_bytes().replace(b"parquet-cpp", b"parquet-cpq"))
    with pytest.raises(AcgaError, match="is damaged"):
        Store(folder).appender().append(*results())
    damaged, upgraded = Store(folder).repair()
    assert "is damaged" in damaged
    assert "Upgraded 3 files" in upgraded


def test_one_file_of_a_newer_format_stops_the_migration(folder):
    newer = pa.table({"x": [1]}, metadata={"acga.format_version": "3"})
    pq.write_table(newer, parts(folder)[-1])
    before = contents(folder)
    for write in (Store(folder).repair, Store(folder).appender):
        with pytest.raises(AcgaError, match="format version 3"):
            write()
    assert contents(folder) == before


def test_recovered_records_keep_their_ids(folder):
    assert [record.id for record in recovered_records(Store(folder), [])] == RECOVERED_IDS
    Store(folder).repair()
    assert [record.id for record in recovered_records(Store(folder), [])] == RECOVERED_IDS


def test_a_later_parameters_default_changes_no_id_and_no_label(folder):
    *others, last = records = Store(folder).records()
    newer = replace(last, defaults={"evaporation": 0})
    store, defaults = Store(folder), built_in_defaults()
    labels = record_labels(store, records, defaults)
    assert record_labels(store, [*others, newer], defaults) == labels
