"""Encodings, separators, headers, and rows that are not jobs."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from acga.errors import AcgaError
from acga.problems.base import MAX_JOBS
from acga.tables.encoding import MAX_BYTES, read_text

CLEAN = "job,p,d\nA,4,9\n007,2.5,6\n"
JOBS = [("A", 4, 9), ("007", 2.5, 6)]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r"),
        CLEAN + "\x1a",
        "sep=;\njob;p;d\nA;4;9\n007;2,5;6",
        "Press 2, week 14\nBy Ann, Monday\njob;p;d\nA;4,0;9\n007;2,5;6",
        'job,p,d\nA,4,9\n007,"2,5",6',
        'job, p, d\n "A", 4, 9\n="007", 2.5, 6',
        "| job | p | d |\n|---|---|---|\n| A | 4 | 9 |\n| 007 | 2½ | 6 |",
        f"```csv\n{CLEAN}```\n",
        "job p d\nA 4 9\n007 2.5 6",
        "job   processing time   due date\nA     4    9\n007   2.5  6",
        ",,,\n,job,p,d\n,A,4,9\n,,,\n,007,2.5,6",
        "job,p,d\nA,4,9,\n007,2.5,6,",
        'job,"Processing\ntime",d,note\nA,4,9,"rush,\nby hand"\n007,2.5,6,',
        "Week 14\njob,A,007\np,4,2.5\nd,9,6",
        "job,p,d\n,h,h\nA,4,9\n007,2.5,6",
        "job,p,d\nA,4,9\njob,p,d\n007,2.5,6",
        CLEAN + "Total,6.5,",
        CLEAN + "Total,6.5,15\nAverage,3.25,7.5",
        "job,p,d\nA,4,9\nSubtotal,4,9\n007,2.5,6\nSubtotal,2.5,6\nGrand Total,6.5,15",
        CLEAN + "* estimated\nExported on Monday, by Ann\n\nDraft",
        "job,p,d,time,weight (kg),machine,setup,r\nA,4,9,1,5,M1,0,0\n007,2.5,6,2,7,M1,,0",
        "job,p,duration,d\nA,4,4,9\n007,2.5,2.5,6",
    ],
)
def test_saved_forms(jobs, read, text):
    assert jobs(text) == JOBS
    assert read(text).digest == read(CLEAN).digest


@pytest.mark.parametrize(
    "header",
    [
        "JobID,ProcessingTime,DueDate",
        "Order No.,Run time [hrs],Due by",
        "Task name,duration_hours,due_in_hours",
        "j,pⱼ,dⱼ",
        "Job (j),Processing time (p),Due date (d)",
        "Auftrag,Bearbeitungszeit (Std.),Fälligkeit",
        "Tâche,Durée,Date d'échéance",
        "Pedido,Duración,Fecha de entrega",
        "工件,加工时间,交期",
    ],
)
def test_header_spellings(jobs, header):
    assert jobs(CLEAN.replace("job,p,d", header)) == JOBS


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((name, "Böhm") for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        ("cp1251", "Корпус насоса большой"),
        ("cp1251", "Болт"),
        ("cp1251", "Корпус"),
        ("cp1251", "ПЛИТА"),
        ("gbk", "轴承"),
        ("gbk", "齿轮 外壳"),
        ("gbk", "轴承 Болт"),
        ("cp949", "베어링"),
        ("cp932", "ポンプの部品を加工する"),
    ],
)
def test_encodings(jobs, encoding, name):
    assert jobs(f"job,p,d\n{name},4,9\n".encode(encoding)) == [(name, 4, 9)]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("A,x,4,9\n007,y,2.5,6", "job,-,processing_time,due_date"),
        ("A;x;4;9\n007;y;2,5;6", ["job", "", "p", "d"]),
        ("2\nA 4 9\n007 2.5 6", "job,p,d"),
        ("Wat,Hoelang,Wanneer\nA,4,9\n007,2.5,6", "job,p,d"),
        ("job,p,duration,d\nA,1,4,9\n007,1,2.5,6", "processing_time=Duration"),
        ('job,"Net, real",d,r\nA,4,9,1\n007,2.5,6,2', 'p="Net, real",release_date=-'),
    ],
)
def test_columns_option(jobs, text, columns):
    assert jobs(text, columns=columns) == JOBS


def test_a_stray_byte_in_utf8(read):
    names = read("job,p,d\nTâche à côté,1,2\n".encode() + b"Zo\xeb,1,2").job_names
    assert names == ("Tâche à côté", "Zoë")


def test_named_encoding(jobs):
    assert jobs("job,p,d\nŁódź,4,9".encode("cp1250"), columns="encoding=cp1250") == [("Łódź", 4, 9)]


def test_names_tell_jobs_apart(read):
    names = read('job,p,d\nA,1,2\nA,1,2\n,1,2\n"x\ny",1,2\nTotal,9,2\n#5,1,2').job_names
    assert names == ("A", "A (line 3)", "(line 4)", "x y", "Total", "#5")


@pytest.mark.parametrize(
    ("header", "objective", "early", "late"),
    [
        ("Early penalty,Cost if late", "earliness-tardiness", 2, 3),
        ("\u03b1_j,\u03b2_j", "tardiness", 0, 3),
        ("colour,Weight", "earliness-tardiness", 3, 3),
        ("colour,tardiness_weight", "earliness-tardiness", 1, 3),
        ("earliness_weight,w", "earliness-tardiness", 2, 3),
        ("colour,Late cost (€/day)", "tardiness", 0, 3 / 24),
    ],
)
def test_weights(read, header, objective, early, late):
    instance = read(f"p (h),d,{header}\n4,9,2,3", objective=objective)
    assert (*instance.earliness_weights, *instance.tardiness_weights) == (early, late)


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("", None, "empty"),
        ("job,p,d\n", None, "no jobs"),
        (b"\x89PNG\0\0\1\2", None, "not a text file"),
        ("<html><table>", None, "HTML"),
        (
            "job,p,duration,d\nA,1,4,9",
            None,
            "line 1: column 2 .* column 3 .* could each be processing_time",
        ),
        (CLEAN + "B,,3", None, "line 4, column 2 .* empty"),
        (CLEAN + "B,,", None, "line 4, column 2 .* empty"),
        (CLEAN + "Big steel pump frame,tbd,tbd", None, "line 4, column 2"),
        (CLEAN + "Big frame 2 3", None, "line 4, column 2"),
        (CLEAN + "B,-1,3", None, "line 4, column 2 .* negative"),
        (CLEAN + "B,2,5,3", None, "line 4 has 4 cells where 3"),
        (CLEAN + "B,\x1b[2J,3", None, r"\\x1b"),
        ('p,d,note\n1,2,"big\n3,4,x\n5,6,y', None, "line 2: a quote"),
        ('p,d,note\n1,2,"a\nb"\nx,4,', None, "line 4, column 1"),
        ("job,A,B\np,4,x\nd,9,6", None, "column 3, line 2"),
        ("p,d,w\n1,2,3\n1,2,", None, "line 3, column 3"),
        ("p,d,machine\n1,2,M1\n1,2,M2", None, "line 3.*second machine"),
        ("p,d,setup time\n1,2,0\n1,2,-0.5", None, "line 3, column 3 .* negative"),
        ("p,d,release\n1,2,\n1,2,-3", None, "line 3, column 3 .* negative"),
        ("p,d,preemptive\n1,2,no\n1,2,yes", None, "line 3.*pre-emption is not modelled"),
        ("p,d,predecessors\n1,2,\n1,2,1", None, "line 3.*not modelled"),
        (CLEAN, "weight=Price", "no 'Price' column"),
        (CLEAN, "job,colour", "no role 'colour'"),
        (CLEAN, "job,p", "also name due_date"),
        (CLEAN, "p,p,d", "twice"),
        (CLEAN, "job,p,d,w", "more columns"),
        (CLEAN, "encoding=hex", "not known"),
        (b"p,d\n\xff", "encoding=utf-8", "not in utf-8"),
        (CLEAN, "dates=soon", "dmy, mdy or ymd"),
    ],
)
def test_refusals(read, text, columns, message):
    with pytest.raises(AcgaError, match=message):
        read(text, columns=columns)


def test_limits(read, tmp_path):
    assert read("p,d\n" + "1,2\n" * MAX_JOBS).n_jobs == MAX_JOBS
    for count in (MAX_JOBS + 1, 10 * MAX_JOBS):
        with pytest.raises(AcgaError, match="50,000 jobs"):
            read("p,d\n" + "1,2\n" * count)
    with (tmp_path / "big").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(AcgaError, match=r"big: .* 32 MB"):
        read_text(tmp_path / "big")


CELLS = ["", "1", "2.5", "-3", "1,234", "1:30", "2 h", "1 shift", "5/4/27", "2027-04-05", "Total"]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=200)
@given(
    st.sampled_from(
        ["job;p;d", "p (h);d;r", "p;due date;due time", "p;d (days);w", "p;d;setup", ""]
    ),
    st.lists(st.lists(st.sampled_from(CELLS) | st.text(max_size=3), max_size=4), max_size=4),
    st.sampled_from([None, "p,d", "unit=min"]),
)
def test_any_table_is_read_or_refused(read, header, rows, columns):
    text = "\n".join([header, *map(";".join, rows)])
    try:
        instance = read(text, columns=columns, start="2027-04-05")
    except AcgaError:
        return
    assert len(set(instance.job_names)) == instance.n_jobs
    assert min(instance.processing_times) >= 0
