"""The manual's links lead somewhere, and the output that it shows is the real one."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, stored

README = ROOT / "README.md"
DOCS = ROOT / "docs"
WITHOUT_SERVICES = ["cluster=inline", "tracking.enabled=false"]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", [README, *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / (file or page.name)
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@pytest.mark.parametrize("folder", ["acga", "conf", "docs/examples", "runners", "scripts", "tests"])
def test_the_pages_that_code_names_exist(folder):
    for file in (ROOT / folder).rglob("*"):
        if file.is_file() and "__pycache__" not in file.parts:
            text = file.read_text(errors="replace")
            for page, anchor in re.findall(r"\bdocs/([\w-]+\.md)#?([\w-]*)", text):
                assert (DOCS / page).exists(), file
                assert not anchor or anchor in anchors(DOCS / page), file


def test_solve_prints_what_its_page_shows(tmp_path):
    shutil.copytree(DOCS / "examples", tmp_path, dirs_exist_ok=True)
    command = [sys.executable, "-m", *shlex.split(blocks(DOCS / "planning.md", "sh")[0])]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert printed == blocks(DOCS / "planning.md", "text")[0]


def without_times(text):
    """Times depend on the machine, and the columns' widths on the times."""
    return " ".join(re.sub(r"[\d.,]+ (µs|ms|s)\b|─+", "", text).split())


def test_the_readmes_sweep_prints_the_table_that_it_shows(tmp_path):
    words = shlex.split(re.search(r"(?m)^scripts/sweep (.*)", README.read_text())[1])
    command = [sys.executable, "-m", "acga", "sweep", *words, *WITHOUT_SERVICES]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert without_times(printed) == without_times(blocks(README, "text")[0])


def test_the_readmes_program_draws_a_chart(tmp_path, monkeypatch):
    shutil.copytree(DOCS / "examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)
    exec(blocks(README, "python")[0], {})
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_tutorial_prints_what_it_shows_and_its_finding_holds(tmp_path):
    tutorial = (DOCS / "tutorial.md").read_text().partition("## 5.")[0]
    without_services = {"sweep": WITHOUT_SERVICES, "report": []}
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
