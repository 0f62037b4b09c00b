"""The rule for guessing: a table in any layout gives the clean file's records or an error."""

import random

import pandas as pd
import pytest

from kband.base.errors import InputError
from reading import notices, read_noting, records, records_of, refusal
from table_writers import WRITERS as PLAIN_WRITERS
from table_writers import WRITERS_OF_ROW_NAMES

WRITERS = PLAIN_WRITERS | WRITERS_OF_ROW_NAMES

A, B, C = "GGATCACAGTCTACACTGCT", "GGATCACAGTGTACACTGCT", "GGATCCCAGTCTACACTG"
NAMED = [("a", A), ("b", B), ("c", C)]
NUMBERED = [("0", A), ("1", B), ("2", C)]
# Ids that are also the names of columns, numbers, or could be sequences.
IDS = [
    "seq{}",
    "s{}",
    "read{}",
    "V{}",
    "{}",
    "10{}",
    "id",
    "seq",
    "name",
    "DNA",
    "sp. {}",
    "ASV_{}",
]


def random_table(chance):
    """A frame, and the records in it."""
    letters, length = chance.choice([("ACGT", 20), ("acgt", 150), ("ACDEFGHIKLMNPQRSTVWY", 13)])
    count, pattern = chance.randint(2, 6), chance.choice(IDS)
    ids = [pattern.format(n) if "{" in pattern or n == 2 else f"g{n}" for n in range(2, count + 2)]
    sequences = ["".join(chance.choices(letters, k=length - n % 2)) for n in range(count)]
    id_name = chance.choice(["id", "Feature ID", "asv", "cloneId", "gene_name", "thing", 0])
    frame = pd.DataFrame({id_name: ids})
    frame[1 if id_name == 0 else chance.choice(["sequence", "Seq", "cdr3", "x"])] = sequences
    if chance.random() < 0.5:
        frame[2 if id_name == 0 else "abundance"] = chance.choices(range(1, 99), k=count)
    return frame, list(zip(ids, sequences, strict=True))


@pytest.mark.parametrize("seed", range(6))
def test_any_layout_gives_the_clean_records_or_says_so(seed, save):
    chance, exact = random.Random(seed), 0
    for name, write in WRITERS.items():
        frame, expected = random_table(chance)
        if name == "R unquoted" and " " in frame.to_csv():
            continue  # which R itself could not read again
        path = save(b"")
        write(frame, path)
        try:
            inputs, said = read_noting(path)
        except InputError:
            continue
        found = records_of(inputs.queries)
        assert [letters for _, letters in found] == [letters for _, letters in expected], name
        if found == expected:
            exact += 1
        else:  # numbers that no name calls ids are no ids, and anything else is reported
            assert [id for id, _ in found] == [str(n) for n in range(len(found))], name
            assert expected[0][0].isdecimal() or "--id-column" in "".join(said), name
    assert exact > len(WRITERS) / 2


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("names", [["id", "sequence"], ["OTU ID", "Sequence"], ["V1", "V2"]])
def test_every_writers_plain_table_is_read(save, writer, names):
    path = save(b"")
    if writer == "R unquoted" and " " in names[0]:
        names = ["OTU.ID", "Sequence"]  # as R would have it
    WRITERS[writer](pd.DataFrame(NAMED, columns=names), path)
    assert records(path) == NAMED


