"""What results show and store for shops with set-ups, waiting and several machines."""

import csv
import random
import re
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib import dates

import acga
from acga.analysis.sections.matrices import matrix_figure
from acga.problems.calendar import Calendar
from acga.problems.plan import Origin
from acga.solver import solving
from acga.toolkit import evaluate, running, shuffle, uncompiled
from tests.support import ROOT

CHANGEOVERS = {("red", "white"): 2, ("white", "red"): 1}


def paint_shop(**options):
    return acga.ParallelMachines(
        [4, 2, 3, 1],
        [4, 9, 4, 9],
        release_dates=[0, 0, 1, 8],
        families=["red", "white", "white", "white"],
        setup_times=CHANGEOVERS,
        job_names="ABCD",
        **{"machines": 2} | options,
    )


@pytest.fixture
def kept(monkeypatch):
    """Gives the result for a plan, as `solve` does when the search finds nothing better."""
    monkeypatch.setattr(
        solving, "_improve", lambda _, start, *__: solving._Found(start, "feasible")
    )

    monkeypatch.setattr("acga.problems.objectives.CostColumns.baselines", lambda _: {})

    def kept(instance, plan):
        return acga.solve(instance, initial=plan)

    return kept


@pytest.fixture
def result(kept):
    return kept(paint_shop(), [["C", "D"], ["A", "B"]])


def spans(axes):
    return {
        bars.get_label(): [
            (*path.get_extents().intervalx, round(path.get_extents().intervaly.mean()))
            for path in bars.get_paths()
        ]
        for bars in axes.collections
        if not bars.get_label().startswith("_")
    }


def test_a_result_holds_jobs_in_order_of_start_with_their_machines(result):
    assert result.sequence == (0, 2, 1, 3)
    assert (result.starts, result.machines) == ((0, 6, 1, 8), (1, 1, 0, 0))
    assert result.instance.objective(result.sequence, machines=result.machines) == 1
    assert result.objective == 1 != result.instance.objective(result.sequence)


def test_the_printed_table_takes_one_machine_at_a_time(result):
    assert [line[:67] for line in str(result).splitlines()[:5]] == [
        "machine  position  job  family  release  wait  setup  start  finish",
        "      1         1  C    white         1     1             1       4",
        "      1         2  D    white         8     4             8       9",
        "      2         1  A    red           0                   0       4",
        "      2         2  B    white         0            2      6       8",
    ]


def test_files_and_json_hold_the_same_rows(result, tmp_path):
    rows = result.to_dict()["schedule"]
    assert [(row["job"], row["machine"], row["wait"], row["setup"]) for row in rows] == [
        ("A", 2, 0, 0),
        ("C", 1, 1, 0),
        ("B", 2, 0, 2),
        ("D", 1, 4, 0),
    ]
    result.save(tmp_path / "plan.csv")
    result.save(tmp_path / "plan.xlsx")
    header, *cells = openpyxl.load_workbook(tmp_path / "plan.xlsx").active.values
    assert [dict(zip(header, row, strict=True)) for row in cells] == rows
    lines = csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    assert list(lines) == [list(map(str, row)) for row in (header, *cells)]


def test_the_chart_has_a_row_for_each_machine(result):
    (axes,) = result.plot().axes
    assert spans(axes) == {
        "1 early": [(6, 8, 2)],
        "3 on time": [(0, 4, 2), (1, 4, 1), (8, 9, 1)],
        "0 late": [],
        "set-up": [(4, 6, 2)],
        "waiting": [(0, 1, 1), (4, 8, 1)],
    }
    assert [text.get_text() for text in axes.texts] == list("CDAB")
    assert axes.lines[0].get_xdata().tolist() == [1, 8]  # the jobs that start on release


def test_one_machine_on_a_calendar_without_due_dates(kept):
    shop = acga.SingleMachine(
        [2, 3], release_dates=[0, 6], setup_times=[0, 1], objective="makespan"
    )
    shop.origin = Origin(calendar=Calendar(datetime(2027, 4, 5)), time_unit=timedelta(hours=1))
    result = kept(shop, [0, 1])
    assert list(result.to_frame()) == [
        "position",
        "job",
        "release",
        "wait",
        "setup",
        "start",
        "finish",
    ]
    (axes,) = result.plot().axes
    assert axes.get_xlabel() == "Time, from 2027-04-05 00:00"
    drawn, midnight = spans(axes), dates.date2num(shop.origin.calendar.start)
    hours = [(np.array(drawn[name][0][:2]) - midnight) * 24 for name in ("waiting", "set-up")]
    assert np.round(hours, 5).tolist() == [[2, 5], [5, 6]]


def test_a_flow_shop_shows_its_dates(kept):
    shop = acga.FlowShop([[2, 1], [1, 3]], release_dates=[0, 4], due_dates=[5, 7])
    result = kept(shop, [0, 1])
    assert result.to_dict()["schedule"][1] == {
        "position": 2,
        "job": "2",
        "release": 4,
        "due": 7,
        "early": 0,
        "late": 1,
        "start M1": 4,
        "finish M1": 5,
        "start M2": 5,
        "finish M2": 8,
    }
    assert (result.starts, result.machines) == ((0, 4), None)
    legend = [text.get_text() for text in result.plot().axes[0].get_legend().texts]
    assert legend == ["1 early", "0 on time", "1 late", "starts on release"]


