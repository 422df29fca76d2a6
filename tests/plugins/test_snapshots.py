"""Functions that are passed as objects, as a notebook defines them."""

import pickle
import subprocess
import sys

import pytest

import acga
from acga import AcgaError
from acga.algorithms import configure, run
from acga.datasets.custom import CustomSource
from acga.datasets.suites import suite_of
from acga.plugins.code import short_hash
from acga.plugins.plugin import read_plugin
from acga.plugins.snapshot import described
from acga.toolkit import CustomInstance
from tests.support import ROOT, random_instance


def notebook(text):
    cells = {"__name__": "__main__"}
    exec(
        f"import functools, numba, numpy as np, pandas as pd\nfrom acga.toolkit import *\n{text}",
        cells,
    )
    return cells


def problem(cost):
    source = CustomSource([CustomInstance("a", 3, 0)], read_plugin("cost", cost), None, {})
    return suite_of("custom", source, None, "file").cases[0].instance


def in_another_process(instance):
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).objective([0, 1, 2]))"
    command = [sys.executable, "-c", code]
    return float(subprocess.check_output(command, input=pickle.dumps(instance), cwd=ROOT))


@pytest.mark.parametrize(
    "cell",
    [
        "def cost(d, s): return {}",
        "W = np.array([{}])\n@numba.njit\ndef w(): return W[0]\ndef cost(d, s): return w()",
        "def make(w): return lambda d, s: w\ncost = make({})",
        "T = dict(a=pd.DataFrame(dict(w=[{}])))\ncost = uncompiled(lambda d, s: T['a'].w[0])",
        "class C:\n def w(self): return {}\nc = C()\ncost = uncompiled(lambda d, s: c.w())",
        "w = functools.partial(max, 0, {})\ncost = uncompiled(lambda d, s: w())",
    ],
    ids=["body", "helper", "closure", "data frame", "method", "partial"],
)
def test_an_edit_is_a_new_version_and_running_a_cell_again_is_not(cell):
    first, again, edited = (problem(notebook(cell.format(w))["cost"]) for w in (3, 3, 1000))
    assert first.digest == again.digest != edited.digest
    assert [one.objective([0, 1, 2]) for one in (first, edited)] == [3, 1000]
    assert in_another_process(edited) == 1000


def test_a_module_that_the_notebook_imported_counts_and_travels(write, tmp_path, monkeypatch):
    write("W = 3\ndef weight(): return W", "notebook_helpers.py")
    monkeypatch.syspath_prepend(tmp_path)
    cells = notebook("import notebook_helpers as h\ndef cost(d, s): return h.weight()")
    first = problem(cells["cost"])
    cells["h"].W = 1000
    edited = problem(cells["cost"])
    assert first.digest != edited.digest
    assert edited.objective([0, 1, 2]) == in_another_process(edited) == 1000
    late = notebook("@uncompiled\ndef cost(d, s):\n import notebook_helpers")
    with pytest.raises(AcgaError, match="Import it outside the function"):
        problem(late["cost"])
    del sys.modules["notebook_helpers"]


def test_a_function_as_the_algorithm():
    cells = notebook("def sample(run, s, rng, tries=3):\n for _ in range(tries): evaluate(run, s)")
    configuration = configure(cells["sample"], {"tries": 7})
    assert configuration.algo.startswith("sample@")
    assert run(random_instance(5), configuration, 0).evaluations == 7


def test_what_cannot_be_sent_is_refused():
    cells = notebook("import threading\nlock = threading.Lock()\ndef mutation(s, rng): lock")
    with pytest.raises(AcgaError, match="mutation cannot be sent to a worker"):
        configure(mutation=cells["mutation"])
    with pytest.raises(AcgaError, match="Expected a function, not a partial"):
        configure(mutation=cells["functools"].partial(print))


def test_a_helpers_numba_decorator_counts():
    cell = "@numba.njit({})\ndef half(x): return x / 2\ndef cost(d, s): return half(3)"
    decorators = "", "'int64(int64)'", "'float64(int64)'", "fastmath=True"
    costs = [notebook(cell.format(one))["cost"] for one in decorators]
    assert len({read_plugin("cost", cost).identity for cost in costs}) == 4
    assert in_another_process(problem(costs[1])) == 1


def test_a_built_in_instance_counts_by_what_is_public():
    instance = acga.SingleMachine([4, 2], [6, 1])
    unused = described(instance)
    instance.objective([0, 1])
    instance._private = 1
    assert unused == described(instance) == described(acga.SingleMachine([4, 2], [6, 1]))
    assert unused != described(acga.SingleMachine([4, 2], [6, 2]))
    assert "acga.problems" not in unused


def test_the_data_of_built_in_problems_count_in_ids_as_they_did_when_released():
    instances = [
        acga.SingleMachine([4, 2], [6, 1]),
        acga.ParallelMachines([4, 2], [6, 1], machines=2),
        acga.FlowShop([[4, 2]]),
        acga.FlowShop([[4, 2]], release_dates=[1]),
    ]
    hashes = [short_hash(described(instance.data)) for instance in instances]
    assert hashes == [
        "25c43b58b4d2681b",
        "2928f8ce2f2f3c77",
        "1eb8409873dc8f93",
        "4a54154d05d77e18",
    ]
