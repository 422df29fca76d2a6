"""The manual's links lead somewhere, and the output that it shows is the real one."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, stored

DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name
)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / (file or page.name)
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@pytest.mark.parametrize("page", ["solve.md", "planning.md"])
def test_solve_prints_what_its_page_shows(page, tmp_path):
    shutil.copytree(DOCS / "examples", tmp_path, dirs_exist_ok=True)
    command = [sys.executable, "-m", *shlex.split(blocks(page, "sh")[0])]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert printed == blocks(page, "text")[0]


def without_times(text):
    """Times depend on the machine, and the columns' widths on the times."""
    return " ".join(re.sub(r"[\d.,]+ (µs|ms|s)\b|─+", "", text).split())


@pytest.mark.slow
def test_the_tutorial_prints_what_it_shows_and_its_finding_holds(tmp_path):
    tutorial = (DOCS / "tutorial.md").read_text()
    without_services = {"sweep": ["cluster=inline", "tracking.enabled=false"], "report": []}
    printed, compared = "", 0
    for language, block in re.findall(r"```(sh|text)\n(.*?)```", tutorial, re.DOTALL):
        if language == "text":
            assert without_times(printed).startswith(without_times(block))
            compared += 1
        for _, *words in map(shlex.split, re.findall(r"(?m)^acga (?:sweep|report) .*", block)):
            command = [sys.executable, "-m", "acga", *words, *without_services[words[0]]]
            printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert compared == 4

    gaps = stored(tmp_path / "early").to_pandas().groupby("algo").gap_percent.mean()
    assert gaps["acga"] < gaps["sga"] / 2