@pytest.mark.parametrize(
    ("content", "expected", "notice"),
    [
        (f"a\t{A}\nb\t{B}\nc\t{C}\n", NAMED, "line 1 is a row"),
        (f"{A},a\n{B},b\n{C},c\n", NAMED, "column 2 was read as the ids"),
        (f"{A}\t4\n{B}\t5\n{C}\t6\n", NUMBERED, "column 1 was read as the sequences"),
        (f"{A}\n{B}\n{C}\n", NUMBERED, "line 1 is a row"),
        (f"Primers\n{A}\n{B}\n{C}\n", NUMBERED, "line 1 holds column names"),
        (f"a,{A}\nb,{B},\nc,{C},\n", NAMED, "line 1 is a row"),
        (f"My genes\na,{A},1\nb,{B},2\nc,{C},3\n", NAMED, "line 1: the text above"),
        (f"a,{A}\nseq,{B}\nc,{C}\n", [("a", A), ("seq", B), ("c", C)], "line 1 is a row"),
        (f"0\t1\na\t{A}\nb\t{B}\nc\t{C}\n", NAMED, "line 1 holds column names"),
        (f"2024 12\nid,seq\na,{A}\nb,{B}\nc,{C}\n", NAMED, "line 1: the text above"),
        (f"#name,cdr\na,{A}\nb,{B}\nc,{C}\n", NAMED, "skipped as a comment"),
        (f"sequence\na\t{A}\nb\t{B}\nc\t{C}\n", NAMED, ""),
        (f'"seq"\n"a \\"1\\"" "{A}"\n', [('a "1"', A)], ""),
        (f'"","seq"\n"1","{A}"\n"2","{B}"\n"3","{C}"\n', NUMBERED, ""),
        (f",seq\n7,{A}\n3,{B}\n", [("7", A), ("3", B)], ""),
        (f'"","Genus"\n"{A}","Bacillus"\n"{B}",NA\n"{C}","Listeria"\n', NUMBERED, "'Genus' is not"),
        (f'"","{A}","{B}","{C}"\n"soil",1,0,2\n', NUMBERED, "names of the columns"),
        (f'"{A}" "{B}" "{C}"\n"soil" 1 0 2\n"sea" 0 0 2\n', NUMBERED, "names of the columns"),
        (f"sample\t{A}\t{B}\t{C}\nsoil\t1\t0\t2\n", NUMBERED, "names of the columns"),
        (f"seq,site\n{A},x\n{B},y\n{C},z\n", NUMBERED, "'site' is not used; --id-column"),
        (f"sample_id,clone,seq\nx,a,{A}\nx,b,{B}\nx,c,{C}\n", NAMED, ""),
        (f"id\tseq\n#q2:types\tcategorical\na\t{A}\nb\t{B}\nc\t{C}\n", NAMED, "line 2: a row that"),
        (f"id,seq\na,{A}\n# x,{A}\nb,{B}\nc,{C}\n", NAMED, "line 3: a row that starts with '#'"),
        (f"| id | seq |\n|---|:---|\n| a | {A} |\n| b | {B} |\n| c | {C} |\n", NAMED, ""),
    ],
    ids=lambda value: value.replace(A, "A")[:25] if isinstance(value, str) else "",
)
def test_a_guess_is_reported_and_a_name_is_not(save, content, expected, notice):
    assert records(save(content)) == expected
    assert notice in notices(save(content)) if notice else notices(save(content)) == ""


@pytest.mark.parametrize(
    ("content", "advice", "options", "expected"),
    [
        (f"a,{A},{B}\nb,{B},{A}\n", "--sequence-column 2", {"sequence_column": "2"}, NAMED[:2]),
        (f"GAT\n{A}\n", "--header-row", {"header_row": "yes"}, NUMBERED[:1]),
        (f"GAT\n{A}\n", "--header-row", {"header_row": "no"}, [("0", "GAT"), ("1", A)]),
        (f"{A * 3}\n{A}\n", "wrapped", {"sequence_column": "1"}, [("0", A * 3), ("1", A)]),
        (f"id,seq,Seq\na,{B},{A}\n", "by number", {"sequence_column": "3"}, NAMED[:1]),
        (f"id,seq\ntext,string\na,{A}\nb,{B}\n", "a word", {"skip_invalid": True}, NAMED[:2]),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_two_readings_are_refused_with_the_option_that_decides(
    save, content, advice, options, expected
):
    assert advice in refusal(save(content))
    assert records(save(content), **options) == expected


def test_header_row_is_about_the_list_when_there_is_one(save):
    table, pairs = save(f"a,{A}\nb,{B}\nc,{C}\n"), save("x,y\na,b\n", "list")
    assert records(table, pairs=pairs, header_row="yes") == NAMED


def test_a_spoilt_first_row_is_not_taken_for_a_header(save):
    assert "line 1: '7' is not" in refusal(save(f"a,{A}7{A}\nb,{B}\nc,{C}\n"))
    assert "line 1: the sequence is missing" in refusal(save(f"a,NA,1\nb,{B},2\nc,{C},3\n"))


def test_a_count_table_wider_than_a_block_keeps_all_its_sequences(save):
    sequences = [A + f"{n:016b}".translate(str.maketrans("01", "AC")) * 200 for n in range(700)]
    path = save(",".join(["", *sequences]) + "\nsoil" + ",1" * len(sequences))
    assert [letters for _, letters in records(path)] == sequences
