"""An edit makes a new configuration or instance. A move does not."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from acga.algorithms import configure
from acga.cli.submit.request import prepared
from acga.cli.sweep.composition import jobs_from
from acga.datasets import load_suite
from tests.support import ROOT

MUTATION = "def mutation(s, rng): swap(s, 0, 1)\ndef other(s, rng): pass"
PROBLEM = """
from pathlib import Path
from typing import NamedTuple

class Data(NamedTuple):
    weights: np.ndarray
    extra: tuple

def instances():
    weights = np.loadtxt(Path(__file__).with_name("weights.txt"), int)
    yield CustomInstance("a", 3, Data(weights, (1, [2, 3])))

@numba.njit(cache=True)
def first(data, s):
    return data.weights[s[0]]

def cost(data, s):
    return first(data, s) + data.extra[1][0]
"""


def test_built_in_ids_change_only_with_the_search_version():
    assert configure("acga").id == "1420840189e2"


def test_a_configuration_follows_the_code_and_not_its_place(write):
    original = configure(mutation=write(MUTATION))
    moved = configure(mutation=write(MUTATION, "elsewhere/renamed.py"))
    other = configure(mutation=write(MUTATION) + ":other")
    edited = configure(mutation=write(MUTATION.replace("1", "2")))
    assert original.id == moved.id == pickle.loads(pickle.dumps(original)).id
    assert len({original.id, other.id, edited.id}) == 3
    assert len({one.values["mutation"] for one in (original, other, edited)}) == 3


@pytest.mark.parametrize(
    "use",
    [
        "def mutation(s, rng): swap(s, 0, N)",
        "def mutation(s, rng, n=N): swap(s, 0, n)",
        "def mutation(s, rng):\n def place(): return N\n swap(s, 0, place())",
    ],
)
def test_a_global_that_is_read_from_a_file_counts_as_code(write, use):
    text = f"N = int(open(__file__ + '.txt').read())\n{use}"
    ids = set()
    for number in "12":
        file = write(text, f"{number}/my.py")
        Path(f"{file}.txt").write_text(number)
        ids.add(configure(mutation=file).id)
    assert len(ids) == 2


def test_files_stand_beside_built_in_names_in_a_sweep(write):
    file = write(MUTATION + "\ndef algorithm(run, s, rng): pass", "мой (1)/my.py")
    _, jobs = jobs_from(["-m", f"algo=sga,{file}", f"mutation=swap,{file}:other"])
    version = jobs[-1].configuration.algo.partition("@")[2]
    assert [job.requested["algo"] for job in jobs[::2]] == ["sga", f"my.py@{version}"]
    assert [job.requested["mutation"] for job in jobs[:2]] == ["swap", f"my.py:other@{version}"]


def test_a_submitted_job_needs_none_of_its_files(write, tmp_path):
    file, weights = write(PROBLEM), tmp_path / "weights.txt"
    np.savetxt(weights, [5, 6, 7], "%d")
    before = load_suite("custom", path=file).cases[0].instance.digest
    np.savetxt(weights, [10, 20, 30], "%d")
    [job] = prepared(*jobs_from(["instances=custom", f"instances.path={file}"]))
    assert job.suite.cases[0].instance.digest != before

    weights.unlink()
    Path(file).unlink()
    code = (
        "import pickle, sys; job = pickle.load(sys.stdin.buffer); "
        "print(job.suite.cases[0].instance.objective([2, 0, 1]))"
    )
    head = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(job), cwd=ROOT)
    assert float(head) == 32
