import shutil

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from acga.errors import AcgaError
from acga.store import Store
from acga.store.parts import DamagedPartError, verify_part
from tests.store.sample import results


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "out")
    store.appender().append(*results("c1"))
    store.appender().append(*results("c2"))
    return store


def first_file(store, dataset):
    return min((store.folder / dataset).iterdir())


def stored(store):
    rows, points = (pq.read_table(store.folder / name) for name in ("replications", "convergence"))
    assert points.num_rows == 3 * rows.num_rows
    return rows["config_id"].to_pylist()


def flip_a_value(path):
    column = pq.read_metadata(path).row_group(0).column(0)
    content = bytearray(path.read_bytes())
    content[column.data_page_offset - 1] ^= 4  # the last byte of the dictionary
    return content


@pytest.mark.parametrize("dataset", ["replications", "convergence"])
@pytest.mark.parametrize(
    "damage",
    [
        flip_a_value,
        lambda path: b"",
        lambda path: path.read_bytes()[:-100],
        lambda path: path.read_bytes().replace(b"seconds", b"secomds", 1),
    ],
    ids=["flipped bit", "empty", "truncated", "footer"],
)
def test_a_damaged_file_is_named_and_set_aside_with_its_twin(store, dataset, damage):
    path = first_file(store, dataset)
    path.write_bytes(damage(path))
    with pytest.raises(AcgaError, match=f"{path.name} is damaged"):
        store.replications(), list(store.convergence_batches())
    (notice,) = store.repair()
    assert str(path) in notice
    assert stored(store) == ["c2", "c2"]
    assert len(list((store.folder / "damaged").iterdir())) == 2
    assert store.repair() == []


def test_no_flipped_bit_goes_unnoticed(store):
    path = first_file(store, "replications")
    whole = path.read_bytes()
    for position in range(0, len(whole), 11):
        content = bytearray(whole)
        content[position] ^= 1 << position % 8
        path.write_bytes(content)
        with pytest.raises(DamagedPartError):
            verify_part(path)


def test_a_newer_format_is_refused_and_left_alone(store):
    path = first_file(store, "replications")
    pq.write_table(pa.table({"x": [1]}, metadata={"acga.format_version": "99"}), path)
    for action in (store.repair, store.replications):
        with pytest.raises(AcgaError, match="format version 99"):
            action()
    assert path.exists()


def test_leftovers_go_and_the_users_files_stay(store):
    first_file(store, "replications").unlink()
    partial = store.folder / ".acga-partial" / ".half.tmp"
    mine = [store.folder / name for name in ("convergence/part-0.parquet", "replications/a.tmp")]
    for path in (partial, *mine):
        path.write_text("text")
    assert store.repair() == []
    assert not partial.exists()
    assert store.replications().num_rows == 2
    for path in mine:
        path.unlink()
    assert stored(store) == ["c2", "c2"]


def test_rows_outlive_their_traces(store):
    shutil.rmtree(store.folder / "convergence")
    assert store.repair() == []
    assert store.replications().num_rows == 4


def test_merged_folders_hold_each_replication_once(store, tmp_path):
    other = Store(tmp_path / "other")
    other.appender().append(*results("c2", replications=range(3)))
    other.appender().append(*results("c1"))
    shutil.copytree(other.folder, store.folder, dirs_exist_ok=True)
    original = first_file(store, "replications")
    shutil.copy(original, original.with_stem(f"{original.stem} copy"))
    assert len(store.repair()) == 3
    assert stored(store) == ["c1", "c1", "c2", "c2", "c2"]
    assert store.repair() == []
