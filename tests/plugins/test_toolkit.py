"""`charge`, `progress`, `descend` and `kick`, from compiled code and from plain Python."""

import itertools
import shutil

import numpy as np
import pytest

from acga import AcgaError, SingleMachine
from acga.algorithms import configure, run
from acga.algorithms.custom import compiled_run
from acga.algorithms.plugin_checks import probe
from acga.algorithms.python_run import PythonRun
from acga.datasets import load_suite
from acga.kernels.monitor import Interrupt, make_monitor
from acga.kernels.rng import make_rng
from acga.toolkit import charge, descend, evaluate, kick, progress, running
from tests.algorithms.test_conformance import PROBLEMS, SHOPS
from tests.plugins.test_uncompiled import course, uncompiled_twin
from tests.support import ROOT, random_instance, random_shop

EXAMPLES = ROOT / "docs/examples"
ITERATED = EXAMPLES / "iterated_search.py"
INSTANCE = random_instance(12)
OTHERS = {
    **{name: lambda make=make: make()[0] for name, make in PROBLEMS.items() if "one" not in name},
    **{name: lambda s=shape: random_shop(*s) for name, shape in SHOPS.items() if shape[0] > 1},
}
EVERY_PROBLEM = [pytest.param(OTHERS[name], id=name, marks=pytest.mark.slow) for name in OTHERS]


def python_run(instance=INSTANCE, evaluations=100, seconds=None):
    monitor = make_monitor(instance.n_genes, instance.cost_type, evaluations, seconds, Interrupt())
    return PythonRun(instance, monitor), monitor


def test_charges_add_up_and_end_the_run():
    own, _ = python_run()
    assert progress(own) == 0
    evaluate(own, np.arange(12))
    charge(own, 24)
    for _ in range(25 * 64):
        charge(own, 1 / 64)
    assert (progress(own), own.evaluations_left) == (0.5, 50)
    charge(own, float("inf"))
    assert (progress(own), running(own), evaluate(own, np.arange(12))) == (1, False, np.inf)


@pytest.mark.parametrize("solutions", [-1, float("nan"), "3", None])
def test_a_charge_is_never_a_refund(solutions):
    with pytest.raises(AcgaError, match="gave charge something other than a number"):
        charge(python_run()[0], solutions)


def test_progress_follows_the_nearer_limit():
    own, monitor = python_run(seconds=10**6)
    charge(own, 10)
    assert progress(own) == 0.1
    monitor.state["started"] -= 400_000
    assert progress(own) == pytest.approx(0.4, abs=0.01)
    monitor.state["started"] -= 10**6
    assert progress(own) == 1


def test_compiled_code_charges_even_before_it_evaluates(write):
    text = """def algorithm(run, sequence, rng):
    charge(run, 2500)
    while progress(run) < 0.5:
        shuffle(rng, sequence)
        evaluate(run, sequence)
        charge(run, 99.0)
"""
    file = write(text)
    probe(INSTANCE, configure(file))
    outcome = run(INSTANCE, configure(file, evaluations=10_000), 1)
    assert outcome.evaluations == 5000
    assert outcome.evaluations_to_best % 100 == 1
    twin = configure(uncompiled_twin(write, text, "algorithm"), evaluations=10_000)
    assert course(run(INSTANCE, twin, 1)) == course(outcome)

    short = run(INSTANCE, configure(file, evaluations=50), 1)
    assert (short.evaluations, short.trace["best"][-1]) == (50, short.objective)
    assert "evaluated nothing within its evaluations" in short.warning

    [plugin] = configure(file).plugins
    assert compiled_run(plugin, INSTANCE, python_run()[1]).descent is None


def test_charging_alone_is_no_result(write):
    file = write("@uncompiled\ndef algorithm(run, sequence, rng):\n    charge(run, 5)")
    with pytest.raises(AcgaError, match="never called evaluate"):
        run(INSTANCE, configure(file), 1)


@pytest.mark.parametrize("make", [pytest.param(lambda: INSTANCE, id="small"), *EVERY_PROBLEM])
def test_descents_and_kicks_keep_their_promises(make):
    instance, rng, draws = make(), make_rng(1), np.random.default_rng(0)
    for budget in 1, 2, 3, 40, 5000:
        (own, monitor), costs = python_run(instance, budget), []
        sequence = draws.permutation(instance.n_genes).tolist()
        while running(own):
            before = instance.objective(sequence)
            cost = descend(own, sequence, rng)
            if cost < np.inf:
                assert cost == pytest.approx(instance.objective(sequence))
                assert cost <= before + 1e-9
                costs.append(cost)
            (draws.shuffle if len(costs) % 5 == 0 else lambda s, r=own: kick(r, s, rng))(sequence)
        assert instance.objective(monitor.best) == pytest.approx(min(costs))
        assert monitor.state["work"] <= budget * instance.n_genes
        kept = list(sequence)
        kick(own, sequence, rng)
        assert (descend(own, sequence, rng), sequence) == (np.inf, kept)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["flow shop", "flow shop with dates", "several machines"])