def test_the_lower_bound_is_null_where_it_says_nothing(kept, result):
    assert result.to_dict()["lower_bound"] is None
    assert replace(result, status="optimal").to_dict()["lower_bound"] == 1
    shop = acga.ParallelMachines([3, 3, 2], machines=2, objective="makespan")
    assert kept(shop, [0, 1, 2]).lower_bound == 4


def test_a_clear_saving_from_idle_time_is_pointed_out(kept):
    def result_for(due_dates=(10, 15), **options):
        return kept(acga.SingleMachine([4, 2], due_dates, **options), [0, 1])

    (warning,) = result_for(release_dates=[0, 5]).to_dict()["warnings"]
    assert "save 14 (100.0%)" in warning
    assert "--idle" in str(result_for())
    assert not result_for(idle=True).warnings
    assert not result_for(objective="tardiness").warnings
    assert not result_for(earliness_weights=[0, 0]).warnings
    assert not result_for(due_dates=(-100, 7)).warnings  # it would save 1 of 105


def test_an_initial_plan_on_several_machines(kept, result):
    assert kept(paint_shop(), result).machines == result.machines
    assert kept(paint_shop(), [[], [3, 2, 1, 0]]).machines == (1, 1, 1, 1)
    assert kept(paint_shop(), list("ABCD")).machines == (0, 1, 1, 1)
    for plan, message in (
        ([[0], [1], [2, 3]], "jobs for 3 machines"),
        ([[0, 1], [2]], "each of 0 to 3"),
        ([0, 1, 4, 2, 3], "each of 0 to 3"),
        ([["A", "B"], ["C", "A"]], "repeats 'A'"),
    ):
        with pytest.raises(acga.AcgaError, match=message):
            kept(paint_shop(), plan)


@pytest.mark.parametrize("machines", [[0, 1, 2, 0], [0, -1, 0, 0], [0, 1], [0.5] * 4, 2])
def test_machines_that_do_not_exist_are_refused(machines):
    with pytest.raises(acga.AcgaError, match="a machine from 0 to 1"):
        paint_shop().objective(range(4), machines=machines)


def test_a_solution_gives_its_chromosomes_schedule_again():
    draw = random.Random(0)
    for _ in range(100):  # with jobs that take no time, and so start together
        columns = ([draw.randint(0, high) for _ in range(6)] for high in (1, 6))
        setups = [[draw.randint(0, 1) for _ in range(6)] for _ in range(6)]
        shop = acga.ParallelMachines(*columns, machines=3, setup_times=setups, idle=True)
        genes = shop.genes(draw.sample(range(8), 8))
        sequence, starts, machines = shop.solution(genes)
        assert shop.schedule(sequence, machines) == shop.schedule(genes)
        assert starts[sequence].tolist() == sorted(starts)


def test_a_sweep_stores_starts_and_machines(tmp_path):
    @uncompiled
    def sample(run, sequence, rng):
        while running(run):
            shuffle(rng, sequence)
            evaluate(run, sequence)

    shops = [paint_shop(name="two"), paint_shop(name="one", machines=1, idle=True)]
    shops.append(acga.SingleMachine([4, 2], [6, 1], name="plain"))
    options = {"evaluations": 3, "replications": 3, "cluster": "inline", "tracking": False}
    rows = acga.sweep(algo=sample, instances=shops, output=tmp_path, **options)
    assert len(rows) == 9
    for row in rows.itertuples():
        shop = next(shop for shop in shops if shop.name == row.instance)
        assert (row.starts is None, row.machines is None) == (
            shop is shops[2],
            shop is not shops[0],
        )
        assert shop.objective(row.sequence, machines=row.machines) == row.objective
        for job, _, start, _ in shop.schedule(row.sequence, machines=row.machines):
            assert row.starts is None or row.starts[job] == start


def test_the_data_of_an_algorithm_holds_the_set_up_times():
    data = paint_shop().data
    times = data.setup_times[np.ix_(data.setup_rows, data.setup_columns)]
    assert times[:2, :2].tolist() == [[0, 2], [1, 0]]


def test_a_probability_matrix_marks_its_separators():
    entries = pd.DataFrame({"generation": 0, "job": [1, 2, 0], "position": [0, 1, 2]})
    axes = matrix_figure(entries.assign(probability=1.0), 2, "").axes[0]
    assert [text.get_text() for text in axes.get_yticklabels()] == ["2", "|", "1"]


def test_the_manuals_example_runs(capsys):
    manual = (ROOT / "docs/shops.md").read_text()
    exec("\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), {})
    # The machines are alike, so the table may number them either way.
    assert re.search(r"Total cost: .*?(?=```)", manual, re.DOTALL)[0] in capsys.readouterr().out
