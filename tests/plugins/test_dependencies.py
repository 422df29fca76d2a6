"""A version covers all that a function depends on, and compiled code does what was written."""

from pathlib import Path

import pytest

from acga import AcgaError
from acga.datasets import load_suite
from acga.plugins.plugin import read_plugin

HEAD = """import dataclasses, enum, functools, math, typing
from pathlib import Path
def instances(): yield CustomInstance("a", 3, np.array([1.5, 2.5, 4.0]))
"""
READ = "int(open('n.txt').read())"
PLAIN = "@uncompiled\ndef cost(d, s):"
TWO = "def a(): return 1\ndef b(): return 2\n"
FACTORY = "def make(n):\n def f(*_): return n\n return f\n"

VARYING = {
    "closure": f"{FACTORY}cost = make({READ})",
    "closure in a tuple": f"{FACTORY}F = (make({READ}),)\n{PLAIN} return F[0]()",
    "keyword-only default": f"def cost(d, s, *, n={READ}): return n",
    "chosen by index": f"{TWO}f = [a, b][{READ} - 1]\ndef cost(d, s): return f()",
    "chosen for a factory": f"{TWO}def make(f): return lambda d, s: f()\n"
    f"cost = make(a if {READ} == 1 else b)",
    "chosen by if": f"if {READ} == 1:\n def cost(d, s): return 1\nelse:\n def cost(d, s): return 2",
    "library function": f"f = math.floor if {READ} == 1 else math.ceil\n"
    "def cost(d, s): return f(d[0])",
    "vectorize": f"N = {READ}\n@numba.vectorize\ndef f(x): return N\ndef cost(d, s): return f(1)",
    "enum": f"class E(enum.Enum):\n A = {READ}\ndef cost(d, s): return E.A.value",
    "private attribute": f"class C:\n _n = 0\nC._n = {READ}\n{PLAIN} return C._n",
    "method's default": f"class C:\n def f(self, n={READ}): return n\n{PLAIN} return C().f()",
    "field's default": f"class C(typing.NamedTuple):\n n: int = {READ}\n{PLAIN} return C().n",
    "function's attribute": f"{PLAIN} return cost.n\ncost.n = {READ}",
    "decorator class": "class Times:\n def __init__(self, f, n): self.func, self.n = f, n\n"
    f"t = Times(abs, {READ})\n{PLAIN} return t.n",
    "file in a default": "@uncompiled\ndef cost(d, s, file='n.txt'): return int(open(file).read())",
    "file in a global": f"FILE = 'n.txt'\n{PLAIN} return int(open(FILE).read())",
    "file in a cached helper": f"@functools.cache\ndef n(): return {READ}\n{PLAIN} return n()",
}

# With the versions that release 291bf46 gave them.
ORDINARY = {
    "N = 2\ndef cost(d, s, m=1, *, n=N, flip=False, x=1 / 3): return n": "fdf1f80b",
    f"{TWO}f = a\ng = numba.njit(cache=True)(b)\nT = np.int64\n"
    "def cost(d, s): return T(f() + g())": "22c3bc48",
    "class E(enum.Enum):\n A = 1\n B = enum.auto()\ndef cost(d, s): return E.A.value": "ac892074",
    "P = typing.NamedTuple('P', [('n', int)])\ndef cost(d, s): return P(1).n": "78f0a231",
    "@numba.njit(fastmath=True)\ndef cost(d, s): return math.sqrt(d[0])": "ebc2f40d",
    f"TABLE = {{'n': {READ}}}\n{PLAIN} return TABLE['n']": "51ecd745",
    f"{FACTORY}f = make({READ})\n{PLAIN} return f()": "a36e9a1e",
    f"{TWO}STEPS = [a, b]\n_seen = {{}}\n{PLAIN} return STEPS[0]() + len(_seen)": "39a4e4d7",
    "@dataclasses.dataclass\nclass C:\n n: int = 1\n _m = 2\n @property\n def p(self): return 1\n"
    f" @staticmethod\n def q(k=2): return k\nc = C()\n{PLAIN} return c.n + c._m + c.p": "5610c8a3",
    "def logged(f):\n @functools.wraps(f)\n def g(*a): return f(*a)\n return g\n"
    "@uncompiled\n@logged\ndef cost(d, s): return 1": "c06421c1",
    f"{PLAIN}\n print(s, file=open('n.txt', 'a'))\n return 1": "946ad507",
}


