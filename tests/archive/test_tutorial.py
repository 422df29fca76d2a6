"""The tutorial's study, from the sweep to a compiled table and an archive that proves itself."""

import os
import shlex
import shutil
import subprocess
import sys
import zipfile

import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

from tests.test_manual import DOCS, WITHOUT_SERVICES, blocks

TUTORIAL = DOCS / "tutorial.md"

pytestmark = pytest.mark.slow


def acga(folder, *words, **variables):
    command, environment = [sys.executable, "-m", "acga", *words], os.environ | variables
    return subprocess.run(command, cwd=folder, env=environment, text=True, stdout=subprocess.PIPE)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "anneal.py").write_text(blocks(TUTORIAL, "python")[0])
    lines = "".join(blocks(TUTORIAL, "sh")).splitlines()
    lines.remove("acga report early")  # the first of two, which the second replaces
    for line in lines:
        if line.startswith("acga") and "early" in line:
            words = shlex.split(line)[1:]
            if words[0] == "sweep":
                words += WITHOUT_SERVICES
            assert acga(folder, *words).returncode == 0
    return folder


def test_its_archive_verifies_alone_until_it_is_changed(study, tmp_path):
    shutil.copy(study / "study.zip", tmp_path)
    (study / "anneal.py").unlink()
    fresh = {"ACGA_CACHE_DIR": str(tmp_path / "cache")}
    done = acga(tmp_path, "verify", "study.zip", **fresh)
    assert (done.returncode, done.stdout) == (0, blocks(TUTORIAL, "text")[-1])

    with zipfile.ZipFile(tmp_path / "study.zip") as archive:
        archive.extractall(tmp_path / "changed")
    [code] = (tmp_path / "changed/provenance").glob("*anneal.py")
    code.write_text(code.read_text().replace("0.9999", "0.999"))
    part = min((tmp_path / "changed/replications").iterdir())
    rows = pq.read_table(part)
    place = rows.column_names.index("objective")
    pq.write_table(rows.set_column(place, "objective", pc.subtract(rows[place], 1)), part)
    shutil.make_archive(tmp_path / "changed", "zip", tmp_path, "changed")
    done = acga(tmp_path, "verify", "changed.zip", **fresh)
    assert done.returncode == 1
    assert "anneal.py was changed" in done.stdout
    assert "but its schedule costs" in done.stdout


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_its_table_compiles(study):
    (study / "paper.tex").write_text(blocks(TUTORIAL, "latex")[0])
    subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=study, check=True, input=b"")
    assert "anneal.py" in (study / "early/report/tables/by_group.tex").read_text()
