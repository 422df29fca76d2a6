from fractions import Fraction
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from acga import AcgaError, FlowShop
from scripts.benchmarks.flow_shop import plain_makespan


@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (5, 1), (5, 3)])
@pytest.mark.parametrize("scale", [1, 10**10, Fraction(1, 4)])
def test_makespans_and_the_bound_agree_with_plain_python(shape, scale):
    times = (np.random.default_rng(0).integers(0, 50, shape).astype(object) * scale).tolist()
    shop = FlowShop(times)
    model = shop.compiled_cost()
    for order in permutations(range(shop.n_jobs)):
        expected = plain_makespan(times, order)
        assert shop.objective(order) == expected
        compiled = model.function(model.data, shop.genes(order))
        assert shop.bounds.compiled_lower <= compiled == expected * shop.cost_scale


def test_the_digest_follows_the_times_alone():
    shop = FlowShop([[1, 2], [3, 4]])
    assert shop.digest == FlowShop(pd.DataFrame({"a": [1, 3], "b": [2, 4]}), name="x").digest
    assert shop.digest != FlowShop([[1, 3], [2, 4]]).digest
    assert shop.digest != FlowShop([[1, 2, 3, 4]]).digest


@pytest.mark.parametrize(
    ("times", "names", "message"),
    [
        ([], None, "1 to 50,000 jobs"),
        ([[]], None, "1 to 1,000 machines"),
        (7, None, "a row for each job"),
        ([1, 2], None, "must be a list of numbers"),
        ([[1, 2], [3]], None, "the first job has 2"),
        ([[1, -2]], None, "cannot be negative"),
        ([[1, float("nan")]], None, "expected a number"),
        ([[1] * 1000] * 1001, None, "at most 1,000,000"),
        ([[1, 2]], ["a", "a"], "all different"),
        ([[1, 2]], ["a", "\x1b[2J"], "control"),
    ],
)
def test_bad_shops_are_refused(times, names, message):
    with pytest.raises(AcgaError, match=message):
        FlowShop(times, machine_names=names)
