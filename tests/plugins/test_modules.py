"""A user's file with modules of their own: imports, versions and travel."""

import pickle
import subprocess
import sys
from pathlib import Path

import pytest
import scipy

from acga import AcgaError
from acga.algorithms import configure
from acga.datasets import load_suite
from tests.support import ROOT

INSTANCES = "def instances(): yield CustomInstance('a', 3, np.ones(3))\n"
COMPILED_WEIGHT = "@numba.njit(cache=True)\ndef weight(): return {}"


def problem(file):
    return load_suite("custom", path=file).cases[0].instance


def in_another_process(instance):
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).objective([0, 1, 2]))"
    command = [sys.executable, "-c", code]
    return float(subprocess.check_output(command, input=pickle.dumps(instance), cwd=ROOT))


@pytest.mark.parametrize(
    ("cost", "name", "helper"),
    [
        ("from weights import weight\ndef cost(d, s): return weight()", "weights", COMPILED_WEIGHT),
        (
            "import weights\ndef cost(d, s): return weights.weight()",
            "weights",
            "W = {}\ndef weight(): return W",
        ),
        ("import lib.w\ndef cost(d, s): return lib.w.W", "lib/w", "W = {}"),
        (
            "@uncompiled\ndef cost(d, s):\n from weights import W\n return W['a']",
            "weights",
            "W = dict(a={})",
        ),
        (
            "from weights import weight\n@uncompiled\ndef cost(d, s): return weight()",
            "weights",
            COMPILED_WEIGHT,
        ),
        ("from weights import cost", "weights", "@uncompiled\ndef cost(d, s): return {}"),
    ],
    ids=["function", "constant", "package", "late import", "numba from Python", "the cost itself"],
)
def test_an_edit_to_a_module_is_a_new_version_and_travels(write, cost, name, helper):
    file, instances = write(INSTANCES + cost), []
    for weight in (3, 1000):
        module = write(helper.format(weight), f"{name}.py")
        instances.append(problem(file))
    assert instances[0].digest != instances[1].digest
    assert [one.objective([0, 1, 2]) for one in instances] == [3, 1000]
    Path(module).unlink()
    assert in_another_process(instances[1]) == 1000


def test_numbas_own_cache_misses_no_edit_to_a_callee(write):
    write(
        "from inner import weight\n@numba.njit(cache=True)\ndef outer(): return weight()",
        "outer.py",
    )
    file = write(f"{INSTANCES}from outer import outer\n@uncompiled\ndef cost(d, s): return outer()")
    for weight in (3, 1000):
        write(COMPILED_WEIGHT.format(weight), "inner.py")
        assert problem(file).objective([0, 1, 2]) == weight


def test_a_module_elsewhere_on_the_path_and_relative_imports(write, tmp_path):
    write("from .w import W", "lib/__init__.py")
    text = f"import sys; sys.path.insert(0, {str(tmp_path)!r})\nfrom lib import W\n{INSTANCES}"
    file, before = (
        write(f"{text}@uncompiled\ndef cost(d, s): return W", "study/my.py"),
        list(sys.path),
    )
    for weight in (3, 1000):
        write(f"W = {weight}", "lib/w.py")
        assert problem(file).objective([0, 1, 2]) == weight
    assert sys.path == before
    assert "lib" not in sys.modules


def test_two_studies_keep_their_own_module_of_one_name(write):
    text = f"{INSTANCES}@uncompiled\ndef cost(d, s):\n import weights\n return weights.W"
    for study, weight in ("a", 3), ("b", 1000), ("copy", 3):
        write(f"W = {weight}", f"{study}/weights.py")
    a, b, copy = (problem(write(text, f"{study}/my.py")) for study in ("a", "b", "copy"))
    assert [one.objective([0, 1, 2]) for one in (a, b, a)] == [3, 1000, 3]
    assert a.digest == copy.digest != b.digest


@pytest.mark.parametrize(
    "text",
    [
        "TABLE = {'w': [Path(__file__).with_name('w.txt').read_text()]}\nuse = lambda: TABLE",
        "FILE = Path(__file__).with_name('w.txt')\nuse = lambda: FILE.read_text()",
    ],
    ids=["read at once", "read later"],
)
def test_a_data_file_that_a_global_holds_or_names_counts_as_code(write, tmp_path, text):
    file = write(f"from pathlib import Path\n{text}\n@uncompiled\ndef mutation(s, rng): use()")
    ids = []
    for content in "121":
        (tmp_path / "w.txt").write_text(content)
        ids.append(configure(mutation=file).id)
    assert ids[0] == ids[2] != ids[1]


def test_a_fault_in_a_module_names_that_module(write):
    module = write("def f(s):\n return s[9]", "helpers.py")
    with pytest.raises(AcgaError, match=f"^{module}, line 4: IndexError"):
        problem(
            write(f"{INSTANCES}import helpers\n@uncompiled\ndef cost(d, s): return helpers.f(s)")
        )
    with pytest.raises(
        AcgaError, match=r"line 3: ImportError: cannot import name 'g' from 'helpers'"
    ):
        problem(write("from helpers import g"))


def test_the_installed_packages_are_listed_with_their_versions(write):
    write("import json\ndef f():\n from scipy import stats", "helpers.py")
    [plugin] = configure(mutation=write("import helpers\ndef mutation(s, rng): pass")).plugins
    assert set(plugin.code.packages) == {"numba", "numpy", "scipy"}
    assert plugin.code.packages["scipy"] == scipy.__version__


def test_a_module_with_a_computed_name_counts_or_is_refused(write):
    text = f"import importlib.util\n{INSTANCES}"
    text += "get = lambda: importlib.import_module('wei' + 'ghts').W\n"
    early = write(f"{text}W = get()\n@uncompiled\ndef cost(d, s): return W")
    for weight in (3, 1000):
        write(f"W = {weight}", "weights.py")
        assert problem(early).objective([0, 1, 2]) == weight
    with pytest.raises(AcgaError, match="imports your module weights by a computed name"):
        problem(write(f"{text}@uncompiled\ndef cost(d, s): return get()"))
