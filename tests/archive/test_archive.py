"""A folder keeps what made its rows, and `acga verify` finds any change to either."""

import json
import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import acga
from acga.archive import packing
from acga.cli import main
from acga.experiment.machine import this_machine
from acga.store.provenance import Provenance
from acga.toolkit import evaluate, running, uncompiled
from tests.support import ROOT

QUICK = ["cluster=inline", "tracking.enabled=false", "replications=2", "evaluations=200"]

ALGORITHM = """
from pathlib import Path
from acga.toolkit import evaluate, running, uncompiled
from moves.shifts import shifted

@uncompiled
def algorithm(run, sequence, rng, steps="steps.txt", extra=0):
    step = int(Path(steps).read_text()) + int((Path(__file__).parent / "more.txt").read_text())
    while running(run):
        evaluate(run, sequence)
        sequence = shifted(sequence, step + extra)
"""
SHIFTS = """
import numpy as np

def shifted(sequence, step):
    return np.roll(sequence, step)
"""
PROBLEM = """
from dataclasses import dataclass
from pathlib import Path
import numpy as np
from acga.toolkit import CustomInstance, uncompiled

@dataclass
class Sizes:
    values: np.ndarray

SIZES = np.loadtxt(Path(__file__).parent / "data" / "sizes.txt")

def instances():
    yield CustomInstance("sizes", 7, Sizes(SIZES))

@uncompiled
def cost(data, sequence):
    return float(data.values[sequence].cumsum().sum())
"""


def sweep(*words):
    assert main(["sweep", *QUICK, *words]) == 0


def verify(capsys, source, *options):
    capsys.readouterr()
    status = main(["verify", str(source), *options])
    return status, "".join(capsys.readouterr())


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two versions of an algorithm on a table and on a problem of the user's, all now deleted."""
    home, results = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("study") / "results"
    files = {
        "code/mine.py": ALGORITHM,
        "code/moves/shifts.py": SHIFTS,
        "code/more.txt": "1",
        "steps.txt": "1",
        "other.txt": "3",
        "problem.py": PROBLEM,
        "data/sizes.txt": "3 1 4 1.5 9 2 6",
        "jobs.csv": "processing_time,due_date\n4,6\n2,1\n5,9\n3,3\n7,12\n",
    }
    for name, text in files.items():
        (home / name).parent.mkdir(exist_ok=True)
        (home / name).write_text(text)
    own = "algo=code/mine.py", f"output={results}"
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home)
        patch.setenv("SLURM_JOB_ID", "4711")
        patch.setenv("SOME_KEY", "hunter2")
        this_machine.cache_clear()
        table = "instances=files", "instances.path=jobs.csv", "instances.machines=2"
        sweep(*own, *table, "tracking.uri=http://me:hunter2@127.0.0.1:1")
        Path("code/mine.py").write_text(ALGORITHM.replace("+ extra", "- extra"))
        Path("steps.txt").write_text("2")
        sweep(*own, "instances=custom", "instances.path=problem.py", "+extra=1")
        sweep(*own, "instances.only=et20_22", f"+steps={home / 'other.txt'}")
    this_machine.cache_clear()
    shutil.rmtree(home)
    (results / "report").mkdir()
    (results / "report/index.html").write_text("The report")
    return results


@pytest.fixture
def copy(study, tmp_path):
    return shutil.copytree(study, tmp_path / "results")


def change_first_row(folder, column, change):
    part = min((folder / "replications").iterdir())
    table = pq.read_table(part)
    rows = table.to_pylist()
    rows[0][column] = change(rows[0][column])
    pq.write_table(pa.Table.from_pylist(rows, table.schema), part)


def test_an_archive_verifies_without_the_original_files(copy, tmp_path, capsys):
    (copy / "notes.txt").write_text("hunter2")
    assert main(["archive", str(copy), "--output", str(tmp_path / "study.zip")]) == 0
    shutil.rmtree(copy)
    assert verify(capsys, tmp_path / "study.zip") == (
        0,
        "Costed 6 of 6 stored schedules again, and repeated 6 runs.\nNo difference was found.\n",
    )
    with zipfile.ZipFile(tmp_path / "study.zip") as archive:
        content = {name: archive.read(name) for name in archive.namelist()}
    assert content["report/index.html"] == b"The report"
    assert not any(b"hunter2" in one for one in content.values())
    assert sum(name.endswith("-mine.py") for name in content) == 2
    text = content["README.txt"].decode()
    for part in ("+extra=1", "Slurm job 4711", "was jobs.csv", f"numpy {np.__version__}"):
        assert part in text


