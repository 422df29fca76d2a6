import io
import itertools
from types import SimpleNamespace

import pytest
from rich.console import Console

from acga import terminal


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(terminal, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


@pytest.fixture
def screen(monkeypatch):
    screen = io.StringIO()
    console = Console(file=screen, force_terminal=True, width=80, _environ={"TERM": "xterm"})
    monkeypatch.setattr(terminal, "_console", console)
    return screen


def test_messages_stay_text(capsys):
    terminal.warn("[red]\xe9\x1b[2J\u202e")
    assert tuple(capsys.readouterr()) == ("", "Warning: [red]\xe9\\x1b[2J\\u202e\n")


def test_the_eta_follows_work_and_leaves_out_start_up(clock, capsys):
    with terminal.Progress(3, 100) as progress:
        clock.now = 60
        progress.advance(1, 10)
        clock.now = 70
        progress.advance(1, 10)
    assert capsys.readouterr().err.splitlines() == [
        "1/3 runs in 1 min 0 s",
        "2/3 runs in 1 min 10 s, ETA 1 min 20 s",
        "2/3 runs in 1 min 10 s",
    ]


def test_a_long_replication_shows_the_time_and_its_best_cost(clock, capsys):
    with terminal.Progress(1, 1) as progress:
        clock.now = 3600
        progress.advance(0, 0, "Best so far of acga on a: 5")
        assert capsys.readouterr().err == "0/1 run in 1 h 0 min. Best so far of acga on a: 5\n"


def test_plain_lines_grow_rarer(clock, capsys):
    with terminal.Progress(900, 900) as progress:
        for second in range(900):
            clock.now = second
            progress.advance(1, 1)
    runs = [int(line.split("/")[0]) for line in capsys.readouterr().err.splitlines()]
    pauses = [later - earlier for earlier, later in itertools.pairwise(runs[:-1])]
    assert pauses == sorted(pauses)
    assert pauses[0] < 10 < 100 < pauses[-1]
    assert runs[-1] == 900


def test_each_status_is_said_once(capsys):
    with terminal.Progress(0, 0) as progress:
        for status in ("Starting Ray", "Starting Ray", None, "Waiting"):
            progress.status(status)
    assert capsys.readouterr().err == "Starting Ray\nWaiting\n"


def test_a_terminal_gets_a_bar_and_its_cursor_back(screen, clock):
    with terminal.Progress(4, 4) as progress:
        progress.advance(2, 2)
        progress.status("[/bold] waits")
    shown = screen.getvalue()
    assert "\N{BOX DRAWINGS HEAVY HORIZONTAL}" in shown
    assert "2/4 runs in 0 s  [/bold] waits" in shown
    assert shown.rindex("\x1b[?25h") > shown.rindex("\x1b[?25l")
