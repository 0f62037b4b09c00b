"""The forms of a gap function, and how a run keeps one."""

import math

import pytest

import kband
from kband.scoring.gaps import parse_gap_function, tabulated


@pytest.mark.parametrize(
    ("text", "costs"),
    [
        ("log:4,2", [4, 5.3863, 6.1972, 6.7726]),
        ("LOG: -4, -2.0", [4, 5.3863, 6.1972, 6.7726]),
        ("two-piece:3,2,6,0.5", [3, 5, 7, 7.5]),
        ("costs:-5,-6.5", [5, 6.5, 8, 9.5]),
        ("costs:3", [3, 6, 9, 12]),
        ("costs:5,9,4", [5, 9, 4, 4]),
    ],
)
def test_each_form_has_its_costs(text, costs):
    function = parse_gap_function(text)
    assert [float(function.cost(length)) for length in range(1, 5)] == costs
    assert parse_gap_function(str(function)) == function


@pytest.mark.parametrize(
    "costs", [[3, 6, 9, 12], [5, 6, 7, 8], [9, 7, 5, 3], [9, 7, 7, 7], [1, 4, 9, 16], [2, 2, 2, 3]]
)
def test_a_python_function_is_kept_as_a_list_that_gives_its_costs(costs):
    function = parse_gap_function(str(tabulated(lambda length: costs[length - 1], 4)))
    assert [function.cost(length) for length in range(1, 5)] == costs


def test_a_python_function_is_called_once_for_each_possible_length():
    lengths = []
    kband.all_vs_all(["ACGTA", "AGT", "TT"], gap_function=lambda n: lengths.append(n) or n)
    assert lengths == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gap_function": "sqrt:1"}, "one of log:OPEN,SCALE, two-piece"),
        ({"gap_function": "log:4"}, "must be log:OPEN,SCALE"),
        ({"gap_function": "log:4,nan"}, "must be log:OPEN,SCALE"),
        ({"gap_function": "table:"}, "must be table:FILE"),
        ({"gap_function": "table:absent.txt"}, "absent.txt"),
        ({"gap_function": "log:1e99,1"}, "at most 1e9"),
        ({"gap_function": "two-piece:4,2,0,1"}, "minimap2"),
        ({"gap_function": "costs:1,-1"}, "both positive and negative"),
        ({"gap_function": lambda _: math.inf}, "at most 1e9"),
        ({"gap_function": lambda place, length: 1}, r"gap_function\(1\) .* TypeError"),
        ({"gap_function": "log:4,2", "gap_open": 3}, "not both"),
        ({"gap_function": "log:4,2", "preset": "lcs"}, "give mismatch"),
        ({"gap_function": "log:4,2", "method": "hirschberg"}, "use auto"),
        ({"gap_function": "log:4,2", "dissimilar": "four-russians"}, "cannot take"),
    ],
)
def test_what_is_no_gap_function_is_refused(options, message):
    with pytest.raises(kband.KbandError, match=message):
        kband.align("ACGT", "AGT", **options)


def test_a_run_with_a_python_function_resumes_and_repeats_without_it(cli, genes, digest, tmp_path):
    out, options = tmp_path / "out", {"gap_function": lambda length: 3 + math.sqrt(length)}
    run = kband.run(kband.Config(query=genes, output=out, parts=3, **options))
    assert run.table() == kband.all_vs_all(genes, **options)
    whole = digest(out)
    next((out / "alignments").iterdir()).unlink()
    assert cli("run", out).status == 0
    assert cli("run", out / "config.toml", "-o", tmp_path / "again").status == 0
    assert digest(out) == digest(tmp_path / "again") == whole
    kband.run(kband.Config(query=genes, output=out, parts=3, **options))
    with pytest.raises(kband.ConfigError, match="gap_function was"):
        kband.run(kband.Config(query=genes, output=out, parts=3, gap_function=math.sqrt))


def test_a_run_keeps_its_table_and_notices_a_changed_file(cli, genes, digest, tmp_path):
    out, table = tmp_path / "out", tmp_path / "gaps.txt"
    table.write_text("5\n9\n6\n")
    words = ["align", genes, "-o", out, "--gap-function", f"table:{table}", "--parts", 3]
    assert cli(*words).status == 0
    whole = digest(out)
    table.write_text("5\n9\n7\n")
    assert "gap file have changed" in cli(*words).err
    table.unlink()
    next((out / "alignments").iterdir()).unlink()
    assert cli("run", out).status == 0
    assert digest(out) == whole
