from datetime import timedelta

import openpyxl
import pytest

from acga import AcgaError, FlowShop, SingleMachine, read
from acga.datasets import load_suite

TIMES = [[5, 2], [1, 6], [4, 3]]
TABLE = "Job,M1,M2\nA,5,2\nB,1,6\nC,4,3\n"
CAPTION = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
TAILLARD = CAPTION + "  3  2  873654221  13  12\nprocessing times :\n 5 1 4\n 2 6 3\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (TAILLARD, None),
        (TAILLARD + "3 2\n1 1 1\n1 1 1\n", "instance=1"),
        ("3 2\r\n5\t1\t4\r\n\r\n2\t6\t3", None),
        (TABLE, None),
        (f"Week 14\n\n{TABLE}Total,10,11\nExported on Monday\n", None),
        (TABLE + ",10,11\n", None),
        ("Auftrag;Maschine 1;Maschine 2;Summe\nA;5,0;2;7\nB;1;6;7\nC;4;3;7\n", None),
        ("Machine,J1,J2,J3\nM1,5,1,4\nM2,2,6,3\n", None),
        (",Stage A,Stage D\n1,5,2\n2,1,6\n3,4,3\n", None),
        ("Job,M1 (h),M2 (min)\nA,5,120\nB,1,360\nC,4,180\n", None),
        ("Job,M1,M2\nA,5,2\nP,1,6\nD,4,3\n", None),
        ("Processing times\nJob,M1,M2\nB,5,2\nC,1,6\nD,4,3\n", None),
        (TABLE.replace("M1,M2", "M9,M10"), None),
        (TABLE.replace("M1,M2", "M2,M1"), "machines=all"),
        (TABLE.replace("M1,M2", "Cut,Weld"), "machines=all"),
        ("Job,Weld,Due,Cut\nA,2,9,5\nB,6,9,1\nC,3,9,4\n", "machines=cut+weld"),
    ],
)
def test_forms_of_one_shop(saved, text, columns, encoding):
    shop = read(saved(text, encoding), columns=columns)
    assert isinstance(shop, FlowShop)
    assert shop.processing_times.tolist() == TIMES


def test_a_workbook_gives_names_and_units(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Job", "M1 (min)", "M2 (min)"], ["A", 5, 2.5], ["B", 1, 6]]:
        book.active.append(row)
    book.save(tmp_path / "shop.xlsx")
    shop = read(tmp_path / "shop.xlsx")
    assert (shop.job_names, shop.processing_times.tolist()) == (("A", "B"), [[5, 2.5], [1, 6]])
    assert shop.origin.time_unit == timedelta(minutes=1)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("job,p,d\nM1,5,2\nM2,1,6\n", None),
        ("job,M1,M2\np,5,1\nd,2,6\n", None),
        ("job,M1,M2\nduration,5,1\ndue date,2,6\n", None),
        ("job,M1,M2,duration,due\nA,2,3,5,2\nB,0,1,1,6\n", None),
        ("job,machine,p,d,quantity\nA,M1,5,2,9\nB,M1,1,6,9\n", None),
        ("machine,job,p,d,quantity\nM1,1,5,2,9\nM1,2,1,6,9\n", None),
        ("duration,due,machine,quantity\n5,2,M1,9\n1,6,M1,9\n", None),
        ("Order,Times\njob,duration,due,machine,quantity\nA,5,2,M1,9\nB,1,6,M1,9\n", None),
        (TABLE, "job,p,d"),
        ("2 2\n5 2\n1 6\n", "p,d"),
    ],
)
def test_job_lists_stay_job_lists(saved, text, columns):
    assert isinstance(read(saved(text), columns=columns), SingleMachine)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TAILLARD * 2, 'holds 2 flow shops.*columns="instance=1"'),
        (TAILLARD.replace(" 6 ", " "), "line 5: expected a machine's times for 3 jobs"),
        (TAILLARD.replace(" 2 6", " x 6"), "line 5: the time 'x'"),
        (TAILLARD.replace(" 6 ", " -6 "), "line 5: the time '-6'"),
        (TAILLARD.removesuffix(" 2 6 3\n"), "announces 2 machines, but 1 follow"),
        (TAILLARD + "1 2 3\n", "line 6 is one more row than line 2 announces"),
        (TAILLARD + "1 2 3 4\n", "line 6: expected the numbers of jobs and machines"),
        (CAPTION + "40000 900\n", "too many"),
        (CAPTION, "missing"),
        (TABLE.replace("1,6", "1,"), r"line 3, column 3 \('M2'\): the cell is empty"),
        (TABLE.replace("1,6", "1,-6"), "cannot be negative"),
        (TABLE.replace("1,6", "1,5,6"), "line 3 has 4 cells"),
        (TABLE.replace("M1", "M10"), "the route is unclear"),
        (TABLE.replace("M2", "M1"), "all different"),
        (TABLE.replace("M2", "M2 (min)"), "cannot be converted"),
        (TABLE.replace("M1,M2", "Cut,Weld"), "machines=all"),
        ("job,duration,due,machine,quantity\nA,5,2,M1,9\nB,1,6,M2,9\n", "second machine"),
        ("Job,M1,M2,Paint\nA,1,2,3\n", "'Paint'.* holds numbers"),
        ("Job,M1,M2,Setup\nA,1,2,3\n", "'Setup'.* set-up times, which are not modelled"),
        ("Job,M1,M2,Predecessor\nA,1,2,\nB,1,2,A\n", "line 3.*precedence is not modelled"),
        ("Job,M1,M2,Release\nA,1,2,-3\n", "line 2, column 4 .* negative"),
    ],
)
def test_refusals_name_the_cause(saved, text, message):
    with pytest.raises(AcgaError, match=message):
        read(saved(text))


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("M1,M2,Due,Weight,Release", None),
        ("M1,M2,d,w,r", "machines=all"),
        ("C,D,Due,Weight,Release", "machines=all"),
        ("Cut,Weld,Due,Late cost,Ready", "machines=Cut+Weld"),
        ("M1,M2,Promised,w,r", "due_date=Promised"),
        ("Cut,Weld,Delivery,w,r", "machines=all,due_date=Delivery"),
    ],
)
def test_dates_and_weights_beside_the_machines(saved, header, columns):
    text = f"Job,{header}\nA,5,2,9,2,0\nB,1,6,8,3,4\nC,4,3,7,1,\nTotal,10,11,,,\n"
    terms = {"due_dates": [9, 8, 7], "tardiness_weights": [2, 3, 1], "release_dates": [0, 4, 0]}
    shop = read(saved(text), columns=columns, objective="tardiness")
    assert shop.digest == FlowShop(TIMES, **terms, objective="tardiness").digest


