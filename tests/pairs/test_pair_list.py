import unicodedata

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from reading import listed, notices, random_records, refusal, saved_somehow

SEQUENCES = {"a": "AC", "b": "AG", "seq1": "AT", "seq2": "CC", "007": "GG", "béta": "TT"}


def test_a_list_in_any_form_gives_its_pairs_in_order(chance, save):
    delimiter = chance.choice(["\t", ",", ";", " ", "   ", ", "])
    letters = "ab1é|" + "".join({",", ";"} - set(delimiter))
    queries = dict(random_records(chance, id_letters=sorted(letters)))
    targets = dict(random_records(chance, id_letters=sorted(letters)))
    every = [(query, target) for query in queries for target in targets]
    chosen = chance.sample(every, chance.randint(1, len(every)))
    lines = chance.choice([[], ["# my pairs"], [""]])
    header = chance.choice([[], ["query", "target"], ["ID1", "ID2"], ["query_id", "target_id"]])
    for pair in [header, *chosen]:
        lines += [delimiter.join(pair), *chance.choice([[], [], [""], ["# note"]])]
    path = save(saved_somehow(chance, lines))
    assert listed(path, queries, targets) == [pair for pair in every if pair in chosen]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("seq1,seq2\nb,a\n", [("b", "a"), ("seq1", "seq2")]),
        ("score,target,query\n9,a,b\n", [("b", "a")]),
        ("Pairs\na\tb\t97.5\n", [("a", "b")]),
        ("a\tb\nb a\nb \t b\n", [("a", "b"), ("b", "a"), ("b", "b")]),
        ('"a","007"\n', [("a", "007")]),
        (unicodedata.normalize("NFD", "béta a"), [("béta", "a")]),
    ],
)
def test_lists_as_people_type_them(save, content, expected):
    assert listed(save(content), SEQUENCES) == expected


def test_a_typed_table_is_a_list_too(tmp_path):
    pq.write_table(pa.table({"left": [1, 0], "right": [0, 1]}), tmp_path / "list")
    names = {"query_id_column": "left", "target_id_column": "right"}
    assert listed(tmp_path / "list", ["AC", "AG"], **names) == [("0", "1"), ("1", "0")]


def test_a_pair_listed_twice_is_aligned_once(save):
    path = save("a b\na b\n")
    assert listed(path, SEQUENCES) == [("a", "b")]
    assert "more than once" in notices(SEQUENCES, pairs=path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a b\n\na c\nd a\n", "line 3: no target has the id 'c'"),
        ("x y\na b\n", "line 1: no query has the id 'x'"),
        ("x\ty\n", "line 1: no query has the id 'x'"),
        ("seq1,seq3\na,b\n", "line 1: no target has the id 'seq3'"),
        ("a,7\n", "did you mean '007'?"),
        ("a,b\n>A,b\n", "did you mean 'a'?"),
        ('a\tb\na\t""b\n', "line 2: a quotation mark is misplaced"),
        ("a,b\na,\n", "line 2: the target id is missing"),
        ("a\nb\n", "line 1: expected 2 cells, found 1"),
        ("query,target\n", "no pairs are listed"),
        ("", "no pairs are listed"),
    ],
)
def test_a_faulty_list_is_refused_with_its_line(save, content, message):
    assert message in refusal(SEQUENCES, pairs=save(content))


@pytest.mark.parametrize("content", ["a b\n", "\N{NO-BREAK SPACE}\n"])
def test_a_named_column_must_be_there(save, content):
    message = refusal(SEQUENCES, pairs=save(content), query_id_column="left")
    assert "line 1: no column is called 'left'" in message


def test_swapped_columns_are_suspected(save):
    assert "swapped" in refusal({"q": "A"}, {"t": "C"}, pairs=save("t q\n"))


def test_only_a_listed_id_must_be_unique(save):
    sequences = save(">a\nAC\n>b\nAG\n>c\nAT\n>c\nCC\n", "sequences")
    assert listed(save("a b\n"), sequences) == [("a", "b")]
    assert "line 2: the id 'c' is repeated" in refusal(sequences, pairs=save("a b\na c\n"))


def test_an_accession_stands_for_its_whole_id(save):
    sequences = dict.fromkeys(["sp|P1|A_HUMAN", "tr|P2|B", "sp|P3|C", "tr|P3|D", "P2"], "MKE")
    path = save("P1\tP2\t0.9\n")
    assert listed(path, sequences) == [("sp|P1|A_HUMAN", "P2")]
    assert "accessions" in notices(sequences, pairs=path)
    assert "the id 'P3' is repeated" in refusal(sequences, pairs=save("P1\tP3\n"))
