import csv
import io

import pytest

from kband.pairs.pairing import Paired
from reading import notices, random_records, read, records, records_of, refusal, saved_somehow

ID_LETTERS = "ab09é ,;|\"'>@"


def spreadsheet(chance, columns):
    """The table with its columns shuffled, among titles, notes and empty rows."""
    delimiter = chance.choice(",;\t|")
    size = len(next(iter(columns.values())))
    columns = {**columns, "Notes": chance.choices(["", "one, two", "two\nlines", '5"'], k=size)}
    names = chance.sample(list(columns), len(columns))
    padding = [""] * chance.choice([0, 2])
    rows = chance.choice([[], [["Sequence data"], []], [["# id and sequence, by hand"]]])
    rows.append([chance.choice([str, str.upper, " {} ".format])(name) for name in names] + padding)
    for row in zip(*(columns[name] for name in names), strict=True):
        rows += [[*row, *padding], *chance.choice([[], [], [[]], [[""] * len(names)]])]
    stream = io.StringIO()
    stream.write(chance.choice(["", f"sep={delimiter}\n"]))
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(stream, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    return saved_somehow(chance, stream.getvalue().splitlines())


def test_a_sheet_of_sequences_reads_like_fasta(chance, save):
    expected = random_records(chance, id_letters=ID_LETTERS)
    names = chance.choice([("id", "sequence"), ("Name", "Seq"), ("Seq ID", "DNA sequence")])
    columns = dict(zip(names, zip(*expected, strict=True), strict=True))
    assert records(save(spreadsheet(chance, columns))) == expected


def test_a_sheet_of_pairs_gives_one_pair_a_row(chance, save):
    queries = random_records(chance, id_letters=ID_LETTERS)
    targets = queries[::-1]
    names = chance.choice(
        ["query_id query target_id target", "id1 seq1 id2 seq2", "query qseq target target_seq"]
    )
    values = [*zip(*queries, strict=True), *zip(*targets, strict=True)]
    inputs = read(save(spreadsheet(chance, dict(zip(names.split(), values, strict=True)))))
    assert (records_of(inputs.queries), records_of(inputs.targets)) == (queries, targets)
    assert inputs.pairing == Paired(len(queries), len(queries))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("sequence\nACGT\nGG\n", [("0", "ACGT"), ("1", "GG")]),
        ("id,seq\n007,AC GT\n1e3,-\n", [("007", "ACGT"), ("1e3", "")]),
        ("id   seq\na    ACGT\n", [("a", "ACGT")]),
        ("#id\tseq\na\tAC\n# note\n#2\tGG\n", [("a", "AC"), ("#2", "GG")]),
        ("id,seq\na,AC\nid,seq\nb,GG\n", [("a", "AC"), ("b", "GG")]),
        ("id,seq\n>a,AC\n", [(">a", "AC")]),
        (",id,seq\n0,a,AC\n", [("a", "AC")]),
        ("id,seq\na," + "ACGT" * 50_000, [("a", "ACGT" * 50_000)]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_tables_as_people_type_them(save, content, expected):
    assert records(save(content)) == expected


def test_options_name_the_columns(save):
    path = save("id,sequence,gene,cds\n1,AA,x,CC\n")
    assert records(path, id_column="GENE", sequence_column="cds") == [("x", "CC")]
    inputs = read(path, query_column="cds", target_column="sequence", target_id_column="gene")
    assert records_of(inputs.queries) + records_of(inputs.targets) == [("1", "CC"), ("x", "AA")]
    assert "no column is called 'protein'" in refusal(path, sequence_column="protein")
    assert "no column is called 'locus'" in refusal(path, id_column="locus")


def test_repeated_ids_are_usual_in_a_table_of_pairs(save):
    assert notices(save("query_id,query,target\na,AC,AG\na,AC,AT\n")) == ""


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,seq\na,AC\n\nb,\n", "line 4: the sequence is missing"),
        ("query,target\nAC,NA\n", "line 2: the target is missing ('NA')"),
        ("id,seq\na,AC\nb\n", "line 3: expected 2 cells, found 1"),
        ("id,seq\na,b,AC\n", "line 2: 3 cells, but 2 column names"),
        ('id,seq\n"a\nb",AC\n"c,AC\nd,GG\n', "line 4: a quotation mark"),
        ("query,target\nseq1,seq2\n", "line 2: '1' is not a sequence letter"),
        ("id,seq,Seq\na,AC,GG\n", "line 1: two columns are called 'seq'"),
        ("gene;letters\na;AC\n", "line 1: expected the columns id and sequence, or query and"),
        ("id,seq\n", "empty"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_line(save, content, message):
    assert message in refusal(save(content))


def test_a_lone_dash_is_an_empty_sequence_and_no_gap(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("id,seq\na,-\nb,ACGT\nc, - \n")
    assert notices(path) == ""
    path.write_text("id,seq\na,-\nb,AC-GT\n")
    assert "line 3: gap characters" in notices(path)
