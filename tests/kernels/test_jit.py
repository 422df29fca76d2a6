import os
import shutil
import subprocess
import sys

import pytest

from acga.kernels.jit import kernel
from tests.support import ROOT

SCRIPT = """
import numpy as np
from acga.kernels.jit import call_cached, has_compiled_before
from acga.algorithms.genetic.population import make_population, randomise
from acga.kernels.rng import make_rng

population = make_population(1, 8, np.int64)
print("warm" if has_compiled_before() else "cold")
call_cached(randomise, population, make_rng(0))
print("result", population.genes[0])
"""


def shuffled(package_parent, cache):
    environment = os.environ | {"ACGA_CACHE_DIR": str(cache), "NUMBA_DEBUG_CACHE": "1"}
    command = [sys.executable, "-B", "-c", SCRIPT]
    return subprocess.check_output(command, cwd=package_parent, env=environment, text=True)


def test_code_is_kept_until_any_kernel_source_changes(tmp_path):
    shutil.copytree(ROOT / "acga", tmp_path / "acga", ignore=shutil.ignore_patterns("*.pyc"))
    first, second = (shuffled(tmp_path, tmp_path / "cache") for _ in range(2))
    assert ("cold" in first, "data saved" in first) == (True, True)
    assert ("warm" in second, "data loaded" in second) == (True, True)

    callee = tmp_path / "acga/kernels/rng.py"
    callee.write_text(callee.read_text().replace("0xA0761D6478BD642F", "0xB0761D6478BD642F"))
    edited = shuffled(tmp_path, tmp_path / "cache")
    assert first.split("result")[1] == second.split("result")[1] != edited.split("result")[1]


def test_an_unwritable_cache_only_costs_time(tmp_path):
    (tmp_path / "file").touch()
    assert "result" in shuffled(ROOT, tmp_path / "file" / "cache")


def test_a_kernel_that_the_cache_would_not_watch_is_refused():
    def stray():
        pass

    stray.__module__ = "acga.solver.stray"
    with pytest.raises(ImportError, match="compile cache would miss"):
        kernel(stray)
