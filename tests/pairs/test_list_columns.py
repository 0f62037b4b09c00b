"""The rule for guessing: a list in any layout gives the clean file's pairs or an error."""

import random

import pandas as pd
import pytest

from kband.base.errors import InputError
from reading import listed, notices, refusal
from table_writers import WRITERS

GENES = dict.fromkeys(["g1", "g2", "g3"], "ACGT")
PAIRS = [("g1", "g2"), ("g1", "g3")]
HEADERS = [["query", "target"], [0, 1], ["Var1", "Var2"], ["id1", "id2"], ["a", "b"], ["s1", "s2"]]


@pytest.mark.parametrize("pattern", ["seq{}", "s{}", "read{}", "V{}", "{}", "id{}", "g {}", "g{}"])
def test_any_layout_gives_the_clean_pairs_or_says_so(save, pattern):
    chance, exact = random.Random(pattern), 0
    ids = [pattern.format(number) for number in range(6)]
    sequences, every = dict.fromkeys(ids, "ACGT"), [(a, b) for a in ids for b in ids]
    for name, write in WRITERS.items():
        pairs = [(ids[1], ids[2]), *chance.sample(every, chance.randint(0, 5))]
        frame = pd.DataFrame(pairs, columns=chance.choice(HEADERS))
        if chance.random() < 0.3:
            frame[2 if 0 in frame.columns else "score"] = 97.5
        path = save(b"")
        write(frame, path)
        try:
            found = listed(path, sequences)
        except InputError:
            continue
        if found == sorted(set(pairs)):
            exact += 1
        else:  # a header of two ids is a pair as well, and only the user can say otherwise
            assert "--header-row yes" in notices(sequences, pairs=path), name
            assert listed(path, sequences, header_row="yes") == sorted(set(pairs)), name
    assert exact > len(WRITERS) / 2


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("names", [["query", "target"], [0, 1], ["Var1", "Var2"]])
def test_every_writers_plain_list_is_read(save, writer, names):
    WRITERS[writer](pd.DataFrame(PAIRS, columns=names), path := save(b""))
    assert listed(path, GENES) == PAIRS


@pytest.mark.parametrize("stem", ["seq", "s", "read", "id"])
def test_a_row_that_looks_like_a_header_is_kept(save, stem):
    sequences = {f"{stem}{number}": "ACGT" for number in (1, 2, 3)}
    path = save(f",0,1\n0,{stem}1,{stem}2\n1,{stem}1,{stem}3\n")
    assert listed(path, sequences) == [(f"{stem}1", f"{stem}2"), (f"{stem}1", f"{stem}3")]


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("g2\t*\t0.0\ng1\tg2\t99.0\ng3\t*\t0.0\ng1\tg3\t98.0\n", "skipped 2 lines with '*'"),
        ("N\t*\t*\tg2\t*\nH\t0\t99\tg1\tg2\nH\t0\t98\tg1\tg3\n", "column 4 and column 5 were"),
        ("gene_a gene_b\ng1 g2\ng1 g3\n", "line 1: this line was read as a header"),
        ("left,right,identity\ng1,g2,0.9\ng1,g3,0.8\n", "line 1: this line was read as a header"),
        ("g1\tg2\n#g2\tg3\ng1\tg3\n", "line 2: a row that starts with '#' was skipped"),
    ],
)
def test_what_is_left_out_is_reported(save, content, notice):
    assert listed(save(content), GENES) == PAIRS
    assert notice in notices(GENES, pairs=save(content))


def test_a_header_that_could_be_a_pair_with_unknown_ids_is_reported(save):
    sequences = dict.fromkeys(["seq3", "seq4"], "ACGT")
    assert "--header-row no" in notices(sequences, pairs=save("seq1,seq2\nseq3,seq4\n"))


def test_two_readings_are_refused_with_the_option_that_decides(save):
    path = save("left,right\ng1,g2\ng1,g3\n")
    assert "--header-row yes" in refusal(GENES, pairs=path)
    assert listed(path, GENES, header_row="yes") == PAIRS
    numbered, path = dict.fromkeys("0123", "ACGT"), save("0,3,2\n1,3,1\n")
    assert "--query-id-column" in refusal(numbered, pairs=path)
    columns = {"query_id_column": "2", "target_id_column": "3"}
    assert listed(path, numbered, **columns) == [("3", "1"), ("3", "2")]
