"""The chart as a web page, in a browser."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import acga
from acga.cli import main
from acga.problems.calendar import Calendar, Shift

NAMES = [
    "</script><!--",
    "<b>x</b>",
    "<a href=x>y</a>",
    "&amp; &#60;",
    "%{x}",
    "$x$",
    "007",
    "2027-04-09",
    "注文 {{ 1 }}",
]


@pytest.fixture
def opened(page, tmp_path):
    def opened(result):
        result.save(tmp_path / "plan.html")
        page.goto((tmp_path / "plan.html").as_uri())
        page.wait_for_selector("#chart .bars .point", state="attached")

    requests = []
    page.on("request", lambda request: requests.append(request.url))
    yield opened
    assert (page.blocked, page.errors) == ([], [])
    assert set(requests) == {(tmp_path / "plan.html").as_uri()}


def texts(page, selector):
    return page.locator(f"#chart {selector}").all_text_contents()


def view(page):
    return page.evaluate("document.getElementById('chart').layout.xaxis.range")


def hovered(page, name):
    """The lines that appear over the first bar that carries this name."""
    box = page.locator("#chart .bartext").get_by_text(name, exact=True).first.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    # The last bar's lines stay for a moment, and their details may hold this name too.
    title = "document.querySelector('#chart .hovertext tspan.line')?.textContent"
    page.wait_for_function(f"name => {title} === name", arg=name)
    return texts(page, ".hovertext tspan.line")


def test_names_stay_text_and_details_appear_on_hover(page, opened, in_given_order):
    shop = acga.FlowShop([[2, 1]] * 9, name=NAMES[0], job_names=NAMES, machine_names=NAMES[1:3])
    opened(in_given_order(shop, notes=(NAMES[1],), warnings=(NAMES[2],)))
    assert page.title() == page.inner_text("h1") == NAMES[0]
    assert page.inner_text("#total") == "Makespan: 19 hours (the best found)"
    assert page.inner_text(".warning") == f"Warning: {NAMES[2]}"
    assert page.inner_text("#notes") == NAMES[1]
    assert texts(page, ".bartext")[:9] == page.locator("#found button").all_inner_texts() == NAMES
    assert [text.strip() for text in texts(page, ".ytick")] == NAMES[1:3]
    assert texts(page, ".xtitle") == ["Time (hours)"]
    for job, name in enumerate(NAMES):
        times = [f"start <b>x</b>: {2 * job} hours", f"finish <b>x</b>: {2 * job + 2} hours"]
        assert hovered(page, name) == [name, f"position: {job + 1}", *times]
    assert not page.locator("a").count()
    buttons = page.locator(".modebar-btn").evaluate_all("all => all.map(one => one.dataset.title)")
    assert buttons == ["Zoom", "Pan", "Zoom in", "Zoom out"]


def test_zooming_and_finding_among_500_jobs(page, opened, in_given_order):
    names = [f"Öl {number}" for number in range(500)]
    opened(in_given_order(acga.FlowShop(np.ones((500, 3)), job_names=names)))
    assert set(names[:12]) <= set(texts(page, ".bartext"))

    page.click("#whole")
    whole = view(page)
    assert whole[0] < 0 < 502 < whole[1]
    box = page.locator("#chart .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 0.54, box["y"] + 50, steps=2)
    page.mouse.up()
    page.locator("#chart .bartext").get_by_text("Öl 260").first.wait_for()
    assert view(page) == pytest.approx([251, 272], abs=2)

    page.fill("#find", "ol 432")
    assert view(page)[0] < 432 < 435 < view(page)[1] < view(page)[0] + 20
    assert "finish M3: 435 hours" in page.inner_text("#details")
    assert hovered(page, "Öl 432")[:2] == ["Öl 432", "position: 433"]

    opened(in_given_order(acga.SingleMachine([1] * 500, range(500), job_names=names)))
    page.fill("#find", "Öl 25")
    page.press("#find", "Enter")
    assert [text.strip() for text in texts(page, ".ytick")] == names[10:41]


def test_time_off_and_a_change_of_the_clocks(page, opened, in_given_order):
    hour, night = timedelta(hours=1), datetime(2027, 10, 31, tzinfo=ZoneInfo("Europe/Berlin"))
    shifts = Shift(6, 0 * hour, 4 * hour), Shift(6, 5 * hour, 9 * hour)
    opened(in_given_order(acga.FlowShop([[7]]), Calendar(night, shifts)))
    clocks = [text[:2] for text in texts(page, ".xtick text")]
    assert clocks == ["00", "01", "02", "02", "03", "04", "05", "06", "07"]
    off, job = page.evaluate("document.getElementById('chart').data.slice(0, 2).map(t => t.x)")
    assert np.multiply([off[1], *job], 24) == pytest.approx([1, 5, 2])
    assert page.inner_text("#legend").split("\n") == ["paused", "time off"]
    assert hovered(page, "1")[-1] == "finish M1: 2027-10-31 07:00+01:00"


def test_too_large_a_page_is_refused_before_the_search(tmp_path, capsys, monkeypatch):
    (tmp_path / "shop.csv").write_text("Job,M1,M2\nA,2,1\nB,1,3\n")
    monkeypatch.setattr("acga.solver.files.MAX_PAGE_OPERATIONS", 3)
    monkeypatch.setattr("acga.solver.solve", lambda *_, **__: pytest.fail("it searched"))
    assert main(["solve", str(tmp_path / "shop.csv"), "--gantt", str(tmp_path / "plan.html")]) == 1
    assert "at most 3 operations, and this flow shop has 4" in capsys.readouterr().err
