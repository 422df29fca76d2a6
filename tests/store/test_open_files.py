"""Windows neither replaces nor removes a file that a reader has open. That is simulated here."""

import errno
import os
from pathlib import Path

import pytest

from acga.errors import AcgaError
from acga.store import Store, atomic
from tests.store.sample import results


@pytest.fixture
def opened(monkeypatch):
    """The set of files that a reader holds."""
    files = set()

    def refusing(change):
        def changed(*paths, **options):
            if files & set(map(Path, paths)):
                raise PermissionError(errno.EACCES, "Access is denied")
            return change(*paths, **options)

        return changed

    for name in "replace", "unlink":
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    return files


def counts(store):
    return store.replications().num_rows, sum(map(len, store.convergence_batches()))


def test_a_save_waits_for_a_reader(tmp_path, opened, monkeypatch):
    store = Store(tmp_path)
    appender = store.appender()
    appender.append(*results())
    opened.update(tmp_path.glob("*/*.parquet"))
    monkeypatch.setattr(atomic.time, "sleep", lambda _: opened.clear())
    appender.append(*results("c2"))
    assert counts(store) == (4, 12)
    assert len(list(tmp_path.glob("*/*.parquet"))) == 2


@pytest.mark.parametrize("held", ["replications", "convergence", "*"])
def test_a_reader_that_stays_costs_no_row_and_doubles_no_trace(tmp_path, opened, monkeypatch, held):
    monkeypatch.setattr(atomic, "_PATIENCE_SECONDS", 0)
    store = Store(tmp_path)
    appender = store.appender()
    appender.append(*results())
    opened.update(tmp_path.glob(f"{held}/*.parquet"))
    for config in "c2", "c3":
        appender.append(*results(config))
    assert counts(store) == (6, 18)
    assert len(list(tmp_path.glob("*/*.parquet"))) == 4
    assert store.repair() == []


@pytest.mark.parametrize("fault", ["damaged", "repeated"])
def test_a_repair_names_the_open_file_and_succeeds_later(tmp_path, opened, monkeypatch, fault):
    store = Store(tmp_path)
    for _ in range(2):
        store.appender().append(*results())
    part = max((tmp_path / "replications").iterdir())
    if fault == "damaged":
        part.write_bytes(b"")
    opened.add(part)
    with monkeypatch.context() as impatient:
        impatient.setattr(atomic, "_PATIENCE_SECONDS", 0)
        with pytest.raises(AcgaError, match=f"{part}: it is open in another program"):
            store.repair()
    monkeypatch.setattr(atomic.time, "sleep", lambda _: opened.clear())
    assert len(store.repair()) == 1
    assert counts(store) == (2, 6)
