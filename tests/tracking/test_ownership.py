"""Several folders log to one experiment, and each touches only its own runs."""

import random
import shutil

import pytest

from acga.store import Store
from acga.tracking import report
from tests.analysis.stores import imported, store_of
from tests.store.sample import job, results
from tests.tracking.syncing import artifacts, sync, write_report


@pytest.fixture
def log(tmp_path):
    """Logs a folder to the shared database. Returns all the live runs there, by id."""
    uri = f"sqlite:///{tmp_path}/shared.db"

    def log(store, **settings):
        client, runs = sync(store, uri=uri, **settings)
        if (store.folder / "report").exists():
            log.notices = report.attach(client, [runs[0].info.experiment_id], store, lambda: None)
        found = client.search_runs([runs[0].info.experiment_id])
        return {run.info.run_id: run.to_dictionary() for run in found}

    return log


def computed(folder, replications):
    store = Store(folder)
    store.save_record(job(replications=replications.stop))
    store.appender().append(*results(replications=replications, seconds=random.random()))
    return store


def sizes(runs):
    return sorted(run["data"]["metrics"]["rows"] for run in runs.values())


def move_to_another_disk(source, target):
    shutil.copytree(source, target)
    shutil.rmtree(source)


@pytest.mark.parametrize("their_place", ["first", "second"], ids=["elsewhere", "same path"])
def test_another_folder_leaves_a_run_and_its_children_alone(log, tmp_path, their_place):
    theirs = log(computed(tmp_path / their_place, range(30)), nested="instance")
    (tmp_path / their_place).rename(tmp_path / "out of sight")
    ours = computed(tmp_path / "second", range(2))
    ours.save_record(job(seed=1))  # changes the labels
    write_report(ours, "page")
    assert sizes(log(ours, nested="instance")) == [2, 2, 30, 30]
    after = log(computed(ours.folder, range(2, 30)))
    assert sizes(after) == [30, 30, 30]
    assert {run_id: after[run_id] for run_id in theirs} == theirs


@pytest.mark.parametrize("move", [shutil.move, move_to_another_disk])
@pytest.mark.parametrize("more", [False, True])
def test_a_moved_folder_keeps_its_runs(log, tmp_path, move, more):
    before = log(computed(tmp_path / "old", range(2)), nested="replication")
    move(tmp_path / "old", tmp_path / "new")
    computed(tmp_path / "old", range(1))  # another study takes the name
    store = computed(tmp_path / "new", range(2, 2 + more))
    after = log(store, nested="replication")
    assert sizes(after) == ([1, 1, 1, 3] if more else [1, 1, 2])
    assert len(before.keys() & after.keys()) == 3 - more


def test_a_copy_doubles_nothing_and_gets_its_own_run_once_it_differs(log, tmp_path):
    original = computed(tmp_path / "original", range(2))
    before = log(original)
    copy = Store(shutil.copytree(original.folder, tmp_path / "copy"))
    write_report(copy, "page")
    assert log(copy) == before
    assert "not attached to 1 run" in log.notices[0]
    after = log(computed(copy.folder, range(2, 3)))
    assert sizes(after) == [2, 3]
    assert after.items() >= before.items()
    assert sizes(log(computed(original.folder, range(2, 5)))) == [3, 5]


def test_copies_that_cannot_see_each_other_do_not_take_turns(log, tmp_path):
    log(computed(tmp_path / "here", range(2)))
    shutil.copytree(tmp_path / "here", tmp_path / "copy")
    (tmp_path / "here").rename(tmp_path / "there")
    assert sizes(log(computed(tmp_path / "copy", range(2, 3)))) == [3]  # it looks like a move
    both = log(Store(tmp_path / "there"))
    (tmp_path / "there").rename(tmp_path / "out of sight")
    assert sizes(both) == [2, 3]
    assert log(Store(tmp_path / "copy")) == both


def test_fetched_results_take_over_the_clusters_run(log, tmp_path):
    before = log(computed(tmp_path / "cluster", range(2)))
    shutil.copytree(tmp_path / "cluster", tmp_path / "home", ignore=shutil.ignore_patterns(".*"))
    (tmp_path / "cluster").rename(tmp_path / "out of sight")
    write_report(Store(tmp_path / "home"), "page")
    ((run_id, run),) = log(Store(tmp_path / "home")).items()
    assert run_id in before
    assert "acga.report" in run["data"]["tags"]


def test_merged_rows_replace_only_the_folders_own_run(log, tmp_path):
    theirs = log(computed(tmp_path / "theirs", range(2)))
    ours = computed(tmp_path / "ours", range(3))
    before = log(ours)
    (part,) = tmp_path.glob("theirs/replications/*")
    shutil.copy(part, ours.folder / "replications")
    ours.repair()  # keeps the older rows, which are theirs
    after = log(ours)
    assert sizes(after) == [2, 3]
    assert after.keys() & before.keys() == theirs.keys()


def test_lost_records_and_equal_imports_claim_no_other_folders_run(log, tmp_path):
    for name in "theirs", "ours":
        store = computed(tmp_path / name, range(2))
        store_of(store.folder, imported("published", [105]))
        if name == "ours":
            shutil.rmtree(store.folder / "jobs")
        runs = log(store)
        shutil.rmtree(store.folder / "replications")
        (store.folder / ".acga-folder-id").unlink()
    assert sizes(runs) == [1, 1, 2, 2]


def test_a_copy_owns_the_runs_in_its_copy_of_the_database(tmp_path):
    sync(computed(tmp_path / "original", range(2)))
    shutil.copytree(tmp_path / "original", tmp_path / "copy")
    _, (run,) = sync(computed(tmp_path / "copy", range(2, 3)))
    assert artifacts(run).is_relative_to(tmp_path / "copy")
    assert run.data.metrics["rows"] == 3
