import pytest

from tests.analysis.stores import TWELVE, report_on, runs, words

CASES = {
    "clear": (
        [runs("x", [101, 103], TWELVE), runs("y", [104, 106], TWELVE)],
        ["x is best, and significantly better than y.", "2.000%", "lead of 3.000", "12 of 12"],
    ),
    "mixed": (
        [runs("x", [101], TWELVE[:6]), runs("x", [104], TWELVE[6:]), runs("y", [103], TWELVE)],
        ["x has the lowest mean gap, but it is not significantly better than y."],
    ),
    "tied": (
        [runs("x", [100, 100], TWELVE), runs("y", [100, 100], TWELVE)],
        ["x and y tie", "No test can tell x from y"],
    ),
    "alone": ([runs("x", [110])], ["x has a mean gap of 10.000%", "no other configuration"]),
    "one run each": ([runs("x", [101]), runs("y", [102])], ["too few differing results"]),
    "one instance": (
        [runs("x", range(101, 111)), runs("y", range(103, 113))],
        ["significantly better than y", "these instances only"],
    ),
    "unequal budgets": (
        [runs("x", [101], TWELVE, max_evaluations=800), runs("y", [102], TWELVE)],
        ["x evaluations=800 is significantly better than y evaluations=400, on unequal budgets."],
    ),
    "ranks against the mean": (
        [
            runs("x", [102], [*TWELVE, "m", "n"]),
            runs("y", [101], [*TWELVE, "m"]),
            runs("y", [200], ["n"]),
        ],
        ["x has the lowest mean gap, but it is not", "loses significantly to y"],
    ),
    "slower": (
        [runs("x", [101], seconds=2.0), runs("y", [102])],
        ["A run of x takes 4.0 times as long as one of y, by the wall clock"],
    ),
    "slower in CPU time": (
        [runs("x", [101], cpu_seconds=0.4), runs("y", [102], seconds=9.0, cpu_seconds=0.2)],
        ["A run of x takes 2.0 times as long as one of y, in CPU time."],
    ),
}


@pytest.mark.parametrize(("groups", "phrases"), CASES.values(), ids=CASES)
def test_the_answer_claims_what_the_data_show(tmp_path, groups, phrases):
    answer = words(report_on(tmp_path, *groups))
    for phrase in phrases:
        assert phrase in answer
