import os
import pty
import re
import sys
from contextlib import suppress

import kband
from kband.execute import progress


def test_a_log_gets_lines_of_progress(cli, genes, monkeypatch):
    monkeypatch.setattr(progress, "_BAR_AFTER", 0)
    monkeypatch.setattr(progress, "_FIRST_LINE_AFTER", 0)
    assert re.search(r"\d+ of 66 pairs, .* (left|so far)", cli("align", genes, "--parts", 6).err)


def test_a_terminal_gets_a_bar_with_the_rate_and_the_time_left(genes, tmp_path, monkeypatch):
    monkeypatch.setattr(progress, "_BAR_AFTER", 0)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")
    screen, terminal = pty.openpty()
    with os.fdopen(terminal, "w") as stderr, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stderr)
        kband.run(kband.Config(query=genes, output=tmp_path / "out", parts=2))
    shown = b""
    with os.fdopen(screen, "rb", buffering=0) as file, suppress(OSError):
        while block := file.read(4096):
            shown += block
    assert re.search(r"━.*100%.*66 of 66 pairs, .* pairs/s, .* left", shown.decode())
