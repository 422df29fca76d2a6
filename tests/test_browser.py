"""A person follows a sweep on Ray in MLflow's UI, in a real browser."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from tests.support import SWEEP, run_sweep, stored

ACGA = [sys.executable, "-m", "acga"]
WORDS = ["-m", "algo=acga,sga,slow.py", "startingGen=20,50", "evaluations=10000"]
WORDS += ["replications=15", "cluster.workers=2"]
PATIENCE = 180  # seconds; only a failing test waits so long

# The worst algorithm. With its pause the sweep would take over six minutes.
SLOW = """
import os, time
from acga.toolkit import evaluate, uncompiled

@uncompiled
def algorithm(run, sequence, rng):
    time.sleep(float(os.environ.get("PAUSE", 0)))
    evaluate(run, sequence)
"""


@contextmanager
def started(command, **options):
    with subprocess.Popen(command, text=True, **options) as process:
        try:
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(PATIENCE)
            finally:
                process.kill()


def logged(folder):
    from mlflow import MlflowClient

    client = MlflowClient(f"sqlite:///{folder / 'mlflow.db'}")
    return client.search_runs([client.get_experiment_by_name("acga").experiment_id])


def statuses(folder):
    return {run.info.run_id: run.info.status for run in logged(folder)}


def column(page, name):
    """The texts in one of the table's columns, from the top."""
    return page.evaluate(
        """name => {
            const all = selector => [...document.querySelectorAll(selector)];
            const heading = all("[role=columnheader]").find(one => one.innerText.trim() === name);
            return all(`[role=gridcell][aria-colindex="${heading?.ariaColIndex}"]`)
                .sort((a, b) => a.parentNode.ariaRowIndex - b.parentNode.ariaRowIndex)
                .map(cell => cell.innerText.trim());
        }""",
        name,
    )


def numbers(page, name):
    return [float(text) for text in column(page, name) if text not in ("", "-")]


def wait_until(page, holds):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < deadline, page.inner_text("body")
        page.wait_for_timeout(300)


def is_complete(page, *, best_first=True):
    gaps = numbers(page, "mean_gap_percent")
    is_sorted = len(gaps) == 6 and gaps == sorted(gaps, reverse=not best_first)
    return is_sorted and sorted(column(page, "startingGen")) == ["20"] * 3 + ["50"] * 3


def test_a_sweep_is_followed_stopped_resumed_and_compared(page, tmp_path):
    page.set_default_timeout(PATIENCE * 1000)
    page.set_viewport_size({"width": 1800, "height": 900})  # only visible columns are rendered
    (tmp_path / "slow.py").write_text(SLOW)
    folder = tmp_path / "results"
    with started([*SWEEP, *WORDS], cwd=tmp_path, env=os.environ | {"PAUSE": "3"}) as sweep:
        wait_until(page, folder.exists)
        with started([*ACGA, "ui", "--port=0"], cwd=tmp_path, stdout=subprocess.PIPE) as server:
            curves = next(line for line in server.stdout if "curves" in line).split()[-1]
            page.goto(curves.removesuffix("&compareRunsMode=CHART"))  # the first address
            wait_until(page, lambda: is_complete(page))  # the table refreshes itself
            assert all(0 < share < 100 for share in numbers(page, "progress_percent"))
            running = statuses(folder)
            assert list(running.values()) == ["RUNNING"] * 6

            sweep.send_signal(signal.SIGINT)
            assert sweep.wait(PATIENCE) == 130
            assert statuses(folder) == dict.fromkeys(running, "KILLED")
            # The two Hydra jobs of sga share their rows, and so do those of slow.py.
            counts = stored(folder).to_pandas().groupby("config_id").size()
            assert {run.data.metrics["rows"] for run in logged(folder)} == set(counts)

            run_sweep(*WORDS, cwd=tmp_path)
            assert statuses(folder) == dict.fromkeys(running, "FINISHED")
            with subprocess.Popen([*ACGA, "report"], cwd=tmp_path) as report:
                check_back_and_reload(page)
                assert numbers(page, "progress_percent") == [100] * 6
                check_compare(page)
            assert report.returncode == 0
            check_curves(page, curves, folder)
            check_report(page)
    assert page.blocked == []


def check_back_and_reload(page):
    """They keep the columns, and the order that the user chose."""
    page.get_by_role("columnheader").get_by_text("mean_gap_percent").click()
    wait_until(page, lambda: is_complete(page, best_first=False))
    page.get_by_role("link", name="sga startingGen=20", exact=True).click()
    page.get_by_role("tab", name="Artifacts").wait_for()
    for step in page.go_back, page.reload:
        step()
        wait_until(page, lambda: is_complete(page, best_first=False))


def check_compare(page):
    page.locator(".ag-header-select-all:visible").click()
    page.get_by_role("button", name="Compare", exact=True).click()
    plot = page.locator(".js-plotly-plot").first
    plot.locator(".parcoords").first.wait_for(state="attached")
    axes = plot.evaluate("plot => plot.data[0].dimensions.map(axis => axis.label)")
    assert axes[:-1] == ["algo", "configId", "startingGen"]  # MLflow chooses the last, a metric


def check_curves(page, address, folder):
    page.goto("about:blank")
    page.goto(address)
    chart = page.locator(".js-plotly-plot").first
    chart.locator(".scatterlayer .trace").nth(3).wait_for(state="attached")
    assert chart.bounding_box()["y"] + chart.bounding_box()["height"] < page.viewport_size["height"]
    assert chart.evaluate("chart => chart.layout.yaxis.type") == "log"
    curves = {}
    for curve in chart.evaluate("chart => chart.data"):
        curves.setdefault(curve["name"], curve)  # each has a faint twin, for smoothing
    names = [f"{algo} startingGen={start}" for algo in ("acga", "sga") for start in (20, 50)]
    assert len({curves[name]["marker"]["color"] for name in names}) == 4
    rows = stored(folder).to_pandas()
    sga = curves["sga startingGen=20"]
    assert sga["x"][-1] == 10_000
    assert sga["y"][-1] == pytest.approx(rows[rows.algo == "sga"].gap_percent.mean())


def check_report(page):
    page.get_by_role("link", name="acga startingGen=20", exact=True).first.click()
    page.get_by_role("tab", name="Artifacts").click()
    page.get_by_text("report", exact=True).click()
    page.get_by_text("index.html").first.click()
    report = page.frame_locator("iframe")
    report.get_by_text("startingGen=50").first.wait_for()
    figure = report.locator("img").first
    figure.scroll_into_view_if_needed()
    assert figure.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
