"""`+name=value` on its way from the command to the user's functions and to the stored results."""

import shlex
from pathlib import Path

import pytest

from acga.analysis import load
from acga.cli import main
from acga.cli.sweep.composition import jobs_from
from acga.errors import AcgaError
from acga.store import Store
from tests.cli.sweep.test_tuning import pasted, suggested_jobs
from tests.support import table_labels

INLINE = "cluster=inline tracking.enabled=false evaluations=200 replications=1"
SMALL = f"{INLINE} instances.only=et20_55"

FILES = {
    "mine.py": """
import scipy
from acga.toolkit import evaluate, shuffle, uncompiled

@uncompiled
def algorithm(run, sequence, rng, max_tries=1, population_size=50, rule="a", scale=1.0):
    for _ in range(max_tries + population_size):
        shuffle(rng, sequence)
        evaluate(run, sequence)
""",
    "problem.py": """
from acga.toolkit import CustomInstance, uncompiled

def instances(size=4, seed=0):
    yield CustomInstance("line", size, 0, reference=1)

@uncompiled
def cost(data, sequence, offset=10):
    return offset + sequence[0]

@uncompiled
def seeding(data, sequence, first=0):
    sequence[:] = sorted(sequence, key=lambda job: job != first)
""",
    "operator.py": "def mutation(sequence, rng, strength=1):\n    pass\n",
}


@pytest.fixture(autouse=True)
def _files(_in_an_empty_folder):
    for name, text in FILES.items():
        Path(name).write_text(text)


def specs_of(words):
    return jobs_from(shlex.split(words))[1]


def test_a_swept_parameter_is_used_stored_and_labelled(capsys):
    assert main(f"sweep -m algo=ils,mine.py +max_tries=1,5 {SMALL}".split()) == 0
    ils, first, second = table_labels(capsys.readouterr().out)
    assert (ils, first[-12:], second[-12:]) == ("ils", " max_tries=1", " max_tries=5")
    rows = load().dropna(subset="max_tries").sort_values("max_tries")
    assert rows[["max_tries", "evaluations"]].to_numpy().tolist() == [[1, 51], [5, 55]]
    records = {record.requested.get("max_tries"): record for record in Store("results").records()}
    assert len(Store("results").records()) == 3
    assert "max_tries" not in records[5].defaults
    assert records[5].defaults["rule"] == "a"
    assert list(records[5].packages) == ["scipy"]


def test_a_default_that_is_typed_out_is_the_same_hydra_job():
    [plain], [typed] = specs_of("algo=mine.py"), specs_of("algo=mine.py +max_tries=1 +scale=1")
    assert (plain.configuration.id, plain.requested) == (typed.configuration.id, typed.requested)


@pytest.mark.parametrize(
    ("word", "sizes"),
    [("", [100, 50]), ("populationSize=100", [100, 100]), ("+population_size=20", [100, 20])],
)
def test_an_algorithm_keeps_its_own_default_for_a_built_in_parameter(word, sizes):
    specs = specs_of(f"-m algo=acga,mine.py {word}")
    assert [spec.configuration.values["population_size"] for spec in specs] == sizes
    assert [spec.requested["populationSize"] for spec in specs] == sizes


def test_a_built_in_parameter_may_be_declared_as_its_key():
    Path("camel.py").write_text("def algorithm(run, sequence, rng, startingGen=7):\n    pass\n")
    for word, value in [("", 7), ("startingGen=9", 9)]:
        [spec] = specs_of(f"algo=camel.py {word}")
        assert spec.configuration.values["startingGen"] == spec.requested["startingGen"] == value


@pytest.mark.parametrize(
    "text", ["007", "1.10", "1e3", "true", "~/a b (c).sh", "\u0441\u043e\u0440"]
)
def test_text_stays_text(text):
    _, specs = jobs_from(["-m", "algo=mine.py", f"+rule={text},b"])
    assert [spec.configuration.values["rule"] for spec in specs] == [text, "b"]


def test_an_operator_takes_its_parameter():
    specs = specs_of("-m mutation=swap,operator.py +strength=3")
    assert [spec.requested.get("strength") for spec in specs] == [None, 3]


def test_a_problem_takes_its_parameters_and_warns_once_of_a_shadowed_one(capsys):
    problem = "instances=custom instances.path=problem.py algo=mine.py"
    assert main(f"sweep -m {problem} +size=4,6 +offset=20 +first=1 {INLINE}".split()) == 0
    table, messages = capsys.readouterr()
    assert [label[-7:] for label in table_labels(table)] == [" size=4", " size=6"]
    assert messages.count("instances keeps its default for seed") == 1
    columns = ["n_jobs", "size", "offset", "first", "objective"]
    assert load()[columns].to_numpy().tolist() == [[4, 4, 20, 1, 20], [6, 6, 20, 1, 20]]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("algo=mine.py +max_trys=2", "Did you mean +max_tries?"),
        ("algo=mine.py +heat=2", "Your code takes +max_tries, +rule, +scale."),
        ("algo=mine.py max_tries=2", "add a plus: +max_tries=VALUE"),
        ("algo=mine.py +max_tries=0.5", "needs a whole number for max_tries"),
        ("+max_tries=2", "There is no key max_tries"),
        ("+population_size=20", "Did you mean populationSize?"),
        ("algo=ils mutation=operator.py +strength=3", "There is no key strength"),
        ("instances=custom instances.path=problem.py +instances.size=5", "Did you mean +size?"),
        ("-m algo=sga,mine.py evaporation=0,0.1", "No algorithm of this sweep takes evaporation"),
        ("biasRatio=0.1", "It is for nhbsa."),
    ],
)
def test_a_key_that_cannot_be_taken_is_refused(words, message):
    with pytest.raises(AcgaError) as refusal:
        specs_of(words)
    assert message in str(refusal.value)


def test_a_tuned_parameter_can_be_pasted(capsys):
    tune = f"sweep experiment=tune hydra.sweeper.n_trials=4 {SMALL} populationSize=10"
    own = "algo=mine.py +max_tries=range(2,150) +scale=range(0.1,0.9,0.1) +rule=1.10"
    assert main(f"{tune} {own}".split()) == 0
    out, messages = capsys.readouterr()
    assert "\n+max_tries " in out
    _, [best] = jobs_from(pasted(out, "Best of 4 trials:"))
    rows = load().set_index("config_id")
    assert rows.gap_percent[best.configuration.id] == rows.gap_percent.min()
    [(_, [tuned]), (_, [untuned])] = suggested_jobs(messages)
    assert tuned.configuration == best.configuration
    assert untuned.configuration == specs_of("algo=mine.py evaluations=200")[0].configuration


@pytest.mark.parametrize(("key", "status"), [("max_tries", 0), ("max_trys", 1)])
def test_a_tuner_needs_only_one_algorithm_to_take_a_key(key, status):
    tune = f"sweep experiment=tune hydra.sweeper.n_trials=4 {SMALL}"
    assert main(f"{tune} algo=ils,mine.py +{key}=range(2,9)".split()) == status
    assert not Path("results").exists() if status else load().algo.nunique() == 2
