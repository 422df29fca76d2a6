"""What users' Python code keeps between calls is undone after each replication."""

import pickle

import pytest

from acga.plugins.plugin import read_plugin
from acga.plugins.state import state_restored
from acga.toolkit import uncompiled

HEADER = """import collections, dataclasses, functools, random, types, numpy as np
from acga.toolkit import uncompiled
"""
# What the file defines, and the body of a function whose result depends on earlier calls.
HABITS = {
    "rebound global": ("n = 0", "global n; n += 1; return n"),
    "new global": ("", "global n; n = globals().get('n', 0) + 1; return n"),
    "nested": ("t = {'a': [[]]}", "t['a'][0].append(1); return len(t['a'][0])"),
    "alias": ("a = b = set()", "a.add(len(b)); return len(b)"),
    "deque": ("d = collections.deque(maxlen=9)", "d.append(1); return len(d)"),
    "counter": ("c = collections.Counter()", "c['x'] += 1; return c['x']"),
    "array": ("a = np.zeros(3)", "a[1] += 1; return a[1]"),
    "class": ("class A:\n n = 0\nclass B(A): pass", "B.n += 1; return B.n"),
    "namespace": ("s = types.SimpleNamespace(n=0)", "s.n += 1; return s.n"),
    "slots": (
        "@dataclasses.dataclass(slots=True)\nclass A:\n n: int = 0\na = A()",
        "a.n += 1; return a.n",
    ),
    "closure": (
        "def make(n=0):\n def count():\n  nonlocal n\n  n += 1\n  return n\n return count\n"
        "count = make()",
        "return count()",
    ),
    "helper's default": ("def f(seen=[]): seen.append(1); return len(seen)", "return f()"),
    "function attribute": ("def f(): pass\nf.n = 0", "f.n += 1; return f.n"),
    "lru_cache": (
        "@functools.cache\ndef f(x): return x",
        "f(f.cache_info().currsize); return f.cache_info().currsize",
    ),
    "Generator": ("g = np.random.default_rng(1)", "return g.random()"),
    "RandomState": ("g = np.random.RandomState(1)", "return g.rand()"),
    "Random": ("draw = random.Random(1).random", "return draw()"),
    "other module": ("import helper", "helper.n += 1; return helper.n"),
    "late import": ("", "import helper; helper.n += 1; return helper.n"),
}


def two_calls(plugin):
    with state_restored([plugin]) as warnings:
        values = [plugin.original(None, None) for _ in range(2)]
    return values, warnings


@pytest.mark.parametrize(("definitions", "body"), HABITS.values(), ids=HABITS)
def test_a_file_starts_afresh(tmp_path, definitions, body):
    (tmp_path / "helper.py").write_text("n = 0")
    text = f"{HEADER}{definitions}\n@uncompiled\ndef cost(data, sequence):\n {body}\n"
    (tmp_path / "my.py").write_text(text)
    plugin = read_plugin("cost", str(tmp_path / "my.py"))
    values, _ = two_calls(plugin)
    assert values[0] != values[1]
    assert two_calls(plugin) == (values, [])


def test_the_callers_own_objects_keep_their_changes_and_a_workers_copies_do_not():
    calls = []

    @uncompiled
    def cost(data, sequence):
        calls.append(1)
        return len(calls)

    plugin = read_plugin("cost", cost)
    copy = pickle.loads(pickle.dumps(plugin))
    assert two_calls(copy) == two_calls(copy) == ([1, 2], [])
    _, [warning] = two_calls(plugin)
    assert "changes objects outside itself" in warning
    assert calls == [1, 1]
