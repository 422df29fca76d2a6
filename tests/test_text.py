import sys
from pathlib import Path

import pytest

from acga.text import acga_command, shell_words, visible


@pytest.mark.parametrize(
    "sign", ["\n", "\x1b", "\x9b", "\u200b", "\u2028", "\u202e", "\udc80", "\uffff"], ids=ascii
)
def test_what_a_terminal_would_obey_or_hide_is_spelled_out(sign):
    assert f"'{visible(f'a{sign}b')}'" == ascii(f"a{sign}b")


@pytest.mark.parametrize("name", ["Böhm\xa07", "注文\u3000一", "می\u200cرود", "👩\u200d🔧"])
def test_spaces_and_joiners_are_part_of_a_name(name):
    assert visible(name) == name


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        (r"output=C:\runs\été", r"output=C:\runs\été"),
        (r"C:\my runs", r'"C:\my runs"'),
        ("output='Zoë & co'", "\"output='Zoë & co'\""),
        ("algo=acga,sga", '"algo=acga,sga"'),
        ("Zoë's $(jobs)", "'Zoë''s $(jobs)'"),
    ],
)
def test_words_are_quoted_for_windows(monkeypatch, word, typed):
    monkeypatch.setattr(sys, "platform", "win32")
    assert shell_words(word) == typed


def test_a_command_on_windows_starts_a_program_whose_path_has_a_space(monkeypatch, tmp_path):
    (scripts := tmp_path / "my env").mkdir()
    (scripts / "acga.exe").touch()
    monkeypatch.setattr(sys, "executable", str(scripts / "python.exe"))
    monkeypatch.setattr("acga.text._is_windows", lambda: True)
    assert acga_command("report", Path("a b")) == f'& "{scripts}/acga.exe" report "a b"'
