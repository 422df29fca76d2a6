import doctest
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import acga
from acga import datasets, toolkit
from tests.support import ROOT


def test_importing_loads_nothing():
    code = "import sys, acga; print(sorted(m for m in sys.modules if m[:4] in ('acga', 'nump')))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "['acga']"


def test_public_names():
    assert [getattr(acga, name).__name__ for name in acga.__all__] == acga.__all__
    assert set(acga.__all__) <= set(dir(acga))
    assert not hasattr(acga, "slove")


def test_the_manuals_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "docs/examples/orders.csv", "orders.csv")
    manual = (ROOT / "docs/python.md").read_text()
    exec("\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), {})
    assert re.findall(r"```text\n(.*?)```", manual, re.DOTALL)[0] in capsys.readouterr().out


PUBLIC = {
    name: getattr(module, name) for module in (acga, toolkit, datasets) for name in module.__all__
}


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"acga": acga, "np": np, **PUBLIC}
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > failed == 0


def test_imports_point_down_the_layers():
    linter = Path(sys.executable).with_name("lint-imports")
    result = subprocess.run([linter, "--no-cache"], cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
