# ruff: noqa: RUF001

import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser
from hypothesis import given
from hypothesis import strategies as st

from acga.cli.sweep.arguments import read_arguments
from acga.errors import AcgaError


def parsed(word):
    return OverridesParser.create().parse_override(read_arguments([word]).overrides[0])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("аlgo=sgа", "algo=sga"),
        ("selection=randοm", "selection=random"),
        ("ｓｅｅｄ＝１，２", "seed=1,2"),
        ("mutationRate=1e−1", "mutationRate=1e-1"),
        ("seed=1\u200b", "seed=1"),
        ("–m", "-m"),
        ("—multirun", "--multirun"),
        ("оutput=дом", "output=дом"),
    ],
)
def test_lookalikes_are_read_as_meant_with_one_notice(typed, meant, capsys):
    assert read_arguments([typed]) == read_arguments([meant])
    assert len(capsys.readouterr().err.splitlines()) == 1


@pytest.mark.parametrize("key", ["output", "instances.path", "tracking.experiment"])
def test_free_text_keeps_its_lookalikes(key):
    assert parsed(f"{key}=сор–１").value() == "сор–１"


@given(st.text("aé1 ~*?()[]{}'\"=:#&;!.", max_size=12))
def test_any_file_name_reaches_hydra_unchanged(name):
    assert parsed(f"instances.path=d/{name}.csv").value() == f"d/{name}.csv"


def test_a_comma_sweeps_paths_unless_the_whole_is_a_file(tmp_path):
    whole = tmp_path / "a, b.csv"
    assert parsed(f"instances.path={whole}").is_sweep_override()
    assert parsed(f"instances.path='{whole}'").value() == str(whole)
    whole.touch()
    assert parsed(f"instances.path={whole}").value() == str(whole)


def test_flags_may_stand_anywhere():
    words = read_arguments(["seed=1,2", "-m", "--config-dir", "сор", "+interval=3"]).words
    assert words == ["seed=1,2", "interval=3", "-m", "--config-dir=сор"]


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("sga", "Expected KEY=VALUE"),
        ("", "Expected KEY=VALUE"),
        ("seed=", "needs a value"),
        ("algo=sga,", "comma"),
        ("--seed=3", "Did you mean seed=VALUE"),
        ("--fast", "no option --fast"),
        ("--cfg", "needs a value"),
        ("größe=3", "no key größe"),
        ("output=a,b", "cannot be swept"),
    ],
)
def test_malformed_words_are_refused(word, message):
    with pytest.raises(AcgaError, match=message):
        read_arguments([word])
