from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acga.errors import AcgaError
from acga.problems import MAX_JOBS, SingleMachine
from tests.support import plain_cost, random_instance


def test_early_and_late_jobs_pay_their_own_weights():
    instance = SingleMachine([2, 3], [4, 1], [10, 20], [100, 200])
    assert instance.objective([0, 1]) == 2 * 10 + 4 * 200
    assert instance.objective([1, 0]) == 2 * 200 + 1 * 100


@given(st.permutations(range(9)), st.integers(0, 99))
def test_compiled_and_plain_costs_agree(sequence, seed):
    instance = random_instance(9, seed)
    data, cost = instance.compiled_cost()
    expected = plain_cost(instance, sequence)
    assert cost(data, np.array(sequence, np.uint16)) == instance.objective(sequence) == expected


def test_fractions_are_exact():
    assert SingleMachine([0.1, 0.2], [0.1, Decimal("0.3")]).objective([0, 1]) == 0
    assert SingleMachine([1 / 3] * 3, [1 / 3, 2 / 3, 1]).objective([0, 1, 2]) == 0


def test_numbers_too_fine_for_the_grid_still_cost_what_they_say():
    instance = SingleMachine(*np.random.default_rng(0).random((4, 30)) * 100)
    assert instance.objective(range(30)) == pytest.approx(plain_cost(instance, range(30)))


def test_the_digest_follows_content_and_not_names():
    digest = SingleMachine([1, 2], [3, 4]).digest
    assert SingleMachine([1.0, 2], [3, 4], name="other", job_names="ab").digest == digest
    assert SingleMachine([1, 2], [3, 5]).digest != digest
    assert SingleMachine([0.1, 0.2], [0.3, 0.4]).digest != digest


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], []), "needs 1 to"),
        (([1] * (MAX_JOBS + 1), []), "needs 1 to"),
        (([1, 2], [1]), "2 jobs but 1 due_dates"),
        (([-1], [1]), "cannot be negative"),
        (([1], [float("nan")]), r"due_dates\[0\]"),
        (([1], ["soon"]), r"due_dates\[0\]"),
        (([10**17], [0], [10**5]), "Use larger units"),
    ],
)
def test_bad_jobs_are_refused(arguments, message):
    with pytest.raises(AcgaError, match=message):
        SingleMachine(*arguments)


@pytest.mark.parametrize("sequence", [[0, 0], [0], [1, 2], [0.0, 1.0]])
def test_only_permutations_have_a_cost(sequence):
    with pytest.raises(AcgaError, match="exactly once"):
        SingleMachine([1, 2], [3, 4]).objective(sequence)
