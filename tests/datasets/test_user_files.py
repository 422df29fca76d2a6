from pathlib import Path

import pytest

from acga.datasets.suites import load_suite
from acga.errors import AcgaError

JOBS = "2\n6 10 1 2\n4 3 3 5\n"


@pytest.fixture(autouse=True)
def _in_a_fresh_home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))


def save(*files, text=JOBS):
    for file in map(Path, files):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)


def loaded(path, **options):
    suite = load_suite("files", path=path, **options)
    return {case.instance.name: case.reference for case in suite.cases}


@pytest.mark.parametrize("path", ["set", "set/", "~/set", "set/*", "~/**/j*", Path("set")])
def test_a_folder_gives_its_instances_in_natural_order_without_clutter(path):
    save("set/j10.txt", "set/j2.DAT", "set/j1")
    clutter = [".DS_Store", "._j2.dat", "~$j.xlsx", ".~lock.j.csv#", "j1~", "README.txt", "j.png"]
    save(*(f"set/{name}" for name in clutter), text="not an instance")
    save("set/best.csv", text="instance,value\nj1,5\n")
    assert list(loaded(path)) == ["j1", "j2", "j10"]


def test_a_glob_with_an_ending_takes_that_ending():
    save("a.sks", "b.txt")
    assert list(loaded("*.sks")) == ["a"]


def test_brackets_in_a_name_are_not_a_glob():
    save("set [old]/a[1].txt", "set [old]/a1.txt")
    assert list(loaded("set [old]", only=["a[1]"])) == ["a[1]"]


def test_clashing_names_become_paths():
    save("set/a/jobs.txt", "set/b/jobs.txt", "set/b/jobs.dat", "set/b/other.txt")
    assert list(loaded("set/**")) == ["a/jobs.txt", "b/jobs.dat", "b/jobs.txt", "other"]


def test_only_applies_before_reading():
    save("good.txt")
    save("bad.txt", text="3\n")
    assert list(loaded(".", only=["g*"])) == ["good"]
    with pytest.raises(AcgaError, match=r"bad\.txt"):
        loaded(".")


def test_references_may_lie_beside_the_instances_and_cover_others():
    save("a.txt", "b.txt", "c.txt")
    save("best.csv", text="instance,value,proven,source\nA,5,true,x\nb.txt,0,,x\nz,9,,x\n")
    suite = load_suite("files", path=".", references="~/best.csv")
    assert [(case.reference, case.proven) for case in suite.cases] == [
        (5, True),
        (0, False),
        (None, False),
    ]
    assert suite.notes == ("The references give no value for 'c'.",)


@pytest.mark.parametrize(
    ("weights", "expected"),
    [("file", {"a": 5, "b": None, "ones": 3}), ("unit", {"a": None, "b": 4, "ones": 3})],
)
def test_a_reference_holds_only_under_its_own_weighting(weights, expected):
    save("a.txt", "b.txt")
    save("ones.txt", text="1\n6 9 1 1\n")
    save("best.csv", text="instance,value,weights\na,5,\nb,4,unit\nones,3,file\n")
    assert loaded(".", references="best.csv", weights=weights) == expected


@pytest.mark.parametrize(
    ("path", "references", "message"),
    [
        ("absent", None, "No file or folder matches absent"),
        ("~nobody-at-all/x", None, "No file or folder matches"),
        ("x" * 5000, None, "Cannot read"),
        ("empty", None, "holds no instance files"),
        ("best.csv", None, "reference values but no instance"),
        ("a.txt", "absent.csv", r"absent\.csv"),
        ("a.txt", "best.csv", "none of the instances. It lists 'z'; the instances are 'a'"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_path_that_gives_nothing_is_refused(path, references, message):
    save("a.txt", "empty/.hidden")
    save("best.csv", text="instance,value\nz,9\n")
    with pytest.raises(AcgaError, match=message):
        loaded(path, references=references)


def test_a_note_that_job_lists_share_is_given_once():
    save("a.csv", "b.csv", text="processing_time,due_date,colour\n6,10,red\n")
    (note,) = [note for note in load_suite("files", path=".").notes if "colour" in note]
    assert note.startswith("'a', 'b': ")


def test_accents_match_however_they_are_stored():
    decomposed = "cafe\N{COMBINING ACUTE ACCENT}"
    save(f"{decomposed}.txt")
    save("best.csv", text="instance,value\ncafé,5\n")
    assert loaded(".", references="best.csv", only=["café"]) == {decomposed: 5}
