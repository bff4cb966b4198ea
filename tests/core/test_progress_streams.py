"""Only a terminal gets a moving bar."""

import io
import sys
from types import SimpleNamespace

import pytest

from rsurf._core import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def work(monkeypatch, stream, seconds, shown=True):
    """Do one design a second, by a clock of our own."""
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(sys, "stderr", stream)
    with progress.progress_bar(seconds, "linear", "design", shown=shown) as advance:
        for _ in range(seconds):
            clock.now += 1
            advance(1)


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(29, ""), (70, "rsurf: linear: 30 of 70 designs\nrsurf: linear: 60 of 70 designs\n")],
)
def test_a_log_gets_a_plain_line_every_half_minute(monkeypatch, seconds, text):
    log = io.StringIO()
    work(monkeypatch, log, seconds)
    assert log.getvalue() == text


@pytest.mark.parametrize("shown", [True, False])
def test_a_terminal_gets_a_bar(monkeypatch, shown):
    terminal = Terminal()
    work(monkeypatch, terminal, 5, shown)
    assert ("\r" in terminal.getvalue()) == shown


def test_no_stream_gets_nothing(capsys, monkeypatch):
    work(monkeypatch, None, 70)
    assert capsys.readouterr().out == ""
