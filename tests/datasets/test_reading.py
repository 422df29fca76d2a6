import re
import subprocess
import sys

import pytest

from acga import read
from acga.datasets.sks_format import is_sks
from acga.errors import AcgaError

SKS = "2\n6 0 10 1 2\n4 0 -3 3 5\n"
WET = "  2\r\n    6  10   1  2\r\n    4  -3   3  5\r\n"
JOB_LIST = (
    "job,processing_time,due_date,earliness_weight,tardiness_weight\na,6,10,1,2\nb,4,-3,3,5\n"
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        SKS,
        WET,
        JOB_LIST,
        SKS.replace("\n", "\r"),
        SKS.replace(" ", "\t"),
        SKS.replace(" ", "\N{NO-BREAK SPACE}"),
        SKS.replace(" ", ", "),
        "2,,,,\n6,0,10,1,2\n4,0,-3,3,5\n,,,,\n",
        '"2";;;\n"6";"10";"1";"2"\n"4";"-3";"3";"5"',
        "Week 12\n\n2 # jobs\n# p d alpha beta\n6.0 1e1 1 2\n\n4 -3 3 5\n\x1a",
        "2024\n" + JOB_LIST,
    ],
)
def test_every_form_of_a_file_gives_the_same_jobs(saved, text, encoding):
    instance = read(saved(text, encoding))
    assert instance.name == "jobs"
    assert instance.processing_times.tolist() == [6, 4]
    assert instance.due_dates.tolist() == [10, -3]
    assert instance.earliness_weights.tolist() == [1, 3]
    assert instance.tardiness_weights.tolist() == [2, 5]


@pytest.mark.parametrize(("text", "name"), [(SKS, "jobs.csv"), (JOB_LIST, "jobs.dat")])
def test_content_decides_the_layout_whatever_the_ending(saved, text, name):
    assert read(saved(text, name=name)).objective([0, 1]) == 4 * 1 + 13 * 5


def test_the_sks_layout_gives_release_dates_and_takes_a_shop(saved):
    shop = read(saved(SKS.replace("4 0", "4 7")), machines=2, idle=True)
    assert (shop.release_dates.tolist(), shop.n_machines, shop.idle) == ([0, 7], 2, True)


def test_the_tardiness_objective_makes_earliness_free(saved):
    assert read(saved(SKS), objective="tardiness").objective([0, 1]) == 13 * 5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2\n6 0 10 1 2\n\n4 -7 3 3 5\n", "line 4: the release date is -7"),
        ("3\n6 10 1 2\n4 3 3 5\n", "announces 3 jobs but lists 2"),
        ("3\n", "announces 3 jobs but lists 0"),
        ("1\n6 10 1 2\n4 3 3 5\n", "line 3: expected no more than 1"),
        ("2\n6 0 10 1 2\n4 3 3 5\n", "line 3: expected 5 numbers"),
        ("1\n6 10 1\n", "line 2: expected 5 numbers .* or 4"),
        ("1\n6 soon 1 2\n", "line 2: the due date is 'soon'"),
        ("1\n6 1,200 1 2\n", "line 2: the due date is '1,200'"),
        ("1\n6 nan 1 2\n", "line 2: the due date is 'nan'"),
        ("1\n-6 10 1 2\n", "line 2: the processing time is -6"),
        ("1\n1e17 10 99 99\n", "jobs.txt: Costs could reach"),
        ("0\n", "number of jobs"),
        ("1.5\n6 10 1 2\n", "number of jobs"),
        ("1e99\n6 10 1 2\n", "number of jobs"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(saved, text, message):
    with pytest.raises(AcgaError, match=message):
        read(saved(text))


@pytest.mark.parametrize(
    "option", [{"columns": "p,d"}, {"start": "2026-01-05"}, {"objective": "x"}, {"setups": "x"}]
)
def test_an_option_that_cannot_apply_is_refused(saved, option):
    with pytest.raises(AcgaError, match=next(iter(option))):
        read(saved(SKS), **option)


def test_a_job_list_refuses_an_unknown_objective(saved):
    with pytest.raises(AcgaError, match="not one of earliness-tardiness, tardiness, c"):
        read(saved(JOB_LIST), objective="earliness")


@pytest.mark.parametrize("name", ["absent.txt", "."])
def test_an_unreadable_path_is_named(tmp_path, name):
    with pytest.raises(AcgaError, match=re.escape(f"{tmp_path / name}: cannot read")):
        read(tmp_path / name)


def test_a_name_may_start_with_a_tilde(saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert read(saved(JOB_LIST, name="~jobs.csv").name).name == "~jobs"


def test_the_default_suite_loads_no_heavy_library():
    script = "import sys, acga.datasets as d; d.load_suite('builtin'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"pandas", "pyarrow", "pooch", "requests", "ray", "mlflow", "hydra"} & set(loaded)


@pytest.mark.parametrize("text", ["job,p,d\na,6,10\nb,4,3\n,10,\n", "job,p,d\n2024,,\n1,6,10\n"])
def test_a_lone_number_inside_a_job_list_is_not_a_job_count(text):
    assert not is_sks(text)
