import json
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acga.algorithms import configure, run
from acga.kernels.jit import GENE
from acga.kernels.processor import AVAILABLE, AVX512, PORTABLE, SSSE3, instruction_set
from acga.problems import SingleMachine
from acga.problems.single_machine.cost_simd import simd_jobs
from tests.support import ROOT, plain_cost, random_instance

needs_avx512 = pytest.mark.skipif(AVX512 not in AVAILABLE, reason="needs AVX-512 with VBMI2")
needs_ssse3 = pytest.mark.skipif(SSSE3 not in AVAILABLE, reason="needs SSSE3")
# Few machines that run the tests have AVX-512, so none that does may leave this out.
slow_without_avx512 = [] if AVX512 in AVAILABLE else [pytest.mark.slow]


def searches():
    configuration = configure("acga", evaluations=3000, starting_gen=5, interval=5)
    sizes = 1, 2, 15, 16, 17, 31, 63, 64, 65, 127, 128, 129, 160, 1024, 1025, 2100
    for instance in *map(random_instance, sizes), random_instance(90).with_unit_weights():
        outcome = run(instance, configuration, seed=instance.n_jobs)
        yield [outcome.sequence.tolist(), outcome.trace["mean"].tolist()]


@pytest.mark.parametrize(
    ("plainer", "features"),
    [
        pytest.param(PORTABLE, "", marks=[needs_ssse3, *slow_without_avx512]),
        pytest.param(SSSE3, "+ssse3,+popcnt", marks=[needs_avx512, pytest.mark.slow]),
    ],
)
def test_a_plainer_processor_gives_the_same_searches(plainer, features):
    assert instruction_set() == AVAILABLE[0]
    program = (
        "import json, tests.kernels.test_simd as t; "
        "print(json.dumps([t.instruction_set(), *t.searches()]))"
    )
    environment = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": features}
    printed = subprocess.check_output([sys.executable, "-c", program], env=environment, cwd=ROOT)
    assert json.loads(printed) == [plainer, *searches()]


edges = st.sampled_from([0, 1, 2, 255, 256, 2**14, 2**15 - 2, 2**15 - 1, 2**15, 2**16])


@given(
    st.lists(st.tuples(edges, edges | edges.map(int.__neg__), edges, edges), min_size=1, max_size=4)
)
def test_costs_are_exact_on_both_sides_of_what_lanes_hold(jobs):
    instance = SingleMachine(*zip(*jobs, strict=True))
    model, sequence = instance.compiled_cost(), np.arange(len(jobs), dtype=GENE)
    assert model.function(model.data, sequence) == plain_cost(instance, sequence)


@needs_avx512
def test_lanes_serve_instances_like_the_papers():
    assert simd_jobs(random_instance(90)._kernels.grid_columns)


@pytest.mark.parametrize("duration", [2**30 - 1, 2**30, 2**31])
def test_unit_costs_are_exact_on_both_sides_of_32_bits(duration):
    instance = SingleMachine([duration - 1, 1, 0], [0, 2**30, -(2**30)])
    model, sequence = instance.compiled_cost(), np.arange(3, dtype=GENE)
    assert model.function(model.data, sequence) == plain_cost(instance, sequence)


COMPILE_ONLY = """
from acga.algorithms import configure
from acga.kernels import jit, processor
from acga.problems.single_machine.cost_simd import earliness_tardiness_simd
from tests.support import random_instance

processor.under_check, specialised = processor.AVX512, jit._specialised
jit._specialised = lambda *kernel: specialised(*kernel) and (lambda *arguments: None)
acga = configure("acga")
acga.algorithm.warm_up(random_instance(30), acga.parameters)
assert earliness_tardiness_simd.callee.signatures
"""


@needs_ssse3
def test_the_avx512_code_compiles_even_where_it_cannot_run(tmp_path):
    features = "+avx512f,+avx512vl,+avx512bw,+avx512vbmi,+avx512vbmi2,+gfni,+bmi2,+popcnt"
    processor = {"NUMBA_CPU_NAME": "icelake-server", "NUMBA_CPU_FEATURES": features}
    environment = os.environ | processor | {"ACGA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", COMPILE_ONLY], cwd=ROOT, env=environment, check=True)
