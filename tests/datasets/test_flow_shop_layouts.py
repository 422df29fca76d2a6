"""Flow shops as benchmarks and people write them, and the shops that only look like one."""

import re
from datetime import timedelta

import pytest

from acga import AcgaError, FlowShop, SingleMachine, read
from acga.datasets import load_suite

TIMES = [[6, 2, 5], [3, 8, 2], [7, 4, 6], [2, 5, 9], [4, 3, 1]]
DUES = [25, 30, 18, 40, 22]


def lines(form, rows=TIMES):
    return "".join(form.format(*row, n=n) + "\n" for n, row in enumerate(rows, 1))


JOBS, PAIRS = lines("{} {} {}"), lines("0 {} 1 {} 2 {}")
MACHINES = "6 3 7 2 4\n2 8 4 5 3\n5 2 6 9 1\n"
LABELLED = lines("M{n}: {} {} {} {} {}", zip(*TIMES, strict=True))
WITH_DUES = [[*row, due] for row, due in zip(TIMES, DUES, strict=True)]
RULE = " " + "+" * 29 + "\n"
OR_LIBRARY = (
    "This file has 2 instances.\no car1 is from\n J. Carlier (1978),\n 12, 333-351.\n"
    + "".join(
        f"{RULE}\n instance {name}\n\n{RULE} Carlier 5x3 instance\n 5 3\n{PAIRS}"
        for name in ("car1", "car2")
    )
)
OPERATIONS = "Job,Step,Machine,Duration\n" + lines("K{n},2,B,{1}\nK{n},1,A,{0}\nK{n},3,C,{2}")


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("5 3\n" + PAIRS, None),
        ("5 3\n" + lines("3 {} 1 {} 2 {}"), None),
        (OR_LIBRARY + "+++ EOF +++", "instance=2"),
        ("5 3\n" + JOBS, None),
        ("5 3\n" + JOBS, "machines=all"),
        ("5,3,\n" + lines("{},{},{}"), None),
        ("5;3\n" + lines("{},0;{};{}"), None),
        ("5\n3\n" + JOBS, None),
        ("machines\n3\njobs\n5\n" + MACHINES, None),
        ("Jobs: 5\nMachines: 3\n" + LABELLED, None),
        ("5 3\n" + lines("{n} {} {} {}"), None),
        ("3 5\n" + MACHINES, "machines=rows"),
        ("5\n" + JOBS, "machines=all"),
        (lines("{},{},{}"), "machines=all"),
        (MACHINES, "machines=rows"),
        (lines("K{n} {} {} {}"), "machines=all"),
        (lines("{n},{},{},{}"), "machines=all"),
        (lines("{},{},{},{}", WITH_DUES), "machines=c1+c2+c3,due_date=c4"),
        ("# times, week 12\n# for example M1: 1 2 3\n\n" + LABELLED, None),
        (LABELLED.replace("M", "Machine ").replace(" 3 ", ", 3, "), "machines=all"),
        ("Job,M1,M2,M3\n,min,min,min\n" + lines("K{n},{},{},{}"), None),
        ("Cut,Weld,Coat\nh,h,h\n" + lines("{},{},{}"), "machines=all"),
        ("Part,Customer,Cut,Weld,Coat\n" + lines("K{n},Acme,{},{},{}"), "machines=all"),
        ("Machine,A,B,C,D,E\n" + LABELLED.replace(":", "").replace(" ", ","), "machines=all"),
        (f"Instance 1\nM1: 1 2\nM2: 3 4\nInstance 2\n{LABELLED}", "instance=2"),
        (OPERATIONS, None),
        (lines('{{"id": "K{n}", "times": [{}, {}, {}]}}'), None),
        (str(TIMES), "machines=all"),
    ],
)
def test_layouts_of_one_shop(saved, text, columns):
    assert read(saved(text), columns=columns).processing_times.tolist() == TIMES


def test_pairs_are_told_from_machine_rows_of_the_same_width(saved):
    pairs, rows = "0 5 1 2\n0 1 1 6\n0 4 1 3\n0 7 1 8\n", "1 5 2 6\n1 3 2 4\n"
    assert read(saved("4 2\n" + pairs)).processing_times[:, 0].tolist() == [5, 1, 4, 7]
    assert read(saved("4 2\n" + rows)).processing_times[:, 0].tolist() == [1, 5, 2, 6]