def test_a_descent_starts_from_the_given_sequence(name):
    instance = OTHERS[name]()
    sequence = np.arange(instance.n_genes)
    descend(python_run(instance, evaluations=2)[0], sequence, make_rng(0))
    assert sequence.tolist() == list(range(instance.n_genes))


def test_only_a_kick_of_a_local_optimum_shortens_the_next_descent():
    instance = SingleMachine([1] * 60, range(1, 61))
    own, rng = python_run(instance, 10**7)[0], make_rng(0)

    def descent(sequence):
        left = own.evaluations_left
        return descend(own, sequence, rng), left - own.evaluations_left

    for seed in range(10):
        sequence = np.random.default_rng(seed).permutation(60)
        kick(own, sequence, rng)
        assert instance.objective(sequence) > 10 * descent(sequence)[0]

    _, whole = descent(np.arange(60))
    shortened = []
    for _ in range(10):
        sequence = np.arange(60)
        descent(sequence)
        kick(own, sequence, rng)
        shortened.append(descent(sequence)[1])
    assert np.median(shortened) < whole


@pytest.mark.parametrize("step", [descend, kick])
def test_bad_arguments_are_refused(step):
    own, rng = python_run()[0], make_rng(0)
    for sequence in [0] * 12, list(range(11)), list(range(1, 13)), [2**16, *range(1, 12)]:
        with pytest.raises(AcgaError, match=f"gave {step.__name__} a sequence that is no perm"):
            step(own, sequence, rng)
    with pytest.raises(AcgaError, match="whole numbers"):
        step(own, np.arange(12.0), rng)
    with pytest.raises(AcgaError, match="cannot change"):
        step(own, tuple(range(12)), rng)
    with pytest.raises(AcgaError, match="the `rng`"):
        step(own, np.arange(12), np.random.default_rng())


@pytest.mark.slow
def test_compiled_code_finds_the_steps_through_a_module_and_is_checked(write):
    file = write("""from acga import toolkit
def step(run, sequence, rng):
    toolkit.kick(run, sequence[1:], rng)
def algorithm(run, sequence, rng):
    step(run, sequence, rng)""")
    with pytest.raises(AcgaError, match="algorithm gave kick a sequence that is no permutation"):
        probe(INSTANCE, configure(file))


@pytest.mark.parametrize("make", EVERY_PROBLEM)
def test_iterated_search_is_the_same_compiled_or_not(write, make):
    instance, twin = make(), uncompiled_twin(write, ITERATED.read_text(), "algorithm")
    compiled, plain = (
        run(instance, configure(str(file), evaluations=3000), 1) for file in (ITERATED, twin)
    )
    assert course(plain) == course(compiled)
    assert compiled.objective == pytest.approx(compiled.trace["best"][-1])
    assert 2990 < compiled.evaluations <= 3000


def test_iterated_search_comes_close_to_ils():
    instance = random_instance(100)
    own, built_in = (run(instance, configure(algo), 1).objective for algo in (str(ITERATED), "ils"))
    assert own <= 1.01 * built_in


def test_the_qaplib_example_reads_its_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(EXAMPLES / "qaplib", "qaplib")
    (tmp_path / "qaplib/two.dat").write_text(" 2\n\n0 3\n5 0\n\n0 1 10\n0\n")
    sample, two = load_suite("custom", path=EXAMPLES / "qap.py").cases
    assert (two.instance.objective([0, 1]), two.instance.objective([1, 0])) == (53, 35)
    _, best, *places = map(int, (EXAMPLES / "qaplib/sample7.sln").read_text().split())
    assert sample.instance.objective(np.array(places) - 1) == best
    assert min(map(sample.instance.objective, itertools.permutations(range(7)))) == best
    assert (sample.reference, two.reference) == (best, None)


def test_a_file_with_a_kick_of_its_own_keeps_its_released_version(write):
    file = write("""MEMORY = 50
def kick(sequence, rng):
    shuffle(rng, sequence[:MEMORY])
def algorithm(run, sequence, rng):
    kick(sequence, rng)
    evaluate(run, run.progress)""")
    assert configure(file).algo == "my.py@eaa1842f"
