"""A value from the environment means what it would mean on the command line."""

import pytest

from acga.cli.sweep.composition import jobs_from
from acga.errors import AcgaError

OWN = "def algorithm(run, sequence, rng, depth=1, share: float | None = None, label='a'): pass\n"


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("seed", "3"),
        ("timeLimit", "0.5"),
        ("evaluations", "1e4"),
        ("stopAt", "12"),
        ("matrixAt", "[0,5]"),
        ("tracking.enabled", "false"),
        ("output", "007"),
    ],
)
def test_a_variable_stands_for_its_text(monkeypatch, key, text):
    monkeypatch.setenv("VALUE", text)
    settings, [spec] = jobs_from([f"{key}=${{oc.env:VALUE}}"])
    typed_settings, [typed] = jobs_from([f"{key}={text}"])
    assert (settings, spec, spec.requested) == (typed_settings, typed, typed.requested)


def test_a_users_parameter_gets_the_type_that_it_declares(monkeypatch, tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    monkeypatch.setenv("VALUE", "7")
    own = [f"+{name}=${{oc.env:VALUE}}" for name in ("depth", "share", "label")]
    _, [spec] = jobs_from([f"algo={tmp_path / 'own.py'}", *own])
    [plugin] = spec.configuration.plugins
    assert plugin.changed == {"depth": 7, "share": 7.0, "label": "7"}


@pytest.mark.parametrize("text", ["", "three", "1,2", "1.5", "(", "range(3)"])
def test_a_variable_that_is_no_seed_is_refused(monkeypatch, text):
    monkeypatch.setenv("VALUE", text)
    with pytest.raises(AcgaError, match="must be a whole number"):
        jobs_from(["seed=${oc.env:VALUE}"])
