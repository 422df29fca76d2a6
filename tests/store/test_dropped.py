"""Rows that are set aside stay away, and come back whole."""

import itertools
import json
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import acga
from acga.cluster.transfer import checksums, merge, packed
from acga.store import Store
from acga.store.dropped import drop, restore
from acga.store.mirror import Mirror
from acga.store.names import read_names, write_names
from tests.store.sample import TRACE, job, results


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "results")
    appender = store.appender()
    for config in "ab":
        store.save_record(job(config))
        appender.append(*results(config))
    store.appender().append(*results("a", replications=[2]))
    return store


def seen(store):
    return "".join(sorted(store.replications()["config_id"].to_pylist()))


def in_files(folder):
    rows, traces = (
        sorted(pq.read_table(folder / name)["config_id"].to_pylist())
        for name in ("replications", "convergence")
    )
    assert traces == sorted(rows * len(TRACE))
    return "".join(rows)


def bring_back(store):
    restore(store.folder, "a")
    store.repair()


class Killed(BaseException):
    pass


@pytest.mark.parametrize("is_restoring", [False, True])
def test_a_kill_at_any_write_leaves_all_or_nothing(store, tmp_path, monkeypatch, is_restoring):
    if is_restoring:
        drop(store.folder, "a", "acga", 3)
    replace, outcomes = Path.replace, set()
    for last in itertools.count():
        copy, writes = Store(shutil.copytree(store.folder, tmp_path / str(last))), itertools.count()

        def dying(source, target, last=last, writes=writes):
            if next(writes) == last:
                raise Killed
            return replace(source, target)

        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", dying)
            try:
                bring_back(copy) if is_restoring else drop(copy.folder, "a", "acga", 3)
                is_done = True
            except Killed:
                is_done = False
        outcomes.add(outcome := seen(copy))
        copy.repair()
        assert in_files(copy.folder) == outcome
        if outcome == "bb":
            bring_back(copy)
        assert in_files(copy.folder) == "aaabb"
        if is_done:
            break
    assert outcomes == {"aaabb", "bb"}


def test_a_later_sweep_keeps_its_new_rows_and_the_old_ones_stay_away(store, tmp_path):
    before = shutil.copytree(store.folder, tmp_path / "before")
    drop(store.folder, "a", "acga", 3)
    assert store.records() == [job("b")]
    store.save_record(job("a"))
    store.appender().append(*results("a", replications=[0], seconds=9.0))
    shutil.copytree(before, store.folder, dirs_exist_ok=True)
    store.repair()
    assert in_files(store.folder) == "abb"
    assert 9.0 in store.replications()["seconds"].to_pylist()
    assert len(store.records()) == 2
    bring_back(store)
    assert in_files(store.folder) == "aaabb"


def test_an_import_after_a_drop_is_kept(store):
    drop(store.folder, "a", "acga", 3)
    store.add_imported(results("a")[0], replace=True)
    store.repair()
    assert seen(store) == "aabb"


def test_a_mirror_follows_a_drop_and_its_undoing(store, tmp_path):
    url, other = (tmp_path / "mirror").as_uri(), Store(tmp_path / "other")

    def swept():
        for one in store, other:
            mirror = Mirror(one.folder, url, lambda: None)
            mirror.restore()
            one.repair()
            mirror.upload()
        assert "".join(acga.load(url)["config_id"]) == seen(store)
        return {in_files(one.folder) for one in (store, other)}

    assert swept() == {"aaabb"}
    drop(store.folder, "a", "acga", 3)
    assert swept() == swept() == {"bb"}
    assert in_files(tmp_path / "mirror") == "bb"
    bring_back(store)
    assert swept() == swept() == {"aaabb"}


def test_a_fetch_undoes_neither_a_drop_nor_a_name(store, tmp_path):
    local, warnings = Store(tmp_path / "local"), []

    def fetch():
        merge(
            map(str.encode, packed(store.folder, checksums(local.folder))), local, warnings.append
        )

    fetch()
    drop(local.folder, "a", "acga", 3)
    write_names(local.folder, {"b": "new"})
    write_names(store.folder, {"b": "old"})
    store.appender().append(*results("a", replications=[3]))
    fetch()
    assert (in_files(local.folder), local.records()) == ("bb", [job("b")])
    assert read_names(local.folder) == {"b": "new"}
    assert "Set aside 4 runs" in warnings[0]
    bring_back(local)
    assert in_files(local.folder) == "aaaabb"


def test_a_damaged_file_aside_costs_only_its_own_rows(store):
    drop(store.folder, "a", "acga", 3)
    max((store.folder / "dropped").glob("replications-*")).write_text("damaged")
    restore(store.folder, "a")
    assert "was not restored" in store.repair()[0]
    assert in_files(store.folder) == "aabb"
    assert json.loads((store.folder / "dropped.json").read_text()) == {}
