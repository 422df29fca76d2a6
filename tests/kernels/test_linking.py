"""Each test changes numba as a later release might, and loads a fresh copy of `linking`."""

import importlib.util
import os
import subprocess
import sys

import pytest
from numba.core import codegen, compiler, registry
from numba.core.errors import TypingError
from numba.extending import register_jitable

from tests.support import ROOT


def fresh_linking():
    spec = importlib.util.find_spec("acga.kernels.linking")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def result_of_nested_kernels(linking):
    options = {"forceinline": True} | linking.callee_options()
    increment = register_jitable(**options)(lambda number: number + 1)
    triple = linking.make_dispatcher(lambda number: 3 * increment(number), {})
    return linking.make_dispatcher(lambda number: triple(number) + triple(1), {})(4)


@pytest.mark.parametrize(
    ("module", "name"),
    [(codegen, "JITCodeLibrary"), (compiler, "Compiler"), (registry, "CPUDispatcher")],
)
def test_a_missing_class_leaves_plain_compiling(module, name, monkeypatch, caplog):
    with monkeypatch.context() as patch:
        patch.delattr(module, name)
        linking = fresh_linking()
    assert result_of_nested_kernels(linking) == 21
    assert caplog.text.count("compiling takes longer") == 1


@pytest.mark.parametrize(
    ("module", "name", "method"),
    [
        (registry, "CPUDispatcher", "__init__"),
        (codegen, "JITCodeLibrary", "__init__"),
        (codegen, "JITCodeLibrary", "_get_module_for_linking"),  # fails in the caller
    ],
)
def test_another_signature_leaves_plain_compiling(module, name, method, monkeypatch, caplog):
    with monkeypatch.context() as patch:
        changed = type(name, (getattr(module, name),), {method: lambda self, *, new: None})
        patch.setattr(module, name, changed)
        linking = fresh_linking()
    assert result_of_nested_kernels(linking) == 21
    assert caplog.text.count("compiling takes longer") == 1


def test_the_pinned_numba_needs_no_fallback_even_after_a_faulty_kernel(caplog):
    linking = fresh_linking()
    faulty = linking.make_dispatcher(lambda number: number.missing, {})
    with pytest.raises(TypingError, match="missing"):
        linking.make_dispatcher(lambda number: faulty(number), {})(1)
    assert result_of_nested_kernels(linking) == 21
    assert not caplog.text


SHUFFLE = """
import numba.core.codegen, numpy as np
{change}
from acga.kernels.jit import call_cached
from acga.kernels.rng import make_rng, shuffle

call_cached(shuffle, make_rng(0), sequence := np.arange(8))
print(sequence)
"""


@pytest.mark.parametrize(
    "change",
    ["del numba.core.codegen.JITCodeLibrary", "numba.core.compiler.CompileResult._replace = None"],
)
def test_real_kernels_give_the_same_result_after_a_fallback(change, tmp_path, capsys):
    exec(SHUFFLE.format(change=""), {})
    environment = os.environ | {"ACGA_CACHE_DIR": str(tmp_path), "NUMBA_CPU_NAME": "generic"}
    command = [sys.executable, "-c", SHUFFLE.format(change=change)]
    child = subprocess.run(command, cwd=ROOT, env=environment, text=True, capture_output=True)
    assert child.stdout == capsys.readouterr().out
    assert "compiling takes longer" in child.stderr
