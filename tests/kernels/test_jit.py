import errno
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from acga.algorithms import configure
from acga.kernels import cache, jit
from acga.kernels.jit import call_cached
from acga.kernels.processor import instruction_set
from acga.kernels.rng import below, make_rng
from acga.locks import LockTakenError, hold
from acga.plugins.trial import apply
from tests.support import ROOT

SCRIPT = """
import numpy as np
from acga.kernels.jit import call_cached, has_compiled_before
from acga.kernels.rng import make_rng, shuffle

sequence = np.arange(8)
print("warm" if has_compiled_before() else "cold")
call_cached(shuffle, make_rng(0), sequence)
print("result", sequence)
"""


def shuffled(package_parent, cache):
    environment = os.environ | {"ACGA_CACHE_DIR": str(cache), "NUMBA_DEBUG_CACHE": "1"}
    environment["NUMBA_CPU_NAME"] = "generic"  # spares the check of the processor
    command = [sys.executable, "-B", "-c", SCRIPT]
    return subprocess.check_output(command, cwd=package_parent, env=environment, text=True)


def test_code_is_kept_until_a_source_that_it_uses_changes(tmp_path):
    shutil.copytree(ROOT / "acga", tmp_path / "acga", ignore=shutil.ignore_patterns("*.pyc"))
    first = shuffled(ROOT, tmp_path / "cache")
    for unrelated in ("kernels/rng.py", "plugins/plugin.py", "problems/flow_shop/cost.py"):
        file = tmp_path / "acga" / unrelated
        file.write_text(f"# Every line moves down.\n{file.read_text()}\nUNUSED = 1\n")
    second = shuffled(tmp_path, tmp_path / "cache")
    assert ("cold" in first, "data saved" in first) == (True, True)
    assert ("warm" in second, "data loaded" in second, "saved" in second) == (True, True, False)

    callee = tmp_path / "acga/kernels/rng.py"
    callee.write_text(callee.read_text().replace("0xA0761D6478BD642F", "0xB0761D6478BD642F"))
    edited = shuffled(tmp_path, tmp_path / "cache")
    assert first.split("result")[1] == second.split("result")[1] != edited.split("result")[1]


def test_an_unwritable_cache_only_costs_time(tmp_path):
    (tmp_path / "file").touch()
    assert "result" in shuffled(ROOT, tmp_path / "file" / "cache")


def zeroed_machine_code(content):
    """The file still unpickles, so numba alone would run it."""
    start = content.index(b"\x7fELF") + 64 if b"\x7fELF" in content else len(content) // 2
    return content[:start] + bytes(32) + content[start + 32 :]


@pytest.mark.parametrize(
    ("is_users", "pattern", "damage"),
    [
        *((is_users, "*.nbc", lambda content: content[:-1]) for is_users in (False, True)),
        (False, "*.nbc", lambda content: b""),
        (False, "*.nbc", zeroed_machine_code),
        (False, "*.nbi", lambda content: b""),
        (True, "*.nbi", lambda content: content[: len(content) // 2]),
        (False, "*.nbi", lambda content: content[::-1]),
        (False, "*.sha256", lambda content: b""),
    ],
)
def test_a_damaged_file_is_compiled_again(tmp_path, monkeypatch, is_users, pattern, damage):
    instruction_set()
    for module in (cache, jit):
        monkeypatch.setattr(module, "kernel_dir", lambda: tmp_path)
    (tmp_path / cache.ANCHOR).touch()
    (own := tmp_path / "my.py").write_text("def mutation(s, rng): s[0] = 7")

    def call_as_a_new_process():
        monkeypatch.setattr(jit, "_entry_points", {})
        if not is_users:
            return call_cached(below, make_rng(0), 1000)
        [plugin], sequence = configure(mutation=str(own)).plugins, np.zeros(1)
        call_cached(apply, plugin.function(), (sequence, make_rng(0)))
        return sequence[0]

    expected = call_as_a_new_process()
    [file] = tmp_path.rglob(pattern)
    file.write_bytes(damaged := damage(file.read_bytes()))
    assert call_as_a_new_process() == expected
    assert file.read_bytes() != damaged

    [code] = tmp_path.rglob("*.nbc")
    os.utime(code, (0, 0))
    assert call_as_a_new_process() == expected
    assert code.stat().st_mtime == 0  # this time it was loaded


def test_without_flock_compiling_still_takes_the_lock(tmp_path, monkeypatch):
    def no_flock(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", no_flock)
    monkeypatch.setattr(cache, "kernel_dir", lambda: tmp_path)
    with cache.locked("name"), pytest.raises(LockTakenError), hold(tmp_path / "name.lock"):
        pass


@pytest.mark.parametrize("is_python_first", [False, True])
def test_a_callee_is_compiled_once_and_python_can_call_it_too(is_python_first):
    @jit.kernel
    def double(number):
        return 2 * number

    @jit.kernel
    def doubles(number):
        return double(1) + double(2) + double(number)

    calls = [(double, 10), (doubles, 16)]
    for function, expected in calls if is_python_first else calls[::-1]:
        assert function(5) == expected
    assert len(double.callee.signatures) == 1
