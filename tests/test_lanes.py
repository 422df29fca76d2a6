import json
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acga.jit import GENE, HAS_LANES
from acga.problems import SingleMachine
from acga.problems.small_machine import small_jobs
from acga.search import Configuration, run
from tests.support import ROOT, plain_cost, random_instance

pytestmark = pytest.mark.skipif(not HAS_LANES, reason="this processor has no AVX-512 with VBMI2")


def searches():
    configuration = Configuration("acga", evaluations=3000, starting_gen=5, interval=5)
    weighted = map(random_instance, (1, 2, 31, 63, 64, 65, 127, 128, 129, 160, 1024, 1025, 2100))
    for instance in *weighted, random_instance(90).with_unit_weights():
        outcome = run(instance, configuration, seed=instance.n_jobs)
        yield [outcome.sequence.tolist(), outcome.trace["mean"].tolist()]


def test_portable_code_gives_the_same_searches():
    program = "import json, tests.test_lanes as t; print(json.dumps([t.HAS_LANES, *t.searches()]))"
    environment = os.environ | {"NUMBA_CPU_NAME": "generic"}
    printed = subprocess.check_output([sys.executable, "-c", program], env=environment, cwd=ROOT)
    assert json.loads(printed) == [False, *searches()]


edges = st.sampled_from([0, 1, 2, 255, 256, 2**14, 2**15 - 2, 2**15 - 1, 2**15, 2**16])


@given(
    st.lists(st.tuples(edges, edges | edges.map(int.__neg__), edges, edges), min_size=1, max_size=4)
)
def test_costs_are_exact_on_both_sides_of_what_lanes_hold(jobs):
    instance = SingleMachine(*zip(*jobs, strict=True))
    model, sequence = instance._model, np.arange(len(jobs), dtype=GENE)
    assert model.cost(model.data, sequence) == plain_cost(instance, sequence)


def test_lanes_serve_instances_like_the_papers():
    assert small_jobs(random_instance(90)._grid)


@pytest.mark.parametrize("duration", [2**30 - 1, 2**30, 2**31])
def test_unit_costs_are_exact_on_both_sides_of_32_bits(duration):
    instance = SingleMachine([duration - 1, 1, 0], [0, 2**30, -(2**30)])
    model, sequence = instance._model, np.arange(3, dtype=GENE)
    assert model.cost(model.data, sequence) == plain_cost(instance, sequence)
