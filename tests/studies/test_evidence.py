"""Editing a file adds no evidence."""

from pathlib import Path

import pandas as pd

from acga.analysis.report import compose
from acga.analysis.results import Selection
from acga.store import Store
from tests.analysis.stores import table, words

SWEEP = (
    "-m instances=custom instances.path=five_tours.py evaluations=200 "
    "algo=habits.py:once,habits.py:sampling"
)


def test_a_comment_in_a_problems_file_adds_no_instances(study):
    def report():
        finished = study(SWEEP)
        assert finished.returncode == 0, finished.stderr
        return compose(Store("results"), Selection())

    before = report()
    with Path("five_tours.py").open("a") as file:
        file.write("# a comment\n")
    after = report()
    assert "on 5 instances" in words(after)
    assert "5 instances tested, too few" in after.answers[0].headline
    pd.testing.assert_frame_equal(table(after, "pairwise"), table(before, "pairwise"))
    assert "earlier versions of 5 instances: tour0 (superseded)" in words(after)
