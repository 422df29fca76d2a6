import importlib
import os
import pkgutil
import re
import subprocess
import sys

import numba
import pytest
from numba.extending import is_jitted

from acga.kernels import cache, fingerprint
from acga.kernels.fingerprint import Fingerprint
from tests.support import ROOT

FILES = {
    "constants": "STEP = 11\nLIMIT = 12\nUNUSED = 13",
    "helpers": """
from typing import NamedTuple
import numpy as np
from numba import types
from numba.extending import intrinsic, overload
from acga.kernels.jit import also_in_python, inlined, wrapping
from acga.kernels.processor import Versions
from edited_constants import STEP

TABLE = np.array([21, 0], "i8")

class Pair(NamedTuple):
    left: int
    right: int

class Model:
    size = 22

@inlined
def callee(number, more=23):
    return STEP + TABLE[0] + Pair(number, more).left + 24

@also_in_python
def shared(number):
    return number + 25

def overloaded(number): ...

@overload(overloaded)
def _overloaded(number):
    return lambda number: number + 26

def _built(context):
    return context.get_constant(types.int64, 27)

@intrinsic
def instruction(_):
    return types.int64(), lambda context, *rest: _built(context)

def adding(amount):
    return wrapping(lambda number: number + amount, callee)

closure = adding(28)
versions = Versions(inlined(lambda: 29), {})

@inlined
def argument():
    return 30

@inlined
def uncalled():
    return 31
""",
    "search": """
import edited_constants
import edited_helpers as helpers
from acga.kernels.jit import kernel
from edited_helpers import callee, closure, instruction, overloaded, versions

@kernel
def search(function):
    total = callee(1) + helpers.shared(1) + overloaded(1) + instruction() + closure(1)
    return total + versions() + function() + edited_constants.LIMIT
""",
}


pytestmark = pytest.mark.filterwarnings("ignore:First-class function type")


@pytest.fixture
def fingerprint_after(tmp_path_factory, monkeypatch):
    def edit(old="", new=""):
        folder = tmp_path_factory.mktemp("sources")
        for name, text in FILES.items():
            (folder / f"edited_{name}.py").write_text(text.replace(old, new))
        monkeypatch.syspath_prepend(folder)
        search = importlib.import_module("edited_search")
        for name in FILES:
            del sys.modules[f"edited_{name}"]
        return Fingerprint(search.search, numba.typeof((search.helpers.argument, 1)))

    return edit


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *((str(number), "99") for number in (11, 12, 21, *range(23, 31))),
        ("11", "11.0"),
        ('"i8"', '"u8"'),
        ("number + 25", "number - 25"),
        ("left: int\n    right: int", "right: int\n    left: int"),
        ("@overload(overloaded)", "@overload(overloaded, jit_options={'fastmath': True})"),
    ],
)
def test_an_edit_to_what_a_kernel_uses_changes_it(fingerprint_after, old, new):
    assert fingerprint_after(old, new).digest != fingerprint_after().digest


@pytest.mark.parametrize(
    ("old", "new"), [("13", "99"), ("22", "99"), ("31", "99"), ("\n\n", "\n\n# A comment.\n")]
)
def test_other_edits_do_not(fingerprint_after, old, new):
    edited = fingerprint_after(old, new)
    assert (edited.digest, edited.unknown) == (fingerprint_after().digest, [])


@pytest.mark.parametrize(
    "statement", ["Model.size", "Pair(1, 2).size()", "import edited_constants"]
)
def test_what_it_cannot_describe_makes_it_cover_every_source(
    fingerprint_after, monkeypatch, statement
):
    helpers = FILES["helpers"].replace("right: int", "right: int\n    def size(self): return 1")
    monkeypatch.setitem(FILES, "helpers", helpers)
    edit = "def _built(context):", f"def _built(context):\n    {statement}"
    before = fingerprint_after(*edit)
    monkeypatch.setattr(fingerprint, "hash_of_sources", lambda _: "after an edit")
    assert fingerprint_after(*edit).digest != before.digest


def test_every_built_in_kernel_is_described_in_full():
    for package in ("kernels", "problems", "algorithms"):
        for found in pkgutil.walk_packages([str(ROOT / "acga" / package)], f"acga.{package}."):
            kernels = filter(is_jitted, vars(importlib.import_module(found.name)).values())
            assert Fingerprint(*kernels).unknown == [], found.name


def test_numba_is_extended_in_other_ways_only_where_every_edit_counts():
    unseen = re.compile(
        r"\b(overload_(method|attribute|classmethod)|lower_(builtin|cast|constant|[gs]etattr\w*)"
        r"|register_model|typeof_impl|type_callable|infer_global|make_attribute_wrapper)\b"
    )
    package = ROOT / "acga"
    extending = {file for file in package.rglob("*.py") if unseen.search(file.read_text("utf-8"))}
    assert extending <= {package / file for file in cache.COMPILER_SOURCES}
    assert all(any(package.glob(one)) for one in cache.COMPILER_SOURCES + cache.CHECKED_SOURCES)


SEARCH = """
from numba.core import event
from acga.algorithms.configuration import configure, run
from acga.kernels import jit
from tests.support import random_instance

covered = set()

class Noted(jit.Fingerprint):
    def __init__(self, *values):
        super().__init__(*values)
        assert not self.unknown
        covered.update(function.__code__ for function in self.functions)

jit.Fingerprint = Noted
with event.install_recorder("numba:compile") as recorder:
    run(random_instance(12), configure("acga", evaluations=500), 0)
functions = {one.data["dispatcher"].py_func for _, one in recorder.buffer}
own = {one.__code__ for one in functions if one.__module__.startswith("acga.")}
# Not the copies of the entry points, nor the two kernels with which linking tries itself.
callees = {code for code in own if not code.co_filename.endswith((jit.ANCHOR, "linking.py"))}
assert callees <= covered, callees - covered
print(len(callees))
"""


@pytest.mark.slow
def test_it_covers_all_that_numba_compiles_for_a_search(tmp_path):
    environment = os.environ | {"ACGA_CACHE_DIR": str(tmp_path)}

    def functions_compiled():
        command = [sys.executable, "-c", SEARCH]
        return int(subprocess.check_output(command, cwd=ROOT, env=environment))

    assert functions_compiled() > 20
    assert functions_compiled() == 0  # another process finds the same keys
