import base64

import pytest

from acga.cluster.transfer import checksums, merge, packed
from acga.errors import AcgaError
from acga.store import Store
from tests.store.sample import TRACE, job, results
from tests.support import stored


@pytest.fixture
def head(tmp_path):
    store = Store(tmp_path / "head")
    store.save_record(job())
    store.appender().append(*results(replications=range(4)))
    return store


@pytest.fixture
def local(tmp_path):
    with Store(tmp_path / "local").locked() as store:
        yield store


def lines(head, local):
    return [line.encode() for line in packed(head.folder, checksums(local.folder))]


def numbers(store):
    return sorted(store.replications()["replication"].to_pylist())


def test_files_arrive_unchanged_and_travel_once(head, local):
    merge([b"a line of Ray's", *lines(head, local)], local, pytest.fail)
    assert checksums(local.folder) == checksums(head.folder)
    assert local.records() == [job()]
    assert len(lines(head, local)) == 1


def test_a_part_that_grew_is_fetched_again(head, local):
    appender = head.appender()
    for number in 4, 5:
        appender.append(*results(replications=[number]))
        merge(lines(head, local), local, pytest.fail)
        assert numbers(local) == list(range(number + 1))


def test_rows_that_the_folder_holds_are_not_doubled(head, local):
    local.appender().append(*results(replications=range(2, 6)))
    for _ in range(2):
        merge(lines(head, local), local, pytest.fail)
        assert numbers(local) == list(range(6))
        assert stored(local.folder, "convergence").num_rows == 6 * len(TRACE)


def test_a_transfer_that_lost_any_line_is_refused_and_can_be_repeated(head, tmp_path):
    whole = [line.encode() for line in packed(head.folder, {})]
    for lost in range(len(whole)):
        with Store(tmp_path / str(lost)).locked() as local:
            with pytest.raises(AcgaError, match="damaged or cut short"):
                merge(whole[:lost] + whole[lost + 1 :], local, pytest.fail)
            assert numbers(local) in ([], list(range(4)))
            merge(lines(head, local), local, pytest.fail)
            assert checksums(local.folder) == checksums(head.folder)


@pytest.mark.parametrize("name", ["../x", "a/../../part-1.parquet", "mlflow.db", "C:x", "a\\b"])
def test_only_the_stores_own_names_are_written(head, local, name):
    sent = lines(head, local)
    sent[0] = b"acga-transfer:file:" + base64.b64encode(name.encode())
    with pytest.raises(AcgaError, match="damaged"):
        merge(sent, local, pytest.fail)
    assert not (local.folder / name).exists()


def test_a_file_damaged_on_the_head_leaves_the_local_copy_alone(head, local):
    merge(lines(head, local), local, pytest.fail)
    (part,) = (head.folder / "replications").iterdir()
    part.write_bytes(part.read_bytes()[:-20])
    warnings = []
    merge(lines(head, local), local, warnings.append)
    assert f"{part.name} is damaged on the head" in "".join(warnings)
    assert numbers(local) == list(range(4))


def test_the_files_that_a_mirror_gets_are_fetched(head, local):
    sent, left = ["code/1a/my é.py", "notes.parquet"], [".env", "mlflow.db", "report/index.html"]
    for name in sent + left:
        (head.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (head.folder / name).write_bytes(name.encode())
    merge(lines(head, local), local, pytest.fail)
    assert [(local.folder / name).read_bytes().decode() for name in sent] == sent
    assert not any((local.folder / name).exists() for name in left)
