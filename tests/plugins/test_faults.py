"""Each mistake in a user's file gets one line that says where it is."""

import pytest

from acga.algorithms import configure
from acga.algorithms.plugin_checks import probe
from acga.datasets import load_suite
from acga.errors import AcgaError
from acga.plugins import trial
from tests.support import random_instance

MUTATION = "def mutation(s, rng):\n "
CROSSOVER = "def crossover(a, b, child, rng):\n "
ALGORITHM = "def algorithm(run, s, rng):\n "
COST = "def instances(): yield CustomInstance('a', 5, np.ones(5))\ndef cost(data, s):\n "
DECLARING = "def cost(data, s): return 0\ndef instances():\n "


def refusal(action):
    with pytest.raises(AcgaError) as caught:
        action()
    assert "\n" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("mutation", "def mutate(s, rng): pass", ": there is no function mutation(sequence, rng)"),
        ("mutation", "def mutation(s, rng)", "line 3: SyntaxError"),
        ("mutation", "import absent_module", "line 3: ModuleNotFoundError"),
        ("mutation", "raise SystemExit(2)", "line 3: SystemExit"),
        ("mutation", "def mutation(s): pass", "line 3: mutation takes (s), but must be"),
        ("mutation", MUTATION + "f(s)\ndef f(s):\n s.bad()", "line 6: mutation cannot be compiled"),
        ("mutation", MUTATION + "s[0] = s[1]", "line 3: mutation left no permutation"),
        ("mutation", MUTATION + "return s", "line 3: mutation must write to `sequence` in place"),
        ("mutation", MUTATION + "swap(s, 0, len(s))", "line 4: mutation raised IndexError"),
        ("crossover", CROSSOVER + "child[0] = a[0]", "line 3: crossover left no permutation"),
        ("crossover", CROSSOVER + "swap(b, 0, 1)", "line 3: crossover changed a parent"),
        ("selection", "def selection(rows, costs, rng): return 0", "one of the numbers in `rows`"),
        (
            "algo",
            ALGORITHM + "while True: evaluate(run, s)",
            "line 3: algorithm ignores its budget",
        ),
        ("algo", ALGORITHM + "while running(run): pass", "but evaluates nothing"),
        ("algo", ALGORITHM + "return 0", "line 3: algorithm never called evaluate"),
        ("algo", ALGORITHM + "s[0] = s[1]; evaluate(run, s)", "that is no permutation"),
    ],
)
def test_a_faulty_operator_or_algorithm(key, text, expected, write):
    file = write(text)
    message = refusal(lambda: probe(random_instance(8), configure(**{key: file})))
    assert message.startswith(file)
    assert expected in message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            COST + "return np.nan",
            "line 4: cost must return a number, or infinity for a forbidden order, but gave nan",
        ),
        (COST + "return data[s[0] + 1]", "line 5: cost raised IndexError"),
        (COST + "s[0] = 0; return 1", "line 4: cost changed its sequence"),
        (COST + "data[0] += 1; return data[0]", "line 4: cost gave two values"),
        (DECLARING + "return []", "line 4: instances must yield one or more CustomInstance"),
        (DECLARING + "yield CustomInstance('a', 0, 1)", "line 5: size must be"),
        (
            DECLARING + "yield CustomInstance('a', 2, {})",
            "line 3: cost is compiled, so its data must be",
        ),
        (DECLARING + "return [CustomInstance('a', n, 1) for n in (2, 3)]", "two instances named"),
        (DECLARING + "while True: yield CustomInstance('a', 2, 1)", "at most 10,000"),
    ],
)
def test_a_faulty_problem(text, expected, write):
    file = write(text)
    message = refusal(lambda: load_suite("custom", path=file))
    assert message.startswith(file)
    assert expected in message


def test_a_missing_file(tmp_path):
    assert "There is no file" in refusal(lambda: configure(f"{tmp_path}/absent.py"))


def test_a_call_that_does_not_return(write, monkeypatch):
    monkeypatch.setattr(trial, "PATIENCE", 0.01)
    slow = configure(mutation=write(MUTATION + "for _ in range(10**8): swap(s, 0, below(rng, 2))"))
    assert "did not return" in refusal(lambda: probe(random_instance(8), slow))


def test_seeding_that_is_not_defined_and_a_nan_that_the_trials_miss(write):
    text = COST + "return np.nan if s[0] == 0 and s[1] == 1 and s[2] == 2 and s[3] == 3 else 1.0"
    [case] = load_suite("custom", path=write(text)).cases
    assert "needs seeding" in refusal(lambda: configure("gadp").check(case.instance))
    assert "gave NaN" in refusal(lambda: case.instance.objective(range(5)))


def test_a_python_file_under_another_suite(write):
    assert "needs instances=custom" in refusal(lambda: load_suite("files", path=write("")))
