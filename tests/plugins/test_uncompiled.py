"""Plain Python runs the same searches as compiled code."""

import math
import random

import numpy as np
import pytest

from acga import AcgaError, FlowShop, SingleMachine
from acga.algorithms import configure, run
from acga.algorithms.configuration import ALGORITHMS
from acga.algorithms.plugin_checks import probe
from acga.datasets import load_suite
from tests.plugins.test_operators import OPERATORS
from tests.support import ROOT, random_instance

EXAMPLES = ROOT / "docs/examples"
INSTANCE = random_instance(12)


def uncompiled_twin(write, text, *names):
    for name in names:
        text = text.replace(f"def {name}(", f"@uncompiled\ndef {name}(")
    return write(text, "twin.py")


def course(outcome):
    return outcome.sequence.tolist(), outcome.trace[["evaluations", "best", "mean"]].tolist()


def problem(file, **options):
    return load_suite("custom", path=file, **options).cases[0].instance


def test_an_algorithm_repeats_its_compiled_twin(write):
    file = EXAMPLES / "late_acceptance.py"
    twin = uncompiled_twin(write, file.read_text(), "algorithm")
    compiled, plain = (
        run(INSTANCE, configure(one, evaluations=2000), 1) for one in (str(file), twin)
    )
    assert course(plain) == course(compiled)
    assert plain.evaluations == 2000


@pytest.mark.parametrize("algo", ["acgadp", "memetic"])
def test_a_cost_and_a_seeding_repeat_their_compiled_twins(write, algo):
    file = EXAMPLES / "tsp.py"
    twin = uncompiled_twin(write, file.read_text(), "cost", "seeding")
    configuration = configure(algo, evaluations=3000, starting_gen=2, interval=3)
    compiled, plain = (run(problem(one, only="grid16"), configuration, 1) for one in (file, twin))
    assert course(plain) == course(compiled)


def test_operators_repeat_the_built_in_ones(write):
    text = f"{OPERATORS}\ndef mutation(s, rng): swap(s, *two_positions(rng, len(s)))"
    twin = uncompiled_twin(write, text, "selection", "crossover", "mutation")
    own, built_in = (
        run(INSTANCE, configure("sga", population_size=20, evaluations=1000, **operators), 0)
        for operators in (
            {"selection": twin, "crossover": twin, "mutation": twin},
            {"selection": "random", "crossover": "pmx"},
        )
    )
    assert course(own) == course(built_in)


def test_a_cost_may_call_scipy_on_any_data(write):
    text = """import pandas as pd
from scipy.stats import kendalltau
def instances(): yield CustomInstance("a", 6, {"ranks": pd.Series([3, 1, 5, 0, 2, 4])})
def cost(data, s): return -kendalltau(data["ranks"].iloc[s], range(6)).statistic"""
    with pytest.raises(AcgaError, match=r"holds a dict\..*@uncompiled"):
        problem(write(text))
    instance = problem(uncompiled_twin(write, text, "cost"))
    outcome = run(instance, configure("ils", evaluations=200), 0)
    assert outcome.sequence.tolist() == [3, 1, 4, 0, 5, 2]


def test_what_numba_cannot_compile_names_the_decorator(write):
    file = write("import json\ndef mutation(s, rng): json.dumps(1)")
    with pytest.raises(AcgaError, match=r"line 4: mutation cannot be compiled.*@uncompiled"):
        probe(INSTANCE, configure(mutation=file))


def test_the_run_of_an_uncompiled_algorithm(write):
    file = write("""@uncompiled
def algorithm(run, s, rng):
    assert (run.evaluations_left, run.seconds_left) == (5, None)
    order = np.argsort(run.instance.due_dates)
    assert evaluate(run, order.tolist()) == run.instance.objective(order) == 0.25
    assert (run.evaluations_left, run.data.due_dates[0]) == (4, 1.5)""")
    assert (
        run(SingleMachine([1.25, 0.5], [1.5, 0.5]), configure(file, evaluations=5), 0).evaluations
        == 1
    )


@pytest.mark.parametrize(
    ("instance", "key", "expected"),
    [
        (SingleMachine([1, 1, 1], [2.5, 9, 0.5]), "run.data.due_dates", [2, 0, 1]),
        (FlowShop([[5, 1], [2, 1], [3, 1]]), "run.data.processing_times[:, 0]", [1, 2, 0]),
    ],
)
def test_a_compiled_algorithm_reads_a_built_in_instance(write, instance, key, expected):
    file = write(f"def algorithm(run, s, rng): evaluate(run, np.argsort({key}))")
    assert run(instance, configure(file), 0).sequence.tolist() == expected


