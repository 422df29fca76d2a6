"""Keyword arguments of the user's functions are parameters."""

import pickle

import pytest

from acga import AcgaError
from acga.algorithms import configure, run
from acga.algorithms.plugin_checks import probe
from acga.datasets import load_suite
from tests.support import random_instance

INSTANCE = random_instance(12)
ALGORITHM = """def algorithm(
    run, s, rng, shift=1, scale=1.0, way="left", *, flip=False, table=(1, 2)
):
    order = np.roll(np.arange(len(s)), int(shift * scale) * (1 if way == "left" else -1))
    evaluate(run, order[::-1].copy() if flip else order)"""


@pytest.mark.parametrize("decorator", ["", "@uncompiled\n"], ids=["compiled", "uncompiled"])
def test_every_kind_of_value_reaches_an_algorithm(write, decorator):
    file, firsts, ids = write(decorator + ALGORITHM), [], set()
    for extra in {}, {"shift": 3}, {"shift": 2, "scale": 2}, {"flip": True}, {"way": "right"}:
        configuration = pickle.loads(pickle.dumps(configure(file, extra)))
        probe(INSTANCE, configuration)
        firsts.append(run(INSTANCE, configuration, 0).sequence[0])
        ids.add(configuration.id)
    assert firsts == [11, 9, 8, 10, 1]
    assert len(ids) == 5


def test_a_default_is_stored_but_leaves_the_id_alone(write):
    file = write(ALGORITHM)
    plain, explicit = configure(file), configure(file, {"scale": 1, "shift": 1.0, "way": "left"})
    assert plain == explicit != configure(file, {"shift": 2})
    assert plain.id == explicit.id
    assert plain.outside_id == {"shift": 1, "scale": 1.0, "way": "left", "flip": False}
    assert plain.values.items() > plain.outside_id.items()


def test_numbers_share_one_compiled_function(write):
    file = write(ALGORITHM)
    assert len({configure(file, {"shift": shift}).algo.function() for shift in (2, 3, 4)}) == 1


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (
            {"shift": 1.5},
            "a whole number for shift, not 1.5. For fractions, write its default as 1.0",
        ),
        ({"shift": True}, "a whole number for shift"),
        ({"scale": "hot"}, "a number for scale, not 'hot'"),
        ({"scale": float("nan")}, "a number for scale"),
        ({"flip": 1}, "true or false for flip"),
        ({"way": [1]}, "text for way"),
    ],
)
def test_a_value_of_the_wrong_kind_is_refused(write, extra, message):
    with pytest.raises(AcgaError, match=f"line 3: algorithm needs {message}"):
        configure(write(ALGORITHM), extra)


def test_null_takes_effect_where_none_is_allowed_and_is_refused_elsewhere(write):
    file = write("""from typing import Optional
@uncompiled
def algorithm(run, s, rng, a=1, b: int | None = 2, c: "Optional[float]" = 3, d=None):
    evaluate(run, np.roll(np.arange(len(s)), -[b, c, d].count(None)))""")
    nulls = configure(file, {"b": None, "c": None, "d": None})
    assert nulls.algo.changed == {"b": None, "c": None}
    assert nulls.id != configure(file).id
    assert run(INSTANCE, nulls, 0).sequence[0] == 3
    assert configure(file, {"c": 0.5}).algo.changed == {"c": 0.5}
    with pytest.raises(AcgaError, match=r"takes no null for a\. Leave it out for the default, 1"):
        configure(file, {"a": None})


def test_an_annotation_overrules_the_type_of_the_default(write):
    file = write("def algorithm(run, s, rng, heat: float = 10, note=None): pass")
    assert configure(file, {"heat": 0.5, "note": "x"}).algo.changed == {"heat": 0.5, "note": "x"}


def test_an_algorithm_may_share_a_built_in_parameter_but_no_other_key(write):
    file = write("def algorithm(run, s, rng, population_size=7, seed=3): pass")
    assert configure(file).values["population_size"] == 7
    assert configure(file, population_size=1).values["population_size"] == 1
    assert configure(file, {"seed": 4}).algo.shadowed == ["seed"]
    assert "seed" not in configure(file, {"seed": 4}).values


def test_operators_get_their_parameters(write):
    file = write("""def mutation(s, rng, swaps=1):
    for _ in range(swaps): swap(s, *two_positions(rng, len(s)))
def crossover(first, second, child, rng, swaps=5, share=0.0):
    child[:] = second if uniform(rng) < share else first
def selection(rows, costs, rng, among=2):
    return rows[below(rng, among)]""")
    settings = {"selection": file, "crossover": file, "mutation": file, "evaluations": 500}
    assert configure("sga", **settings).outside_id == {
        "among": 2,
        "swaps": 5,
        "share": 0,
        "mutation.swaps": 1,
    }
    base = {"swaps": 2, "share": 0.5, "among": 50}
    changes = {}, {"swaps": 3}, {"share": 0.9}, {"among": 60}
    outcomes = [run(INSTANCE, configure("sga", base | one, **settings), 0) for one in changes]
    assert len({outcome.trace["mean"][-1] for outcome in outcomes}) == 4


def test_instances_and_the_cost_get_theirs(write):
    file = write("""def instances(size=3): yield CustomInstance("a", size, 0)
def cost(data, s, penalty=2): return penalty * len(s)""")
    found = {}
    for parameters in {}, {"size": 3, "penalty": 2}, {"size": 5}, {"penalty": 7}:
        suite = load_suite("custom", path=file, parameters=parameters)
        assert suite.parameters == {"size": 3, "penalty": 2} | parameters
        instance = suite.cases[0].instance
        found[instance.digest] = instance.objective(range(instance.n_jobs))
    assert list(found.values()) == [6, 10, 21]
    with pytest.raises(AcgaError, match="no parameter sise"):
        load_suite("custom", path=file, parameters={"sise": 5})


def test_a_parameter_that_names_a_file_counts_with_its_content(write, tmp_path):
    file, program, ids = (
        write("def algorithm(run, s, rng, program=None): pass"),
        tmp_path / "solver",
        [],
    )
    for content in "121":
        program.write_text(content)
        ids.append(configure(file, {"program": str(program)}).id)
    assert ids[0] == ids[2] != ids[1]
