"""A folder and its mirror, on the local file system."""

import itertools
import shutil

import pytest

import acga
from acga.store import Store
from acga.store.mirror import Mirror, local_stamps
from acga.store.parts import list_parts
from acga.store.remote import Remote, readable
from acga.store.schema import row_tuples
from tests.store.sample import job, results


@pytest.fixture
def there(tmp_path):
    return tmp_path / "the mirror é"


@pytest.fixture
def machine(tmp_path, there):
    def start(name):
        """What a sweep does as it opens its folder."""
        store = Store(tmp_path / name)
        mirror = Mirror(store.folder, f"file://{there}", lambda: None)
        mirror.restore()
        store.repair()
        return store, mirror

    return start


def numbers(folder):
    """The replications in the files, with any repeats. Each must have its trace."""
    store = Store(folder)
    traced = {key for batch in store.convergence_batches() for key in row_tuples(batch)}
    assert set(row_tuples(store.replications())) <= traced
    return sorted(store.replications()["replication"].to_pylist())


def stored(machine, name, replications):
    store, mirror = machine(name)
    store.appender().append(*results(replications=replications))
    mirror.upload()
    return store


def test_a_new_machine_gets_every_file_but_hidden_and_derived_ones(machine):
    store, mirror = machine("a")
    store.save_record(job())
    store.appender().append(*results())
    for name in ("code/x/my.py.gz", "names.json", ".env", "mlflow.db-wal", "report/index.html"):
        (store.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (store.folder / name).write_text(name)
    mirror.upload()
    new = machine("b")[0].folder
    assert local_stamps(new).keys() == local_stamps(store.folder).keys()
    assert (new / "code/x/my.py.gz").read_text() == "code/x/my.py.gz"
    assert not any((new / name).exists() for name in (".env", "mlflow.db-wal", "report"))
    assert numbers(new) == [0, 1]


class Killed(BaseException):
    pass


@pytest.mark.parametrize("writes", range(1, 8))
def test_a_kill_after_any_write_loses_and_doubles_nothing(machine, there, monkeypatch, writes):
    store, mirror = machine("a")
    write, count, uploaded = Remote.write, itertools.count(1), []

    def write_and_die(*arguments):
        stamp = write(*arguments)
        if next(count) == writes:
            raise Killed
        return stamp

    def sweep():
        for appender, saves in ((store.appender(), [0, 1]), (store.appender(), [2, 3])):
            for number in saves:
                appender.append(*results(replications=[number]))
                mirror.upload()
                uploaded.append(number)

    monkeypatch.setattr(Remote, "write", write_and_die)
    with pytest.raises(Killed):
        sweep()
    everything = [*uploaded, len(uploaded)]
    assert numbers(there) in (uploaded, everything)
    machine("a")[1].upload()
    assert numbers(there) == numbers(store.folder) == everything


@pytest.mark.parametrize("is_changed_here", [False, True])
def test_an_older_copy_of_a_part_does_not_replace_a_newer(machine, there, is_changed_here):
    store, mirror = machine("a")
    appender = store.appender()
    appender.append(*results(replications=[0]))
    mirror.upload()
    other, others_mirror = machine("b")
    appender.append(*results(replications=[1]))
    mirror.upload()
    if is_changed_here:
        other.update_references({("a", "id-a"): (90.0, False)})
    with pytest.raises(OSError, match="another sweep has changed"):
        others_mirror.upload()
    machine("b")[1].upload()
    assert numbers(there) == numbers(other.folder) == [0, 1]


def test_a_mirror_that_was_set_back_takes_no_local_row(machine, there, tmp_path):
    store, mirror = machine("a")
    appender = store.appender()
    appender.append(*results(replications=[0]))
    mirror.upload()
    shutil.copytree(there, tmp_path / "backup")
    appender.append(*results(replications=[1]))
    mirror.upload()
    shutil.copytree(tmp_path / "backup", there, dirs_exist_ok=True)
    machine("a")[1].upload()
    assert numbers(there) == numbers(store.folder) == [0, 1]


@pytest.mark.parametrize("side", ["a", "the mirror é"])
@pytest.mark.parametrize("dataset", ["replications", "convergence"])
@pytest.mark.parametrize("harm", [lambda part: part.unlink(), lambda part: part.write_text("x")])
def test_either_side_mends_the_other(machine, there, tmp_path, side, dataset, harm):
    store = stored(machine, "a", [0, 1])
    harm(*list_parts(tmp_path / side / dataset))
    machine("a")[1].upload()
    assert numbers(there) == numbers(store.folder) == [0, 1]


def test_replaced_imports_do_not_come_back(machine, there):
    store, mirror = machine("a")
    for number in (0, 1):
        store.add_imported(results(replications=[number])[0], replace=False)
    mirror.upload()
    machine("b")
    store.add_imported(results(replications=[5])[0], replace=True)
    machine("a")[1].upload()
    for folder in (there, store.folder, machine("b")[0].folder):
        assert Store(folder).replications()["replication"].to_pylist() == [5]


def test_another_study_is_refused_and_a_copy_of_this_one_is_not(machine, there, tmp_path):
    store = stored(machine, "a", [0])
    Store(tmp_path / "other").appender().append(*results(replications=[7]))
    with pytest.raises(acga.AcgaError, match="belongs to another study"):
        machine("other")
    assert (numbers(there), numbers(tmp_path / "other")) == ([0], [7])
    shutil.copytree(store.folder, tmp_path / "copy", ignore=shutil.ignore_patterns(".*"))
    stored(machine, "copy", [1])
    assert numbers(there) == [0, 1]


@pytest.mark.parametrize(
    ("place", "fault"),
    [("own", "holds other files"), ("own/x", "is a file"), ("a/in", "overlaps"), ("", "overlaps")],
)
def test_other_places_are_refused(tmp_path, place, fault):
    (tmp_path / "own").mkdir()
    (tmp_path / "own/x").write_text("mine")
    with pytest.raises(acga.AcgaError, match=fault):
        Mirror(tmp_path / "a", (tmp_path / place).as_uri(), lambda: None).restore()
    assert [path.name for path in (tmp_path / "own").iterdir()] == ["x"]


def test_a_reader_goes_on_when_a_file_is_replaced_under_it(machine, there, monkeypatch):
    stored(machine, "a", [0, 1])
    read, count = Remote.read, itertools.count()

    def read_or_fail(*arguments):
        if next(count) % 2 == 0:
            raise OSError("Unexpected end of stream")
        return read(*arguments)

    monkeypatch.setattr(Remote, "read", read_or_fail)
    with readable(there.as_uri()) as store:
        assert numbers(store.folder) == [0, 1]


def test_errors_name_the_url_without_its_credentials(there):
    with pytest.raises(acga.AcgaError, match=r"^file://\S+ holds no results"):
        acga.load(there.as_uri())
    with pytest.raises(acga.AcgaError, match="cannot be used") as refusal:
        acga.load("nosuch://me:hunter2/x@bucket/study?sig=hunter3")
    assert "hunter" not in str(refusal.value)
