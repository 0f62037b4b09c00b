import importlib
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import kband
from kband.cli.parsing import COMMANDS, parse

NAMES = [name for group in COMMANDS.values() for name in group]


def imported_by(*words):
    command = [sys.executable, "-X", "importtime", "-m", "kband", *map(str, words)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    return {line.rpartition("|")[2].strip() for line in lines}


@pytest.mark.parametrize("name", NAMES)
def test_each_command_has_help_with_examples_that_it_accepts(cli, name):
    assert f"  {name} " in cli("--help").out
    text = cli(name, "--help").out
    examples = importlib.import_module(f"kband.cli.{name}").EXAMPLES
    assert examples
    for example in examples:
        assert example in text
        words = shlex.split(example.partition("|")[0].partition(">")[0])
        assert parse(words[words.index("kband") + 1 :])[0].__name__ == f"kband.cli.{name}"


def test_options_are_listed_by_group(cli):
    text = cli("align", "--help").out
    marks = ["Scoring:", "--gap-open", "Alignment:", "--strand NAME", "Filters:", "--top N"]
    assert sorted(marks, key=text.index) == marks


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["aling"], "did you mean 'align'"),
        (["align", "a.fa", "--gap_open", "1"], "did you mean '--gap-open'"),
        (["align", "a.fa", "b.fa", "c.fa"], "unknown argument 'c.fa'"),
        (["align", "a.fa", "b.fa", "c.fa"], "quote a glob"),
        (["align", "a.fa", "--free-ends", "query-end", "target-end"], "query-end,target-end"),
        (["run", "a", "--free-ends=query-end,", "target_end", "-q"], "query-end,target-end"),
        (["align", "--free-ends", "query-end", "target-ends.fa"], "target-ends.fa: no such file"),
        (["align"], "QUERY"),
        (["align", "a.fa", "--top", "few"], "top must be a whole number"),
        (["align", "a.fa", "--shard", "0/2"], "needs a run folder"),
        (["status", "\x1b[2J"], r"\x1b[2J is not a run folder"),
        ([], "usage: kband COMMAND"),
    ],
)
def test_wrong_usage_has_status_2_and_says_what_is_wrong(cli, words, message):
    ended = cli(*words)
    assert (ended.status, ended.out) == (2, "") and message in ended.err


@pytest.mark.parametrize("words", [["--help"], ["align", "--help"]])
def test_help_imports_nothing_heavy(words):
    imported = imported_by(*words)
    assert "kband.cli" in imported and not imported & {"numpy", "pyarrow", "dask", "rich"}


def test_a_run_on_threads_goes_through_dask_but_not_distributed(genes, tmp_path):
    imported = imported_by("align", genes, "-o", tmp_path / "out", "--parts", 2)
    assert "dask.bag" in imported and not imported & {"pandas", "distributed"}


def test_a_small_job_imports_only_what_it_needs(genes, tmp_path):
    imported = imported_by("align", genes, "-o", tmp_path / "out")
    assert "kband.job" in imported and not imported & {"pandas", "dask", "rich", "scipy"}


def test_a_short_job_of_several_parts_imports_nothing_slow_either(tmp_path):
    genes = Path(__file__).parents[2] / "configs/data/rrna16s.fa"
    imported = imported_by("align", genes, "-o", tmp_path / "out", "--score-only", "--threads", 2)
    assert kband.open_run(tmp_path / "out").status().parts > 1
    assert not imported & {"Bio", "dask", "importlib.metadata", "pandas", "rich", "scipy"}
