"""This file sorts first, so that the database which it builds is the other tests' template."""

import os
from pathlib import Path

import pytest

from acga.paths import cache_dir
from acga.tracking.database import open_database


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="needs /proc")
def test_the_first_database_is_closed_before_it_is_renamed(tmp_path, monkeypatch):
    def replace_as_on_windows(source, target, replace=os.replace):
        if {Path(source), Path(target)} & {fd.resolve() for fd in Path("/proc/self/fd").iterdir()}:
            raise PermissionError(f"{source} is being used by another process")
        replace(source, target)

    monkeypatch.setattr(os, "replace", replace_as_on_windows)
    for template in cache_dir().glob("mlflow/*.db"):
        template.unlink()
    open_database(tmp_path, pytest.fail)
    assert (tmp_path / "mlflow.db").stat().st_size
    assert list(cache_dir().glob("mlflow/*.db"))
