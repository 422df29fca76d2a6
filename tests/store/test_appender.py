import pyarrow.parquet as pq
import pytest

from acga.store import Store
from acga.store.parts import write_part
from tests.store.sample import results


def numbers(folder, dataset):
    return pq.read_table(folder / dataset)["replication"].to_pylist()


def test_a_part_grows_until_it_is_full_and_no_reader_sees_a_row_twice(tmp_path, monkeypatch):
    def write_and_read(path, table):
        write_part(path, table)
        if path.parent.name == "replications":
            seen.append(numbers(tmp_path, "replications"))

    seen = []
    one_append = sum(table.nbytes for table in results(replications=[0]))
    monkeypatch.setattr("acga.store.store._PART_BYTES", 3.5 * one_append)
    monkeypatch.setattr("acga.store.store.write_part", write_and_read)
    growing = Store(tmp_path).appender()
    for number in range(10):
        growing.append(*results(replications=[number]))
    assert seen == [list(range(count + 1)) for count in range(10)]
    assert numbers(tmp_path, "convergence") == sorted(3 * seen[-1])
    assert len(list((tmp_path / "replications").iterdir())) == 3


def test_a_death_between_the_two_files_doubles_no_trace(tmp_path, monkeypatch):
    def write_only_traces(path, table):
        if path.parent.name == "replications":
            raise SystemExit
        write_part(path, table)

    store = Store(tmp_path)
    growing = store.appender()
    growing.append(*results(replications=[0]))
    with monkeypatch.context() as patch:
        patch.setattr("acga.store.store.write_part", write_only_traces)
        with pytest.raises(SystemExit):
            growing.append(*results(replications=[1]))
    assert store.repair() == []
    store.appender().append(*results(replications=[1]))
    assert numbers(tmp_path, "replications") == [0, 1]
    assert numbers(tmp_path, "convergence") == [0, 0, 0, 1, 1, 1]
