"""Every job can be found in a picture, and its bars lie in working time."""

import subprocess
import sys
from datetime import datetime, timedelta
from itertools import combinations
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from matplotlib import dates

import acga
from acga.problems.calendar import Calendar, Shift
from acga.solver.charts.picture import as_picture

HOUR = timedelta(hours=1)
FRIDAY = datetime(2027, 4, 9)
WEEKDAYS = tuple(Shift(day, a * HOUR, b * HOUR) for day in range(5) for a, b in ((6, 12), (13, 16)))
SHIFTS = Calendar(FRIDAY + 6 * HOUR, WEEKDAYS)


def hours_of(axes, label, midnight=FRIDAY):
    (drawn,) = (one for one in axes.collections if one.get_label() == label)
    days = np.array([path.get_extents().intervalx for path in drawn.get_paths()])
    return ((days - dates.date2num(midnight)) * 24).round(4).tolist()


def jobs_read_from(figure):
    """By row, the names that a reader gets from the bars' texts and the key, left to right."""
    entries = [text.get_text().split("  ") for legend in figure.legends for text in legend.texts]
    rows = {}
    for text in sorted(figure.axes[0].texts, key=lambda text: text.get_position()[0]):
        written = text.get_text().replace("\n", " ")
        rows.setdefault(round(text.get_position()[1] + 0.1), []).append(
            dict(entries).get(written, written)
        )
    return rows


def test_every_bar_of_a_flow_shop_is_named_or_numbered(in_given_order):
    times = np.random.default_rng(0).choice([0, 0.1, 1, 5, 30], (24, 3))
    names = [f"Gear housing {number}" for number in range(24)]
    figure = in_given_order(acga.FlowShop(times, job_names=names)).plot()
    as_picture(figure, "png", dpi=figure.dpi)
    rows = jobs_read_from(figure)
    assert [sorted(rows[row]) for row in (1, 2, 3)] == [sorted(names)] * 3
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert len(np.unique(figure.axes[0].collections[0].get_facecolor(), axis=0)) == 24


@pytest.mark.parametrize(
    "names",
    [["4", "3", "2", "long"], ["x" * 20 + middle + "x" * 20 for middle in "abcd"], list("ABCD")],
    ids=["like numbers", "alike when shortened", "short"],
)
def test_no_text_could_mean_two_jobs(names, in_given_order):
    shop = acga.ParallelMachines([9, 9, 9, 0.01], machines=2, objective="makespan", job_names=names)
    rows = jobs_read_from(in_given_order(shop).plot())
    assert rows == {1: names[::2], 2: names[1::2]}


def test_rows_are_numbered_where_no_font_has_their_names(in_given_order):
    jobs = acga.SingleMachine([1, 1], [1, 2], job_names=["\U000f0123", "\U000f0124"])
    (axes,) = in_given_order(jobs).plot().axes
    assert axes.child_axes[0].get_yticks().tolist() == [1, 2]
    assert ".html" in axes.texts[0].get_text()


def test_a_large_picture_points_to_the_page(in_given_order):
    (axes,) = in_given_order(acga.FlowShop(np.ones((121, 2)))).plot().axes
    assert "only the chart saved as .html names every job" in axes.texts[0].get_text()


@pytest.mark.parametrize(
    ("unit", "hours", "total"),
    [
        ("min", None, "5 minutes"),
        ("h", "Mon-Fri 08:00-16:00", "5 hours of working time"),
        ("days", "Mon-Fri 08:00-16:00", "5 days of working time"),
        ("weeks", "Mon-Wed 08:00-16:00", "5 weeks of working time"),  # of 24 hours
    ],
)
def test_the_makespan_has_its_unit(unit, hours, total, tmp_path):
    (tmp_path / "shop.csv").write_text(f"Job,M1 ({unit}),M2 ({unit})\nA,2,1\nB,1,3\n")
    when = {"start": "2027-04-05T08:00", "hours": hours} if hours else {}
    result = acga.solve(acga.read(tmp_path / "shop.csv", **when))
    assert f"Makespan: {total} (optimal)" in str(result)
    figure = result.plot()
    assert figure.get_suptitle() == f"shop: makespan {total} (optimal)"
    assert hours or figure.axes[0].get_xlabel() == "Time (minutes)"


def test_jobs_set_ups_and_waiting_lie_in_working_time(in_given_order):
    jobs = acga.SingleMachine(
        [5, 4, 1], release_dates=[0, 10, 0], setup_times=[0, 2, 1], objective="makespan"
    )
    (axes,) = in_given_order(jobs, SHIFTS).plot().axes
    assert hours_of(axes, "waiting") == [[11, 12], [13, 15]]
    assert hours_of(axes, "set-up") == [[15, 16], [78, 79], [83, 84]]  # Monday begins at 72
    assert hours_of(axes, "job") == [[6, 11], [79, 83], [85, 86]]
    assert hours_of(axes, "paused") == [[16, 78]]
    assert hours_of(axes, "time off")[1:] == [[12, 13], [16, 78], [84, 85]]


def test_an_operation_pauses_at_each_break(in_given_order):
    shop = acga.FlowShop([[6, 0, 11]], due_dates=[99])
    (axes,) = in_given_order(shop, SHIFTS).plot().axes
    assert hours_of(axes, "1 early") == [[6, 12], [12, 12], [13, 16], [78, 84], [85, 87]]
    assert hours_of(axes, "paused") == [[16, 78], [84, 85]]


def test_the_axis_follows_the_clocks(in_given_order):
    night = datetime(2027, 3, 28, tzinfo=ZoneInfo("Europe/Berlin"))
    figure = in_given_order(acga.FlowShop([[3, 2]]), Calendar(night)).plot()
    as_picture(figure, "svg")
    (axes,) = figure.axes
    ticks = {text.get_text(): text.get_position()[0] for text in axes.get_xticklabels()}
    assert (ticks["04:00"] - dates.date2num(night)) * 24 == pytest.approx(3)
    assert "02:00" not in ticks
    assert axes.get_xlabel() == "Time (Europe/Berlin), from 2027-03-28 00:00"


def test_a_picture_does_not_import_plotly():
    code = "import sys, acga.solver.charts.picture; sys.exit('plotly' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
