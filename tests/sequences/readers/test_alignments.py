import io

import pytest
from Bio import AlignIO
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from reading import notices, records, refusal

ROWS = {"one": "ACGTAC--GT" * 13, "two": "ACGAACTTGT" * 13, "tenletters": "--GTACTTG-" * 13}
EXPECTED = [(name, row.replace("-", "")) for name, row in ROWS.items()]
SHORT = [("a", "ACGTAC"), ("b", "ACTTGGAC")]


def written(format):
    notes = {"molecule_type": "DNA"}
    rows = [SeqRecord(Seq(row), name, annotations=notes) for name, row in ROWS.items()]
    AlignIO.write(MultipleSeqAlignment(rows), text := io.StringIO(), format)
    return text.getvalue()


@pytest.mark.parametrize(
    "format", ["clustal", "stockholm", "nexus", "phylip", "phylip-relaxed", "phylip-sequential"]
)
def test_an_alignment_is_read_without_its_gaps_unless_it_is_cut_short(save, format):
    path = save(written(format))
    assert records(path) == EXPECTED
    assert "gap characters were removed" in notices(path)
    assert "truncated or damaged" in refusal(save(written(format).rstrip()[:-20]))


@pytest.mark.parametrize(
    "content",
    [
        "MUSCLE (3.8) multiple sequence alignment\n\na  ACGT--AC\nb  ACTTGGAC\n   ** *  **\n",
        "CLUSTAL format alignment by MAFFT (v7)\n\n\na  ACGT--AC 6\nb  ACTTGGAC 8\n\n",
        "# STOCKHOLM 1.0\n#=GF ID x\na ACGT..AC\nb ACTTGGAC\n#=GC SS_cons <<....>>\n//\n",
        "#NEXUS\nbegin data; dimensions ntax=2 nchar=8; format datatype=dna gap=- matchchar=.;\n"
        "matrix\na ACGT--AC\nb ..T.GG..\n;\nend;\n",
        "#mega\n!Title two;\n!Format DataType=DNA;\n#a ACGT\n#b ..T.\n\n#a --AC\n#b GG..\n",
        "!!NA_MULTIPLE_ALIGNMENT 1.0\n\n x MSF: 8 Type: N 01/01/20 CompCheck: 1 ..\n\n"
        " Name: a Len: 8 Check: 1 Weight: 1.00\n Name: b Len: 8 Check: 1 Weight: 1.00\n\n//\n\n"
        "a ACGT..AC\nb ACTTGGAC\n\n",
        "##maf version=1\n\na score=1\ns a 0 6 + 6 ACGT--AC\ns b 0 8 + 8 ACTTGGAC\n\n",
        "2 8\na\nACGT\n--AC\nb\nACTT\nGGAC\n",
        " 2 8\na         ACGT--AC\nb         ..T.GG..\n",
    ],
    ids=lambda content: content[:7],
)
def test_the_dialects_of_other_programs(save, content):
    assert records(save(content)) == SHORT
