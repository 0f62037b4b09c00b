import ast
import runpy
from pathlib import Path

import mypy.api

ROOT = Path(__file__).parents[2]

PROGRAM = """\
import kband
kband.align("A", "C", gap_open=1, mode="local", free_ends=["query-end"])
kband.run(kband.Config(query="genes.fa", cluster={"jobs": 2}), output="out", min_identity="97%")
kband.align("A", "C", gapopen=1)  # wrong
kband.align("A", "C", top=1)  # wrong
kband.all_alignments("A", "C", mode="glocal")  # wrong
kband.align_pairs(["A"], ["C"], top="one")  # wrong
kband.all_vs_all(["A"], output="out")  # wrong
kband.run(thread=1)  # wrong
kband.bag(thread=1)  # wrong
kband.Config(thread=1)  # wrong
"""


def test_the_keywords_are_those_of_the_options():
    script = runpy.run_path(str(ROOT / "scripts/generate_keywords.py"))
    stored, wanted = (ast.parse(text) for text in (script["FILE"].read_text(), script["source"]()))
    assert ast.unparse(stored) == ast.unparse(wanted), "run: python scripts/generate_keywords.py"


def test_mypy_rejects_the_wrong_keywords_and_no_others(monkeypatch):
    monkeypatch.chdir(ROOT)
    config = ROOT / "tests/config/mypy.ini"
    report, _, _ = mypy.api.run(["--config-file", str(config), "--command", PROGRAM])
    rejected = {int(line.split(":")[1]) for line in report.splitlines() if ": error:" in line}
    lines = enumerate(PROGRAM.splitlines(), 1)
    assert rejected == {number for number, line in lines if line.endswith("# wrong")}, report
