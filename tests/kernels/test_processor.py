import json
import logging
import os
import shutil
import subprocess
import sys

import pytest

from acga.kernels import cache, processor
from acga.kernels.processor import AVAILABLE, AVX512, PORTABLE, SSSE3
from tests.support import ROOT

# For each instruction set: a file, an operation in it, and a wrong one.
FAULTS = {
    SSSE3: ("shuffles.py", "builder.lshr(block, _BLOCK(3))", "builder.lshr(block, _BLOCK(4))"),
    AVX512: ("rows.py", "builder.lshr(jobs, _REGISTER(3))", "builder.lshr(jobs, _REGISTER(4))"),
}

CROSSOVER = """
import json, numpy as np
from acga.algorithms.genetic.two_point import make_scratch, two_point_crossover
from acga.kernels.jit import call_cached
from acga.kernels.processor import fallback_warnings
from acga.kernels.rng import make_rng

genes = np.zeros((4, 90), np.uint8)
genes[:2] = range(90), range(89, -1, -1)
call_cached(two_point_crossover, *genes[:3], make_scratch(90), make_rng(0))
print(json.dumps([genes[2].tolist(), fallback_warnings()]))
"""

needs_simd = pytest.mark.skipif(not AVAILABLE, reason="this processor has no SSSE3")


@needs_simd
def test_this_processors_best_instructions_pass_their_check():
    assert (processor.instruction_set(), processor.fallback_warnings()) == (AVAILABLE[0], [])


@needs_simd
def test_a_wrong_instruction_is_found_once_and_avoided_by_every_process(tmp_path):
    shutil.copytree(ROOT / "acga", tmp_path / "acga")
    name, right, wrong = FAULTS[AVAILABLE[0]]
    file = tmp_path / "acga/kernels/simd" / name
    file.write_text(file.read_text().replace(right, wrong))
    with (tmp_path / "acga/algorithms/simd_check.py").open("a") as check:
        check.write("print(sys.argv[1], file=open('checks', 'a'))")

    environment = os.environ | {"ACGA_CACHE_DIR": str(tmp_path / "cache")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", CROSSOVER]
    workers = [subprocess.Popen(command, cwd=tmp_path, env=environment, **pipes) for _ in range(2)]
    for printed, logged in [worker.communicate() for worker in workers]:
        child, [warning] = json.loads(printed)
        cut = [position for position, job in enumerate(child) if job != position]
        assert child[cut[0] : cut[-1] + 1] == list(range(cut[-1], cut[0] - 1, -1))
        assert f"does not use its {AVAILABLE[0]} code" in warning
        assert "its crossover of" in warning
        assert logged.strip() == warning
    assert (tmp_path / "checks").read_text().split() == AVAILABLE


@pytest.fixture
def choose(tmp_path, monkeypatch):
    """Chooses as a new process with AVX-512 would, if this program were the check."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(processor, "kernel_dir", lambda: tmp_path)
    monkeypatch.setattr(processor, "AVAILABLE", [AVX512, SSSE3])
    monkeypatch.setattr(processor, "_CHECK", "check")
    monkeypatch.setattr(logging.getLogger("acga"), "disabled", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")

    def choose(program):
        (tmp_path / "check.py").write_text(f"import os, signal, sys\n{program}")
        monkeypatch.setattr(processor, "_warnings", [])
        return processor.instruction_set.__wrapped__(), " ".join(processor.fallback_warnings())

    return choose


def test_instructions_that_crash_give_way_to_the_next_best(choose):
    crashing = "if sys.argv[1] == 'AVX-512': signal.raise_signal(signal.SIGILL)"
    for chosen, warning in choose(crashing), choose("pass"):
        assert chosen == SSSE3
        assert "AVX-512" in warning
        assert "crashed" in warning


@pytest.mark.parametrize("program", ["signal.raise_signal(signal.SIGKILL)", "raise MemoryError"])
def test_a_check_that_did_not_finish_is_no_pass_and_is_made_again(choose, program):
    chosen, warning = choose(program)
    assert (chosen, "did not finish" in warning) == (PORTABLE, True)
    assert choose("pass") == (AVX512, "")


@pytest.mark.parametrize("content", [b"", b'{"fau', b"\0" * 13, b"\xff", b'{"f": ""}', b"7"])
def test_a_damaged_verdict_is_no_pass(choose, tmp_path, content):
    (tmp_path / f"{AVX512}.json").write_bytes(content)
    assert choose("print('wrong', end='')")[0] == PORTABLE


@pytest.mark.parametrize("name", ["CPU_NAME", "CPU_FEATURES"])
def test_another_kind_of_processor_has_its_own_code_and_verdict(tmp_path, monkeypatch, name):
    monkeypatch.setenv("ACGA_CACHE_DIR", str(tmp_path))
    usual = cache.kernel_dir.__wrapped__()
    monkeypatch.setattr(cache, name, "other")
    assert cache.kernel_dir.__wrapped__() != usual
