import inspect
import shutil
import subprocess
import sys

import pytest

import acga
from acga.datasets import load_suite
from acga.problems.objectives import OBJECTIVES
from acga.problems.shop.model import MAX_MACHINES
from acga.shop_options import OPTIONS
from tests.support import ROOT

DECLARATION = """
    line_number: Annotated[int | None, Number("The production line", 1, 9)] = None

    def __post_init__("""
USE = """
    if shop.line_number:
        notes.append(f"Planned with --line-number {shop.line_number}")
    is_warning = """

SECTION = """
@dataclass(frozen=True)
class Budget:
    max_hours: Annotated[int, Number("The most hours to spend", 1, 99)] = 8

@dataclass(frozen=True)
class SweepSettings:
    budget: Annotated[Budget, Section("What to spend")] = Budget()
"""

TRIAL = """
import contextlib, inspect, io, pytest
import acga
from acga.api.keywords import specs_from
from acga.cli import main
from acga.cli.sweep.composition import jobs_from
from acga.datasets import load_suite

def output_of(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
        with contextlib.suppress(SystemExit):
            main(words)
    return " ".join(out.getvalue().split())

assert "Planned with line_number=3" in acga.read("jobs.csv", line_number=3).origin.notes
for function in (acga.read, load_suite):
    assert inspect.signature(function).parameters["line_number"].default is None
    assert "line_number: The production line: 1 to 9. Default None." in function.__doc__
with pytest.raises(acga.AcgaError, match="instances.lineNumber needs instances=files"):
    load_suite("builtin", line_number=3)

for command in ("solve", "import"):
    assert "--line-number LINE_NUMBER the production line" in output_of(command, "--help")
    refusal = output_of(command, "jobs.csv", "--line-number", "10")
    assert "line_number=10 must be a whole number from 1 to 9" in refusal
assert "instances.lineNumber The production line: 1 to 9." in output_of("sweep", "--help")

words = ["instances=files", "instances.path=jobs.csv"]
_, [plain, typed] = jobs_from(["-m", *words, "instances.lineNumber=null,3"])
assert "instances.lineNumber" not in plain.requested
assert typed.requested == plain.requested | {"instances.lineNumber": 3}
assert "Planned with instances.lineNumber=3" in " ".join(typed.instances.load().notes)
with pytest.raises(acga.AcgaError, match="instances.lineNumber=10 must be a whole number"):
    jobs_from([*words, "instances.lineNumber=10"])

keywords = {"algo": "acga", "instances_path": "jobs.csv", "instances_line_number": 3}
_, [called] = specs_from(keywords, "files", None, None, print)
assert (called, called.requested) == (typed, typed.requested)

assert "budget.maxHours The most hours to spend: 1 to 99." in output_of("sweep", "--help")
assert jobs_from(words)[0].budget.max_hours == 8
settings, [spec] = jobs_from([*words, "budget.maxHours=2"])
assert (settings.budget.max_hours, spec.requested) == (2, plain.requested)
assert specs_from(keywords | {"budget_max_hours": 2}, "files", None, None, print)[0] == settings
with pytest.raises(acga.AcgaError, match="budget.maxHours cannot be swept"):
    jobs_from(["-m", "budget.maxHours=2,3"])
"""


def test_a_new_setting_needs_only_its_declaration_and_its_use(tmp_path):
    """In a copy of the package, add a shop option, and a section of keys for the whole sweep."""
    for folder in ("acga", "conf"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for name, place, addition in [
        ("shop_options.py", "\n    def __post_init__(", DECLARATION),
        ("datasets/reading.py", "\n    is_warning = ", USE),
        ("experiment/settings.py", "\n@dataclass(frozen=True)\nclass SweepSettings:\n", SECTION),
    ]:
        file = tmp_path / "acga" / name
        file.write_text(file.read_text("utf-8").replace(place, addition), "utf-8")
    (tmp_path / "jobs.csv").write_text("job,duration,due\nA,4,9\nB,2,3\n")
    trial = subprocess.run(
        [sys.executable, "-c", TRIAL], cwd=tmp_path, capture_output=True, text=True
    )
    assert trial.returncode == 0, trial.stderr


def test_the_options_offer_what_the_problems_take():
    assert OPTIONS["objective"].domain.options == tuple(OBJECTIVES)
    assert OPTIONS["machines"].domain.high == MAX_MACHINES


@pytest.mark.parametrize("function", [acga.read, load_suite])
def test_a_misspelt_keyword_is_refused(function):
    assert set(OPTIONS) < set(inspect.signature(function).parameters)
    with pytest.raises(TypeError, match="holiday"):
        function("builtin", holiday="2027-05-01")