def test_a_square_block_keeps_machine_rows_and_offers_the_other_way(saved):
    file = saved("3 3\n" + lines("{} {} {}", TIMES[:3]))
    assert read(file).processing_times.T.tolist() == TIMES[:3]
    assert "machines=columns" in read(file).origin.warnings[0]
    chosen = read(file, columns="machines=columns")
    assert (chosen.processing_times.tolist(), chosen.origin.warnings) == (TIMES[:3], ())


@pytest.mark.parametrize(
    "dues",
    [
        "Due dates:\n25 30 18\n40 22",
        "due: 25 30 18 40 22",
        "Reldue\n" + lines("-1 {3} -1 -1", WITH_DUES),
    ],
)
def test_due_dates_below_the_times_are_read(saved, dues):
    shop = read(saved(f"5 3\n{PAIRS}{dues}"), objective="tardiness")
    assert shop.digest == FlowShop(TIMES, due_dates=DUES, objective="tardiness").digest


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5 3\n" + PAIRS.replace("0 3 1 8", "1 3 0 8"), "a job shop.*line 3 is 1, 0, 2"),
        ("2 3 1.5\n2 1 1 5 2 2 4 3 6\n1 2 1 3 3 4\n", "flexible job shop"),
        (
            "Nb of jobs, Nb of Machines\n2 2 9 9 9 9\nTimes\n5 6\n7 8\nMachines\n1 2\n2 1",
            "open shop",
        ),
        ("# open shop\n5 3\n" + JOBS, "an open shop.*machines=columns"),
        ("5 3\n2 1 2\n" + JOBS, "hybrid flow shop"),
        ("5 3\n2\n" + PAIRS, "distributed flow shop"),
        (f"5 3\n{PAIRS}SSD\nM0\n0 1 2 3 4\n", "'SSD' holds set-up times"),
        (f"5 3\n{PAIRS}25 30 18 40 22\n", "line 7: .*'Due dates:'"),
        ("5 3\n" + lines("{} {} {} {}", WITH_DUES), "one number more"),
        (OR_LIBRARY, r"2 flow shops \(1 is car1, 2 is car2\)"),
        (OPERATIONS.replace("K2,1", "K2,4"), "a job shop"),
        (OPERATIONS.replace("K2,1", "K2,2"), "flexible job shop"),
    ],
)
def test_what_is_not_modelled_is_refused_by_its_name(saved, text, message):
    with pytest.raises(AcgaError, match=message):
        read(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "Job,Cut,Weld,Coat,Qty\n" + lines("K{n},{},{},{},5"),
        "Job,Cut,Weld,Coat,Zzz\n" + lines("K{n},{},{},{},{}", WITH_DUES),
        "Job,Zzz,Cut,Weld,Coat\n" + lines("K{n},{n},{},{},{}"),
        "Job,M1,M2,M3,Zzz\n" + lines("K{n},{},{},{},4"),
        lines("{},{},{},{}", WITH_DUES),
        MACHINES,
    ],
)
def test_all_machines_warns_of_other_columns_and_its_advice_works(saved, text):
    shop = read(saved(text), columns="machines=all")
    assert shop.origin.warnings
    if advice := re.search('columns="(.*?)"', str(shop.origin.warnings)):
        shop = read(saved(text), columns=advice[1])
    assert shop.processing_times.tolist() == TIMES


def test_a_count_above_four_columns_stays_a_job_list(saved):
    file = saved("5\n" + lines("{} {} {} {n}"))
    assert isinstance(jobs := read(file), SingleMachine)
    assert "machines=columns" in jobs.origin.warnings[0]
    with pytest.raises(AcgaError, match="sks or wet"):
        read(file, columns="machines=all")
    assert read(file, columns="machines=columns").n_machines == 4


@pytest.mark.parametrize("text", ["5 3\n" + PAIRS, "5\n3\n" + JOBS, LABELLED, OPERATIONS])
def test_working_hours_apply(saved, text):
    when = {"start": "2027-04-05T06:00", "hours": "Mon-Fri 06:00-14:00"}
    origin = read(saved(text), columns="unit=h", **when).origin
    assert (origin.time_unit, origin.calendar.has_time_off) == (timedelta(hours=1), True)


def test_a_sweep_runs_every_captioned_instance(saved):
    references = saved("instance,value\ncar2,30\n", name="best.csv")
    suite = load_suite("files", path=saved(OR_LIBRARY), columns="unit=h", references=references)
    found = {case.instance.name: case.reference for case in suite.cases}
    assert found == {"jobs_car1": None, "jobs_car2": 30}
