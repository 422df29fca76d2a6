"""How often the report's answer is wrong about algorithms that are equal."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from acga.analysis.answer import answer_to
from acga.analysis.groups import ComparisonGroup
from acga.store.gaps import GapRule

# The numbers of algorithms and of distinct instances.
DESIGNS = [(2, 5), (2, 20), (4, 20)]


def equal_algorithms(random, algorithms, distinct):
    """Gaps are skewed whole numbers, and half of them are 0.

    The first algorithm has 1 or 2 runs an instance, and the others 2 to 8. A third of the
    instances are stored twice, with the same runs.
    """
    rows = []
    for data in range(distinct):
        scale = random.uniform(2, 6)
        for algorithm in range(algorithms):
            count = random.integers(2, 9) if algorithm else random.integers(1, 3)
            gaps = np.ceil(random.exponential(scale, count)) * (random.random(count) < 0.5)
            rows += [
                (f"a{algorithm}", f"{data}-{copy}", data, seed, gap)
                for copy in range(1 if data % 3 else 2)
                for seed, gap in enumerate(gaps)
            ]
    runs = pd.DataFrame(rows, columns=["configuration", "instance_id", "data_id", "seed", "gap"])
    runs = runs.assign(objective=100 + runs["gap"], seconds=1.0, cpu_seconds=1.0)
    runs = runs.assign(target=np.nan, time_limit=np.nan, parameters="{}")
    runs = runs.assign(evaluations=100, max_evaluations=100)
    instances = runs.groupby("instance_id")[["data_id"]].first()
    instances = instances.assign(
        label=instances.index, reference=100.0, reference_proven=True, has_reference=True
    )
    configurations = pd.DataFrame({"label": runs["configuration"].unique()})
    configurations = configurations.assign(
        algo=configurations["label"], imported=False, is_replicated=True, budget=""
    )
    configurations["settings"] = [{"algo": algo} for algo in configurations["algo"]]
    return ComparisonGroup("", "", configurations, instances, runs, GapRule(), [])


def errors(studies, algorithms, distinct):
    """The studies that call some algorithm better, and those whose interval misses 0."""
    random, claims, misses = np.random.default_rng([algorithms, distinct]), 0, 0
    for _ in range(studies):
        answer = answer_to(equal_algorithms(random, algorithms, distinct))
        text = " ".join([answer.headline, *answer.details])
        claims += bool(re.search("(is|and) significantly better", text))
        if found := re.search(r"lead of (\S+) .*?interval (\S+) to (\S+)\)", text):
            lead, low, high = map(float, found.groups())
            assert lead == pytest.approx((low + high) / 2, abs=0.002)
            misses += not low <= 0 <= high
    return claims, misses


@pytest.mark.parametrize("studies", [30, pytest.param(300, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("algorithms", "distinct"), DESIGNS)
def test_equal_algorithms_rarely_have_a_winner(studies, algorithms, distinct):
    claims, misses = errors(studies, algorithms, distinct)
    print(f"{algorithms} algorithms, {distinct} instances: {claims=} {misses=} of {studies}")
    assert max(claims, misses) <= stats.binom.ppf(0.999, studies, 0.05)