@pytest.fixture(autouse=True)
def number(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("n.txt").write_text("1")


def problem(file):
    return load_suite("custom", path=file).cases[0].instance


@pytest.mark.parametrize("text", VARYING.values(), ids=VARYING)
def test_what_a_function_depends_on_counts_and_its_place_does_not(write, text):
    versions = []
    for folder, content in ("a", "1"), ("a", "2"), ("b", "1"):
        Path("n.txt").write_text(content)
        versions.append(read_plugin("cost", write(HEAD + text, f"{folder}/my.py")).identity)
    assert versions[0] == versions[2] != versions[1]


@pytest.mark.parametrize(("text", "version"), ORDINARY.items(), ids=ORDINARY.values())
def test_an_ordinary_file_keeps_its_released_version(write, text, version):
    assert read_plugin("cost", write(HEAD + text)) == f"my.py@{version}"


def test_a_log_that_a_default_names_does_not_count(write):
    file = write("@uncompiled\ndef cost(d, s, log='n.txt'):\n open(log, 'a').write('called')")
    assert read_plugin("cost", file).data_files == []


def test_a_closure_that_has_another_value_when_the_file_runs_again_is_refused(write):
    file = write(HEAD + VARYING["closure"])
    first = read_plugin("cost", file)
    Path("n.txt").write_text("2")
    assert read_plugin("cost", file).original() == 2
    with pytest.raises(AcgaError, match="value varies"):
        first.original()


def test_a_closure_in_an_instances_data_counts(write):
    text = (
        f"{FACTORY}def instances(): yield CustomInstance('a', 3, make({READ}))\n{PLAIN} return d()"
    )
    first = problem(write(text)).digest
    Path("n.txt").write_text("2")
    assert problem(write(text)).digest != first


def test_a_version_lists_its_sources_and_data_files(write, tmp_path):
    module = write(f"def n(): return {READ}", "helpers.py")
    file = write("import helpers\n@uncompiled\ndef cost(d, s, more=None): return helpers.n()")
    Path("more.csv").write_text("1")
    plugin = read_plugin("cost", file).bound({"more": "more.csv"})
    assert plugin.code.texts == {one: Path(one).read_text() for one in (file, module)}
    assert plugin.data_files == [tmp_path / "n.txt", tmp_path / "more.csv"]


def test_declared_types_convert_numbers_and_accept_any_sequence(write):
    file = write(f"""{HEAD}
@numba.njit(["int64(int64[:], int64)", "float64(int64[:], float64)"])
def half(s, x): return x / 2 + 0 * s[0]
@numba.njit(locals=dict(whole=numba.int64))
def cut(x):
    whole = x
    return whole
def cost(d, s): return half(s, 3) + 10 * half(s, 3.0) + 100 * cut(d[1])""")
    assert problem(file).objective([0, 1, 2]) == 1 + 15 + 200


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return len(s) ** 50 // 10**18", "gives 717897 in Python but .* when compiled"),
        ("if len(s) > 5: late = 1\n return late", "UnboundLocalError"),
    ],
    ids=["overflow", "unset variable"],
)
def test_a_cost_that_compiles_to_something_else_is_refused(write, body, message):
    with pytest.raises(AcgaError, match=message):
        problem(write(f"{HEAD}def cost(d, s):\n {body}"))


def test_narrow_types_in_the_data_are_no_difference(write):
    file = write("""def instances():
    yield CustomInstance("a", 3, (np.full(3, 100, np.int8), np.full(3, 0.1, np.float32)))
def cost(d, s):
    whole, part = 0, 0.0
    for job in s:
        whole += d[0][job] // 10
        part += d[1][job]
    return whole + part + 100_000 * (s[0] + 1)""")
    assert problem(file).objective([0, 1, 2]) == pytest.approx(100_030.3)


def test_instances_may_not_change_what_is_compiled_in(write):
    file = write("""W = np.zeros(3)
def instances():
    W[:] = 5
    yield CustomInstance("a", 3, 0)
def cost(d, s): return W[s[0]]""")
    with pytest.raises(AcgaError, match="instances changes W, which compiled code takes as a"):
        problem(file)
