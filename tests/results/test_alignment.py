import pickle
import re
from dataclasses import fields

import pytest
from Bio.Seq import reverse_complement

import kband
from kband.results.columns import SCHEMA


def test_every_column_is_an_attribute():
    assert [field.name for field in fields(kband.Alignment)][: len(SCHEMA)] == SCHEMA.names


def test_gapped_strings_keep_the_letters_as_given():
    alignment = kband.align("acgUACGT", "ACGTTTACGT")
    assert (alignment.gapped_query, alignment.gapped_target) == ("acg--UACGT", "ACGTTTACGT")
    assert alignment.match_line == "|||  |||||"
    assert pickle.loads(pickle.dumps(alignment)) == alignment


def test_a_mismatch_that_scores_is_marked_apart():
    assert kband.align("WIKW", "WVPW").match_line == "|:.|"


@pytest.mark.parametrize("mode", ["global", "local", "fitting", "overlap"])
def test_biopython_spells_the_same_alignment(mapping, mode):
    reads, references = mapping
    strands = set()
    for number, read in enumerate(reads.values()):
        ours = kband.align(read, references[f"ref{number % 4}"], mode=mode, strand="both")
        theirs = ours.to_biopython()
        assert (theirs[0], theirs[1]) == (ours.gapped_target, ours.gapped_query)
        assert (theirs.query.seq, theirs.score) == (read, ours.score)
        strands.add(ours.strand)
    assert strands == {"+", "-"}


def test_an_empty_alignment_converts_and_prints():
    alignment = kband.align("AAAA", "CCCC", mode="local")
    assert alignment.gapped_query == alignment.match_line == ""
    assert alignment.to_biopython().length == 0
    assert "nothing aligns" in str(alignment)


def test_without_a_cigar_it_prints_its_score_and_explains_the_rest():
    alignment = kband.align("ACGT", "ACGT", score_only=True)
    assert "score     8" in str(alignment)
    with pytest.raises(kband.KbandError, match="score_only"):
        alignment.to_biopython()


def test_blocks_count_down_on_the_minus_strand():
    query = "TTT" + reverse_complement("GATTACAGGCTAACGTCCATGCAT") + "G"
    scoring = {"match": 2, "mismatch": 3, "gap_open": 4, "gap_extend": 1}
    alignment = kband.align(
        query, "GGGGGGATTACAGGCTTTAACGTCGATGCATGG", mode="local", strand="both", **scoring
    )
    summary, _, blocks = alignment.format(width=15).partition("\n\n")
    assert "aligned from 4 to 27, minus strand" in summary
    assert "88.46%: 23 matched, 1 mismatched, 0 inserted, 2 deleted" in summary
    assert blocks.splitlines() == [
        "query  27 GATTACAGGC--TAA 15",
        "          ||||||||||  |||",
        "target  6 GATTACAGGCTTTAA 20",
        "",
        "query  14 CGTCCATGCAT 4",
        "          ||||.||||||",
        "target 21 CGTCGATGCAT 31",
    ]


def test_a_block_of_gaps_repeats_the_last_position():
    lines = kband.align("ACGTACGA", "ACGTCCCCACGA").format(width=4).splitlines()
    drawn = [line for line in lines if re.match(r"query +\d+ ", line)]
    assert drawn == ["query   1 ACGT 4", "query   4 ---- 4", "query   5 ACGA 8"]


def test_colour_marks_the_differences_and_changes_no_letter():
    alignment = kband.align("GGGGACCCCTTTT", "GGGGTCCCCAATTTT")
    coloured = alignment.format(colour=True)
    assert re.findall(r"\x1b\[[\d;]+m(.*?)\x1b\[0m", coloured) == ["A", "--", "T", "AA"]
    assert re.sub(r"\x1b\[[\d;]+m", "", coloured) == str(alignment)


def test_one_difference_in_many_is_not_shown_as_identical():
    assert "99.99%" in str(kband.align("A" * 30_000 + "C", "A" * 30_001))
