"""The names that people and programs give to columns."""

import re
from collections.abc import Sequence

_SIDE = "{0}sequence {0}seq {1}seq {0} sequence{2} seq{2} sequence{3} seq{3} s{2} read{2}"
_SIDE_ID = "{0}id {0}name {1}seqid {1}id {1}name id{2} name{2} id{3} name{3} seq{2}id seqid{2} {0}"
_QUERY, _TARGET = ("query", "q", "1", "a"), ("target", "t", "2", "b")

USUAL_NAMES = {
    "sequence": "sequence seq dna rna dnasequence nucleotidesequence proteinsequence sequence53",
    "id": "id seqid sequenceid pairid name seqname sequencename identifier accession entry header",
    "query": _SIDE.format(*_QUERY),
    "target": _SIDE.format(*_TARGET) + " subjectsequence sseq refseq subject reference ref",
    "query_id": _SIDE_ID.format(*_QUERY),
    "target_id": _SIDE_ID.format(*_TARGET) + " subjectid sseqid referenceid refid",
    "count": "count size abundance duplicatecount clonecount readcount reads copies templates total"
    " counts freq frequency",
}
"""The names that settle a column's role without a look at its cells, best first."""

_THINGS = (
    "asv|z?otu|feature|gene|locus|locustag|protein|transcript|contig|read|clone|clonotype|cell"
    "|strain|isolate|sample|taxon|species|organism|primer|oligo|probe|guide|peptide|allele"
    "|variant|haplotype|record|seq|sequence|q"
)
# Best first. They are matched to a name's words, joined by spaces.
_ID_NAMES = [
    re.compile(rf"(.* |({_THINGS}) ?)?(ids?|uu?id|identifier|acc|accession)( no| number)?|id .*"),
    re.compile(rf"(.* |({_THINGS}) ?)?(names?|label|key|hash|md5|header|title|tag|symbol)"),
    re.compile(f"({_THINGS})s?"),
]
_SEQUENCE_NAME = re.compile(
    "seq|peptide|protein|primer|oligo|cdr3|junction|nucleotide|aminoacid|amplicon|translation"
    "|barcode|spacer|epitope"
)
_ROW_NAMES = re.compile(r"|Unnamed: 0|\.\.\.1|__index_level_0__|__null_dask_index__")
_FORMER_ROW_NAMES = re.compile(r"x|v1|c0|column0+|index|level0|rn|rownames?")
_DEFAULT_NAME = re.compile(r"(v|x|var|c|col|column|f|field|unnamed)?[0-9]{1,3}")


def plain(name: str) -> str:
    """A name as it is compared: without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name[:200]).casefold()


def position_of(names: Sequence[str], wanted: Sequence[str]) -> int | None:
    """Where the first of the wanted names is."""
    plain_names = list(map(plain, names))
    for name in wanted:
        if name in names:
            return names.index(name)
        if plain(name) and plain(name) in plain_names:
            return plain_names.index(plain(name))
    return None


def id_rank(name: str) -> int | None:
    """How strongly a name such as `Feature ID` or `gene` suggests ids, 0 being best."""
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Za-z][a-z0-9]*", name[:200])
    forms = " ".join(words).lower(), plain(name)
    matches = (any(map(pattern.fullmatch, forms)) for pattern in _ID_NAMES)
    return next((rank for rank, matched in enumerate(matches) if matched), None)


def suggests_sequences(name: str) -> bool:
    """Whether a name is like `aaSeqCDR3` or `Primer`."""
    return len(name) < 30 and bool(_SEQUENCE_NAME.search(plain(name)))


def marks_row_names(name: str) -> bool:
    """Whether this is what R or pandas calls the column of row names."""
    return bool(_ROW_NAMES.fullmatch(name))


def may_mark_row_names(name: str) -> bool:
    """Whether row names get this name when a table is read and written again."""
    return bool(_FORMER_ROW_NAMES.fullmatch(plain(name)))


def are_default(names: Sequence[str]) -> bool:
    """Whether a program made these names by counting, such as `V1 V2`, `0 1` or `column0`."""
    if not names or not all(_DEFAULT_NAME.fullmatch(plain(name)) for name in names):
        return False
    numbers = [int(re.sub(r"\D", "", name)) for name in names]
    return numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