@pytest.mark.parametrize(
    ("column", "change", "message"),
    [
        ("objective", lambda cost: cost - 1, "but its schedule costs"),
        ("sequence", lambda jobs: [0] * len(jobs), "has no valid schedule"),
        ("starts", lambda starts: [one + 1 for one in starts], "other starting times"),
        ("evaluations", lambda count: count // 2, "has evaluations=100, but 200"),
    ],
)
def test_a_changed_row_fails(copy, capsys, column, change, message):
    change_first_row(copy, column, change)
    status, printed = verify(capsys, copy)
    assert status == 1
    assert message in printed


@pytest.mark.parametrize("name", ["mine.py", "shifts.py", "steps.txt", "jobs.csv", ".pickle"])
def test_a_changed_file_fails(copy, capsys, name):
    file = min((copy / "provenance").glob(f"*{name}"))
    file.write_bytes(file.read_bytes() + b"\n")
    status, printed = verify(capsys, copy)
    assert status == 1
    assert f"{file.name} was changed" in printed


def test_the_readable_source_is_what_runs(copy, capsys):
    """Even an edit that is stored under its right hash is found."""
    [old] = (copy / "provenance").glob("*-shifts.py")
    edited = SHIFTS.replace("sequence, step)\n", "sequence, 0)\n").encode()
    new = Provenance(copy).save_copy("shifts.py", edited)
    for entry in (copy / "provenance").glob("job-*.json"):
        entry.write_text(entry.read_text().replace(old.name, new))
    status, printed = verify(capsys, copy)
    assert status == 1
    assert "when repeated" in printed


def test_it_says_what_it_cannot_check(copy, capsys):
    shutil.rmtree(copy / "provenance")  # as in a folder of an older release
    public = "instances.only=et20_22", f"output={copy}"
    sweep(*public, "algo=sga", "timeLimit=0.01")
    sweep(*public, "algo=sga", "stopAt=reference")
    table = copy.parent / "theirs.csv"
    table.write_text("algo,instance,objective\ntheirs,et20_22,99999\n")
    assert (
        main(["import", str(table), "--suite", "builtin", f"--output={copy}", "--no-tracking"]) == 0
    )
    status, printed = verify(capsys, copy)
    assert status == 0
    for part in (
        "Costed 6 of 11 stored schedules again, and repeated 2 runs.",
        "Not checked: 4 runs, because the folder does not keep their instances",
        "Not checked: 1 run, because they were imported",
        "Not repeated: 2 runs, because the folder does not keep their code",
        "Not repeated: 2 runs, because a time limit",
    ):
        assert part in printed


def test_live_functions_and_instances_are_kept(tmp_path, capsys):
    @uncompiled
    def rotate(run, sequence, rng):
        while running(run):
            evaluate(run, sequence := np.roll(sequence, 1))

    instance = acga.SingleMachine(processing_times=[4, 2, 3], due_dates=[6, 1, 2])
    keys = {"evaluations": 9, "replications": 2, "cluster": "inline", "tracking": False}
    acga.sweep(algo=rotate, instances=[instance], output=tmp_path, **keys)
    [source] = (tmp_path / "provenance").glob("*.py")
    assert "def rotate(" in source.read_text()
    assert not any(re.search(rb"me:hunter\d", one.read_bytes()) for one in source.parent.iterdir())
    [entry] = source.parent.glob("sweep-*.json")
    assert json.loads(entry.read_text())["command"] is None
    status, printed = verify(capsys, tmp_path)
    assert status == 0
    assert "2 runs used their stored bytecode" in printed


@pytest.mark.slow
@pytest.mark.parametrize("release", ["bdcfaeb", "291bf46"])
def test_a_released_folder_has_no_difference(release, capsys):
    folder = next((ROOT / "tests/released" / release).rglob("replications")).parent
    status, printed = verify(capsys, folder, "--runs", "1")
    assert (status, printed.splitlines()[-1]) == (0, "No difference was found."), printed


@pytest.mark.parametrize("name", ["../outside", "{tmp}/outside", r"a\..\..\outside", "C:/outside"])
def test_unpacking_stays_in_its_folder(tmp_path, capsys, name):
    with zipfile.ZipFile(tmp_path / "bad.zip", "w") as archive:
        archive.writestr(name.format(tmp=tmp_path), "text")
    status, printed = verify(capsys, tmp_path / "bad.zip")
    assert status == 1
    assert "leads out of the archive" in printed
    assert not (tmp_path / "outside").exists()


def test_an_absurd_size_is_refused(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(packing, "_ALWAYS_ALLOWED_BYTES", 1000)
    with zipfile.ZipFile(tmp_path / "big.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("zeros", bytes(10**6))
    assert "would unpack to" in verify(capsys, tmp_path / "big.zip")[1]


def test_bad_input_gets_a_clear_error(tmp_path, capsys):
    (tmp_path / "text.zip").write_text("text")
    assert "is no archive" in verify(capsys, tmp_path / "text.zip")[1]
    assert "There is no folder or archive" in verify(capsys, tmp_path / "none")[1]
    assert "holds no results" in verify(capsys, tmp_path)[1]
    assert main(["archive", str(tmp_path), "--output", str(tmp_path / "study.zip")]) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["text.zip"]
