"""The cost that runs is the cost that the user wrote."""

from pathlib import Path

import acga

CUSTOM = "instances=custom algo=habits.py:sampling evaluations=50 instances.path="


def test_a_closure_follows_the_file_that_it_was_made_from(study):
    for rate in 3, 1000:
        Path("rate.txt").write_text(str(rate))
        done = study(f"{CUSTOM}closure_cost.py")
        assert done.returncode == 0, done.stderr
    assert sorted(acga.load("results")["objective"]) == [3, 3, 1000, 1000]


def test_a_helper_keeps_its_numba_signature(study):
    done = study(f"{CUSTOM}signature_cost.py")
    assert done.returncode == 0, done.stderr
    assert list(acga.load("results")["objective"]) == [6, 6]