def test_pythons_generators_are_seeded_and_given_back(write):
    file = write("""import random
@uncompiled
def algorithm(run, s, rng):
    evaluate(run, np.random.permutation(random.sample(range(12), 12)))""")
    before = random.getstate(), np.random.get_state()[1].tolist()
    first, again, other = (
        run(INSTANCE, configure(file), seed).sequence.tolist() for seed in (1, 1, 2)
    )
    assert first == again != other
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before


def test_a_time_limit_ends_an_algorithm_that_seldom_evaluates(write):
    file = write(
        "import time\n@uncompiled\ndef algorithm(run, s, rng):\n evaluate(run, s)\n"
        " while running(run): time.sleep(0.01)"
    )
    assert run(INSTANCE, configure(file, time_limit=0.05), 0).evaluations == 1


@pytest.mark.parametrize(
    ("key", "body", "message"),
    [
        ("algo", "1 / 0", "line 5: ZeroDivisionError"),
        ("algo", "raise SystemExit(3)", "line 5: SystemExit"),
        ("algo", "evaluate(run, s + 0.5)", "line 5: .*whole numbers"),
        ("algo", "evaluate(run, s[1:])", "line 5: .*no permutation"),
        ("algo", "swap(s, 0, 99)", "line 5: IndexError"),
        ("algo", "return s", "never called evaluate"),
        ("mutation", "s[0] = s[1]", "left no permutation"),
        ("mutation", "raise KeyError('x')", "line 5: KeyError"),
        ("crossover", "child[0] = first[0]", "left no permutation"),
        ("selection", "return -1", "one of the numbers"),
    ],
)
def test_a_fault_names_its_place(write, key, body, message):
    header = {
        "algo": "algorithm(run, s, rng)",
        "mutation": "mutation(s, rng)",
        "crossover": "crossover(first, second, child, rng)",
        "selection": "selection(rows, costs, rng)",
    }[key]
    text = f"@uncompiled\ndef {header}:\n {body}"
    if key != "algo":  # all three at once, so that the loop compiles only once
        rest = "@uncompiled\ndef other(*arguments): return {}"
        bodies = {
            "selection": "arguments[0][0]",
            "crossover": "np.copyto(arguments[2], arguments[0])",
            "mutation": None,
        }
        files = {
            name: write(rest.format(bodies[name]), f"{name}_ok.py") + ":other" for name in bodies
        }
    values = ({} if key == "algo" else files) | {key: write(text)}
    with pytest.raises(AcgaError, match=rf"my\.py, .*{message}"):
        run(INSTANCE, configure(**{"algo": "sga"} | values, evaluations=300), 0)


FORBIDDING = """def instances(): yield CustomInstance("a", 8, np.arange(8))
@uncompiled
def cost(data, s): return {}
@uncompiled
def seeding(data, s): pass"""


@pytest.mark.parametrize("algo", [*ALGORITHMS, str(EXAMPLES / "late_acceptance.py")])
def test_an_infinite_cost_ranks_last(write, algo):
    configuration = configure(algo, evaluations=3000, starting_gen=2, interval=2)
    constrained = problem(write(FORBIDDING.format("np.inf if s[0] < 4 else abs(s - data).sum()")))
    outcome = run(constrained, configuration, 0)
    assert outcome.objective == (8 if algo != "sga_openga" else outcome.objective) < 16
    assert not np.isnan(outcome.trace["mean"]).any()

    # Only the unshuffled order is allowed, and no search should report it unless it evaluated it.
    hopeless = problem(
        write(FORBIDDING.replace("8", "30").format("0 if (s == data).all() else np.inf"))
    )
    outcome = run(hopeless, configuration, 0)
    assert outcome.objective == outcome.trace["best"][-1] == math.inf


def test_a_compiled_cost_may_be_infinite_too(write):
    text = FORBIDDING.replace("@uncompiled\n", "").format("np.inf if s[0] < 4 else s[0]")
    assert run(problem(write(text)), configure("ils", evaluations=500), 0).objective == 4


def test_a_nan_deep_in_a_search_ends_it(write):
    instance = problem(
        write(FORBIDDING.format("np.nan if (s == data).all() else abs(s - data).sum()"))
    )
    with pytest.raises(AcgaError, match=r"must return a number.*gave nan"):
        run(instance, configure("ils"), 0)


def test_a_cost_is_called_no_more_often_than_the_budget_allows(write, capsys):
    instance = problem(write(FORBIDDING.format("print() or s[0]")))
    capsys.readouterr()
    run(instance, configure("ils", evaluations=50), 0)
    assert len(capsys.readouterr().out) == 50 + 1  # the result is evaluated once more
