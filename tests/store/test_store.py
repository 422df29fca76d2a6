import json
import os
import resource
import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

from acga.errors import AcgaError
from acga.store import Store, gap_percent
from acga.store.schema import FORMAT_VERSION, REPLICATIONS
from tests.store.sample import job, results


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "résultats ?#%20")


def test_a_folders_name_may_start_with_a_tilde():
    assert str(Store("~no such user").folder) == "~no such user"


def test_an_empty_store_reads_as_empty(store):
    assert store.replications().schema == REPLICATIONS
    assert store.rows_of(job(), ["seed"]).to_pydict() == {"seed": []}
    assert list(store.convergence_batches()) == store.records() == store.repair() == []
    assert not store.folder.exists()


def test_other_tools_open_the_datasets(store):
    store.appender().append(*results())
    store.appender().append(*results("c2"))
    assert list(pd.read_parquet(store.folder / "replications").config_id) == ["c1"] * 2 + ["c2"] * 2
    traces = pq.read_table(store.folder / "convergence")
    assert traces.num_rows == 12
    assert int(traces.schema.metadata[b"acga.format_version"]) == FORMAT_VERSION
    assert json.loads(traces.schema.metadata[b"acga.versions"])["numpy"] == np.__version__


def test_columns_and_filters(store):
    store.appender().append(*results())
    store.appender().append(*results("c2", replications=[5]))
    second = pc.field("config_id") == "c2"
    assert store.replications(["seed", "algo"], second).to_pylist() == [{"seed": 5, "algo": "acga"}]
    (batch,) = store.convergence_batches(["best"], second)
    assert batch.to_pydict() == {"best": [200, 150, 110]}


def test_a_job_owns_only_its_rows(store):
    store.appender().append(*results(replications=range(3)))
    store.appender().append(*results("c2"))
    store.appender().append(*results(sweep_seed=1))
    store.appender().append(*results(instance="b", instance_id="id-a"))
    store.appender().append(*results(instance_id="id-b"))
    owned = store.rows_of(job(instances="ab"), ["instance", "seed"])
    assert owned.to_pydict() == {"instance": ["a", "a"], "seed": [0, 1]}


def test_a_second_writer_is_refused_until_the_first_dies(store):
    hold = "import sys, acga.store as s\nwith s.Store(sys.argv[1]).locked(): input('held\\n')"
    command = [sys.executable, "-c", hold, store.folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        with pytest.raises(AcgaError, match="Another acga command") as refusal, store.locked():
            pass
        assert "remove" not in str(refusal.value)  # that would let two commands write
        writer.kill()
    with store.locked():
        store.appender().append(*results())
    assert store.replications().num_rows == 2


@pytest.mark.parametrize("output", ["file", "file/below"])
def test_an_output_that_is_a_file(tmp_path, output):
    (tmp_path / "file").touch()
    with pytest.raises(AcgaError, match="is a file"), Store(tmp_path / output).locked():
        pass


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
def test_a_read_only_output(store):
    store.folder.mkdir(mode=0o500)
    with pytest.raises(AcgaError, match="read-only"), store.locked():
        pass


def test_a_write_without_room_loses_nothing(store):
    store.appender().append(*results())
    more = results("c2")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    (trace,) = (store.folder / "convergence").iterdir()
    resource.setrlimit(resource.RLIMIT_FSIZE, (trace.stat().st_size + 500, limits[1]))
    try:
        with pytest.raises(AcgaError, match="goes on from what is stored"):
            store.appender().append(*more)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert store.replications().num_rows == 2
    assert sum(batch.num_rows for batch in store.convergence_batches()) == 6
    assert store.repair() == []
    assert list((store.folder / "convergence").iterdir()) == [trace]


def test_new_references_rewrite_only_the_files_that_differ(store):
    store.appender().append(*results(reference=None, reference_proven=None))
    store.appender().append(*results(instance="b"))
    untouched = max((store.folder / "replications").iterdir())
    inode = untouched.stat().st_ino
    store.update_references({("a", "id-a"): (55.0, False), ("b", "id-b"): (100.0, True)})
    rows = store.replications()
    assert rows["gap_percent"].to_pylist() == [100, 100, 10, 10]
    assert rows["reference_proven"].to_pylist() == [False, False, True, True]
    assert untouched.stat().st_ino == inode
    assert store.repair() == []


def test_a_job_keeps_its_larger_replications(store):
    for replications in (2, 5, 3):
        store.save_record(job(replications=replications))
    (store.folder / "jobs" / "mine.json").write_text("[1]")
    assert store.records() == [job(replications=5)]


def test_gap_percent():
    gaps = gap_percent([110, 90, 0, 5, 5], [100, 100, 0, 0, np.nan])
    np.testing.assert_array_equal(gaps, [10, -10, 0, np.nan, np.nan])
