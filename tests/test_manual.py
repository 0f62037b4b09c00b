"""The pages under docs/ say what is true."""

import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
INTERPRETERS = {"sh": ["bash", "-e"], "python": [sys.executable]}
# A block of code, and the block of its output if one follows at once.
EXAMPLE = re.compile(r"```(sh|python)\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)


def steady(output):
    """Without the lines that depend on the machine."""
    lines = (line.rstrip() for line in output.splitlines())
    return [line for line in lines if not line.startswith(("Aligned", "Methods", "method"))]


@pytest.mark.parametrize(
    "page",
    [
        "tutorial.md",
        "inputs.md",
        "python.md",
        "options.md",
        "distances.md",
        "significance.md",
        "outputs.md",
        "other-tools.md",
        "algorithms.md",
        "textbook-methods.md",
        "scoring.md",
    ],
)
def test_the_examples_print_what_the_page_shows(page, tmp_path):
    (tmp_path / "configs").mkdir()
    (tmp_path / "configs/data").symlink_to(ROOT / "configs/data")
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    examples = EXAMPLE.findall((ROOT / "docs" / page).read_text("utf-8"))
    assert any(shown for _, _, shown in examples)
    for language, code, shown in examples:
        printed = subprocess.check_output(
            [*INTERPRETERS[language], "-c", code],
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert not shown or steady(printed) == steady(shown), code
