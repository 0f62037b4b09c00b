import re

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from reading import records, refusal, saved_somehow


def written(kind, name, sequence):
    notes = {"molecule_type": "DNA"}
    return SeqRecord(Seq(sequence), name, name, "a gène", annotations=notes).format(kind)


@pytest.mark.parametrize("kind", ["genbank", "embl", "pir"])
def test_annotated_records_read_like_fasta(chance, save, kind):
    sequences = ["".join(chance.choices("ACGTN", k=chance.randint(1, 150))) for _ in range(3)]
    expected = [(f"AB{number}", sequence) for number, sequence in enumerate(sequences)]
    lines = "".join(written(kind, *record) for record in expected).splitlines()
    assert records(save(saved_somehow(chance, lines))) == expected


def test_a_uniprot_record_is_known_by_its_accession(save):
    content = (
        "ID   TEST_ECOLI              Reviewed;          12 AA.\n"
        "AC   P00001;\n"
        "SQ   SEQUENCE   12 AA;  1300 MW;  0000000000000000 CRC64;\n"
        "     MKVLAAGIVE WL\n"
        "//\n"
    )
    assert records(save(content)) == [("P00001", "MKVLAAGIVEWL")]


@pytest.mark.parametrize("kind", ["genbank", "embl"])
def test_a_record_that_lost_its_end_or_a_line_is_refused(save, kind):
    first, second = written(kind, "A1", "ACGT" * 50), written(kind, "A2", "ACGT" * 50)
    place = f"line {len(first.splitlines()) + 1}: "
    assert place + "truncated" in refusal(save(first + second[:-30]))
    lines = second.splitlines(keepends=True)
    assert place in refusal(save(first + "".join(lines[:-2] + lines[-1:])))


def test_a_record_without_its_sequence_is_refused(save):
    whole = written("genbank", "A1", "ACGT")
    content = re.sub(r"(?s)ORIGIN.*", "CONTIG      join(B1.1:1..4)\n//\n", whole)
    assert "holds no sequence" in refusal(save(content))


@pytest.mark.parametrize(
    ("opening", "name"),
    [
        ("LOCUS       NODE_1_cov_3.5112 bp   DNA linear\nACCESSION   \nVERSION", "NODE_1_cov_3.51"),
        ("LOCUS       pUC   12 bp ds-DNA   circular\nACCESSION   .\nVERSION     .", "pUC"),
        ("LOCUS       pUC  12 bp DNA\nACCESSION   <unknown id>\nVERSION     <unknown id>", "pUC"),
        ("LOCUS       contig_1   12 bp   DNA linear UNK\nACCESSION   unknown", "contig_1"),
        ("LOCUS\tx\t12 bp\nVERSION     AB1.2\nFEATURES\n  gene  not a place", "AB1.2"),
    ],
    ids=lambda text: text[:18],
)
def test_a_record_needs_only_a_name_and_its_letters(save, opening, name):
    content = f"{opening}\nORIGIN\n        1 acgtacgtac gt\n//\n"
    assert records(save(content)) == [(name, "ACGTACGTACGT")]


def test_a_first_record_whose_opening_is_damaged_is_not_lost(save):
    first, second = written("genbank", "A1", "ACGT"), written("genbank", "A2", "ACGT")
    assert "its first line is missing" in refusal(save("x" + first + second))
    assert len(records(save(first.replace(" ", "\N{NO-BREAK SPACE}", 3) + second))) == 2
