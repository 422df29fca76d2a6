import json
import zipfile

import pytest

from acga import AcgaError, read
from acga.datasets import load_suite

JOBS = [{"id": "A", "duration": 4.125, "dueDate": 9}, {"id": "B", "duration": 26, "dueDate": 12}]
COLUMNS = {key: [job[key] for job in JOBS] for key in JOBS[0]}
SETUPS = [{"from": "A", "to": "B", "time": 3}, {"from": "B", "to": "A", "time": 5}]


def is_the_list(instance):
    read_back = instance.job_names, instance.processing_times.tolist(), instance.due_dates.tolist()
    return read_back == (("A", "B"), [4.125, 26], [9, 12])


def row(*cells, repeated=1):
    def cell(value):
        if isinstance(value, str) and value.startswith("<"):
            return value
        kind = "string" if isinstance(value, str) else f'float" office:value="{value}'
        text = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="{kind}">{text}</table:table-cell>'

    start = f'<table:table-row table:number-rows-repeated="{repeated}">'
    return f"{start}{''.join(map(cell, cells))}</table:table-row>"


def ods(path, *rows):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body><office:spreadsheet>"
            f'<table:table table:name="Jobs">{"".join(rows)}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(JOBS, indent=1),
        json.dumps({"name": "week 12", "n": 2, "data": {"jobs": JOBS}}),
        json.dumps({job["id"]: {"p": job["duration"], "d": job["dueDate"]} for job in JOBS}),
        json.dumps(COLUMNS),
        f"// exported today\n{json.dumps(JOBS)}",
        json.dumps({key: dict(enumerate(values)) for key, values in COLUMNS.items()}),
        "\n".join(map(json.dumps, JOBS)),
    ],
)
def test_forms_of_json(saved, text):
    instance = read(saved(text, "utf-8-sig"))
    assert is_the_list(instance)
    assert not instance.origin.warnings


def test_other_keys_are_used_or_warned_of(saved):
    jobs = [job | {"tools": ["x"]} for job in JOBS]
    other = {"machines": 2, "buffer": 4, "breaks": [{"at": 3}]}
    instance = read(saved(json.dumps({"jobs": jobs, **other})))
    assert instance.n_machines == 2
    assert all(key in str(instance.origin.warnings) for key in ("buffer", "breaks", "tools"))


def test_changeovers_under_a_key_or_in_a_file(saved):
    matrix = saved(json.dumps({"A": {"B": 3}, "B": {"A": 5}}), name="setups.json")
    apart = read(saved(json.dumps(JOBS)), setups=matrix, objective="makespan")
    within = read(saved(json.dumps({"jobs": JOBS, "setups": SETUPS})), objective="makespan")
    assert apart.objective([1, 0]) == within.objective([1, 0]) == 35.125


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps({"jobs": JOBS}).replace("26", '"x"'), r"jobs\[1\], key \('duration'\): 'x'"),
        (json.dumps(JOBS).replace("26", "1e999999999"), "is not a number"),
        (json.dumps(JOBS)[:-1], "line 1, character .* not valid JSON"),
        (json.dumps([*JOBS, 3]), r"\[2\] is not an object"),
        (json.dumps(COLUMNS | {"weight": [1]}), "'weight' has a length of 1"),
        (json.dumps({"jobs": JOBS, "setup_times": [[0, 1], [2, 0]]}), "key 'setup_times' is not"),
        ('[{"p": 1, "p": 2}]', "'p' twice"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_faulty_json_is_refused_with_its_place(saved, text, message):
    with pytest.raises(AcgaError, match=message):
        read(saved(text))


def test_a_folder_of_json_and_ods(saved, tmp_path):
    padding = row('<table:table-cell table:number-columns-repeated="16384"/>', repeated=10**6)
    hours = '<table:table-cell office:value-type="time" office:time-value="PT26H00M00S"/>'
    rows = row("id", "duration (h)", "due"), row("A", 4.125, 9), row("B", hours, 12), padding
    ods(tmp_path / "a.ods", *rows)
    saved(json.dumps(JOBS), name="b.json")
    saved('{"seed": 1}', name="settings.json")
    cases = load_suite("files", path=tmp_path).cases
    assert [is_the_list(case.instance) for case in cases] == [True, True]


@pytest.mark.parametrize(
    ("last", "message"),
    [
        (row("A", 1, 2, repeated=10**9), "reaches row 1,000,000,001"),
        (row("A" * 10_000, repeated=20_000), "100 MB"),
        (row("A", 1, '<table:table-cell table:formula="of:=1+1"/>'), "no saved value"),
    ],
    ids=["rows", "text", "formula"],
)
def test_faulty_ods_is_refused(tmp_path, last, message):
    with pytest.raises(AcgaError, match=message):
        read(ods(tmp_path / "a.ods", row("id", "duration", "due"), last))
