from datetime import timedelta

import pytest

import acga
from acga.problems.plan import Origin


@pytest.fixture
def in_given_order():
    """Gives the result of running an instance's jobs as they are listed, with times in hours."""

    def result_of(instance, calendar=None, **origin):
        instance.origin = Origin(
            calendar=calendar, time_unit=timedelta(hours=1), unit_name="hour", **origin
        )
        genes = instance.genes(range(instance.n_jobs))
        sequence, _, machines = instance.solution(genes)
        machines = None if machines is None else tuple(machines)
        return acga.Result(
            instance, tuple(sequence), instance.objective(genes), "feasible", {}, 0, machines
        )

    return result_of