def test_due_dates_change_no_makespan_even_if_they_cannot_be_read(saved):
    plain = read(saved(TABLE)).digest
    for due in ("9", "2027-04-05"):
        text = f"Job,M1,M2,Due\nA,5,2,{due}\nB,1,6,{due}\nC,4,3,{due}\n"
        assert read(saved(text)).digest == plain
    assert "leaves them out" in str(read(saved(text)).origin.notes)


def test_a_column_that_may_be_a_machine_or_a_date_is_not_guessed(saved):
    with pytest.raises(AcgaError, match="could be a machine or the due_date"):
        read(saved(TABLE.replace("M2", "Delivery")), columns="machines=all")


@pytest.mark.parametrize("text", [TABLE, TAILLARD])
def test_the_options_of_a_flow_shop_without_dates(saved, text):
    file = saved(text)
    assert read(file, objective="completion-time").objective([1, 2, 0]) == 7 + 10 + 12
    assert read(file, objective="earliness-tardiness").digest == read(file).digest
    with pytest.raises(AcgaError, match="weights=unit does not apply"):
        load_suite("files", path=file, weights="unit")
    with pytest.raises(AcgaError, match="no due_date column"):
        read(file, objective="tardiness")
    for option in ({"machines": 2}, {"idle": True}):
        with pytest.raises(AcgaError, match="is for job lists"):
            read(file, **option)


def test_a_file_of_several_gives_a_sweep_them_all(saved):
    cases = load_suite("files", path=saved(TAILLARD + "1 1\n7\n")).cases
    shops = {case.instance.name: case.instance.processing_times.tolist() for case in cases}
    assert shops == {"jobs_1": TIMES, "jobs_2": [[7]]}


def test_the_suite_pairs_each_shop_with_its_reference(data_dir):
    cases = load_suite("taillard").cases
    assert [case.instance.name for case in cases] == [f"ta{n:03}" for n in range(1, 121)]
    assert cases[0].instance.processing_times[0].tolist() == [54, 79, 16, 66, 58]
    bounds = [
        int(fields[3])
        for case in cases[::10]
        for name in [f"tai{case.instance.n_jobs}_{case.instance.n_machines}.txt"]
        for line in (data_dir / "taillard" / name).read_text().splitlines()
        if len(fields := line.split()) == 5
    ]
    for case, old_bound in zip(cases, bounds, strict=True):
        assert case.instance.bounds.lower <= case.reference <= old_bound < 1.03 * case.reference
