import pytest

from tests.analysis.stores import imported, plot, report_on, runs, table

# Of the 42 targets, a gap of 100% meets 1, a gap of 10% meets 11, and a gap of 0 all.


def areas(report):
    return table(report, "anytime").set_index("configuration")["area"].to_dict()


def test_the_area_is_the_mean_share_of_targets_reached(tmp_path):
    """Both have their first cost after a quarter of the budget, and their best at its end."""
    late = {"evaluations_to_best": 400}
    report = report_on(
        tmp_path, runs("x", [100], **late), runs("y", [110], **late), imported("z", [100])
    )
    assert areas(report) == pytest.approx({"x": (75 * 1 + 42) / 4200, "y": 11 / 4200})
    assert table(report, "anytime")["reached_at_100_percent"].tolist() == pytest.approx(
        [100, 100 * 11 / 42]
    )
    assert len(plot(report, "anytime").axes[0].lines) == 2


@pytest.mark.parametrize(
    ("budget", "shares_at_the_optimum"),
    [
        ({"max_evaluations": 4000}, 91),
        ({"max_evaluations": None, "time_limit": 2.0}, 51),
        ({"max_evaluations": 4000, "time_limit": 2.0}, 51),
    ],
)
def test_the_share_is_of_the_limit_that_is_nearest(tmp_path, budget, shares_at_the_optimum):
    found = {"evaluations_to_best": 400, "seconds_to_best": 1.0, "seconds": 1.0}
    made = runs("x", [100], **found, **budget)
    made = [(rows, trace[:1]) for rows, trace in made]
    (curve,) = table(report_on(tmp_path, made), "anytime").filter(like="reached").to_numpy()
    assert (curve == 100).sum() == shares_at_the_optimum


def test_time_is_cpu_time_under_that_clock(tmp_path):
    times = {"time_limit": 1.0, "seconds": 9.0, "cpu_seconds": 1.0, "seconds_to_best": 0.5}
    report = report_on(tmp_path, runs("x", [100], settings={"clock": "cpu"}, **times))
    assert table(report, "convergence_seconds")["seconds"].max() == 1
    assert plot(report, "convergence_seconds").axes[0].get_xlabel() == "CPU time (s)"
