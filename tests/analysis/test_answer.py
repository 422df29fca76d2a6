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


@pytest.mark.parametrize(
    ("slow", "quick", "is_warned"),
    [
        ({"cpu_seconds": 6.4}, {}, True),
        ({"cpu_seconds": 0.3}, {}, False),
        ({"cpu_seconds": 6.4}, {"evaluations": 10}, False),
    ],
)
def test_equal_evaluations_with_very_unequal_times_are_a_warning(tmp_path, slow, quick, is_warned):
    groups = runs("x", [100], **slow), runs("y", [110], cpu_seconds=0.1, **quick)
    (answer,) = report_on(tmp_path, *groups).answers
    assert ("x takes 64 times the CPU time of y" in str(answer.warning)) == is_warned
    assert bool(answer.warning) == is_warned


@pytest.mark.parametrize(
    ("pairs", "sentence"),
    [
        (
            "00 01 10 11",
            "matters most is heat: the mean gap (%) goes from 0.500 at 0 to 10.500 at 1",
        ),
        ("00 01 10", "matters most is heat"),
        ("00 01", "The one parameter compared is depth"),
        ("00 11", "cannot tell its parameters' effects apart"),
    ],
)
def test_the_answer_names_the_parameter_that_matters_most(tmp_path, pairs, sentence):
    groups = [
        runs(pair, [100 + 10 * heat + depth], algo="mine", settings={"depth": depth, "heat": heat})
        for pair in pairs.split()
        for heat, depth in [map(int, pair)]
    ]
    assert sentence in " ".join(report_on(tmp_path, *groups).answers[0].details)
