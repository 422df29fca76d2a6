import re
import shlex

import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser

from acga import read
from acga.datasets import load_suite
from acga.datasets.option_names import for_command, for_sweep, respelled
from acga.datasets.options import Options, pair, parse_options
from acga.errors import AcgaError

DATED = "job,duration (h),due\na,2,2027-04-06\n"


@pytest.fixture
def file(tmp_path):
    return tmp_path / "jobs.csv"


@pytest.mark.parametrize(
    ("text", "in_python", "in_a_sweep"),
    [
        (DATED, 'as in start="2027-04-05T06:00".', "as in instances.start=2027-04-05T06:00."),
        (
            "4,9\n2,6\n",
            'order: columns="processing_time,due_date"',
            "order: instances.columns=\"'processing_time,due_date'\"",
        ),
        ("p,d,machine\n4,9,A\n4,9,B", 'columns="machine=-"', "instances.columns=machine=-"),
        ("job,p\nA,4\n", 'objective="completion-time" or', "instances.objective=makespan."),
        ("p,d\n4,9\nsee --start,6\n", "'see --start'", "'see --start'"),
    ],
)
def test_refusals_spell_options_as_the_caller_does(file, text, in_python, in_a_sweep):
    file.write_text(text)
    with pytest.raises(AcgaError, match=re.escape(in_python)):
        read(file)
    with pytest.raises(AcgaError, match=re.escape(in_a_sweep)):
        load_suite("files", path=file)


def test_notes_do_too(file):
    file.write_text(DATED)
    assert 'columns="due_time=24:00".' in str(read(file, start="2027-04-05").origin.notes)
    assert "s.columns=due_time" in str(load_suite("files", path=file, start="2027-04-05").notes)


def test_a_suite_of_files_takes_the_readers_options(file):
    file.write_text("2,2027-04-06\n")
    options = {"columns": "p,d,unit=h", "start": "2027-04-05T06:00", "objective": "tardiness"}
    instance = load_suite("files", path=file, **options).cases[0].instance
    assert (instance.due_dates.tolist(), instance.earliness_weights.tolist()) == ([18], [0])
    unit = load_suite("files", path=file, weights="unit", **options).cases[0].instance
    assert unit.digest == instance.digest
    with pytest.raises(AcgaError, match=r"instances\.columns needs instances=files"):
        load_suite("builtin", **options)


@pytest.mark.parametrize("header", ["Wanted by", "Date d'envoi, net", "Cost $x `y`!", "希望"])
def test_a_suggestion_can_be_pasted(header):
    item = pair("due_date", header)
    message = Options().adding(item)
    assert shlex.split(respelled(message, for_command)) == ["--columns", item]
    [word] = shlex.split(respelled(message, for_sweep))
    assert OverridesParser.create().parse_override(word).value() == item
    assert parse_options(item).headers == {"due_date": header}
