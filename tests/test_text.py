import pytest

from acga.text import visible


@pytest.mark.parametrize(
    "sign", ["\n", "\x1b", "\x9b", "\u200b", "\u2028", "\u202e", "\udc80", "\uffff"], ids=ascii
)
def test_what_a_terminal_would_obey_or_hide_is_spelled_out(sign):
    assert f"'{visible(f'a{sign}b')}'" == ascii(f"a{sign}b")


@pytest.mark.parametrize("name", ["Böhm\xa07", "注文\u3000一", "می\u200cرود", "👩\u200d🔧"])
def test_spaces_and_joiners_are_part_of_a_name(name):
    assert visible(name) == name
