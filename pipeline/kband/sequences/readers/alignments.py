"""Reads the rows of a multiple alignment as sequences. Their gaps are removed later, as any are."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from kband.base.origin import Origin
from kband.base.text import printable
from kband.base.text_files import Block
from kband.config.inputs import InputOptions
from kband.sequences.readers import limits
from kband.sequences.readers.batch import Piece, pieces_of
from kband.sequences.readers.lines import numbered_lines

OPENINGS = {
    "Clustal": re.compile(
        r"CLUSTAL\b([^\t,]*$|.*alignment)|(MUSCLE|PROBCONS|MSAPROBS|Kalign|Biopython) .*alignment"
    ),
    "Stockholm": re.compile(r"# STOCKHOLM"),
    "NEXUS": re.compile(r"(?i)\s*#NEXUS"),
    "MEGA": re.compile(r"(?i)#MEGA\s*$"),
    "MSF": re.compile(r"!![AN]A_MULTIPLE_ALIGNMENT|PileUp\b|.*\bMSF: +[0-9]+ +Type:"),
    "MAF": re.compile(r"##maf\b"),
    "PHYLIP": re.compile(r"(?!\s*1\s+2\s*$)\s*[1-9][0-9]*\s+[0-9]+(\s+[A-Z])?\s*$"),
}
"""The first line of a file, by its format. `0 1` and `1 2` are a table's header, not PHYLIP's."""

Rows = list[tuple[str, str]]


def format_of(lines: Iterable[tuple[int, str]]) -> str | None:
    """The format that a file's opening lines show, if any. Only PHYLIP allows no title."""
    for index, (_, text) in enumerate(lines):
        for kind, opening in OPENINGS.items():
            if opening.match(text[:1000]) and not (kind == "PHYLIP" and index):
                return kind
    return None


def read_alignment(
    blocks: Iterable[Block], origin: Origin, options: InputOptions, kind: str
) -> Iterator[Piece]:
    """The rows of a file in one of the formats of `OPENINGS`, which is read whole."""
    lines: list[str] = []
    start = size = 0
    for number, text in numbered_lines(blocks, origin):
        if start or OPENINGS[kind].match(text):
            start = start or number
            lines.append(text.rstrip())
            size += len(text) + 1
            if size > limits.LARGEST_ALIGNMENT:
                cause = f"an alignment over {limits.LARGEST_ALIGNMENT:,} bytes: save it as FASTA"
                raise origin.error(cause)
    try:
        if not (rows := _PARSERS[kind](lines)):
            raise ValueError("no rows were found")
    except Exception as error:  # Biopython's parsers let assertions and index errors through
        cause = f"this {kind} alignment is truncated or damaged ({printable(error, 200)})"
        raise origin.error(cause, start) from error
    records = ((start, (name, letters.replace(".", "-"))) for name, letters in rows)
    return pieces_of(records, origin, options)


def _with_biopython(format: str, lines: list[str]) -> Rows:
    from Bio import AlignIO

    alignments = AlignIO.parse(io.StringIO("\n".join(lines) + "\n"), format)
    return [(row.id, str(row.seq)) for alignment in alignments for row in alignment]


def _clustal(lines: list[str]) -> Rows:
    """Many programs write this format, and Biopython knows only some of their names."""
    rows = (line if line[:1].strip() else "" for line in lines[1:])  # without the consensus
    return _with_biopython("clustal", ["CLUSTAL", "", *rows])


def _stockholm(lines: list[str]) -> Rows:
    if next(filter(None, reversed(lines))) != "//":
        raise ValueError("it does not end with '//'")
    return _with_biopython("stockholm", lines)


def _mega(lines: list[str]) -> Rows:
    text = re.sub(r'(?s)\[.*?\]|".*?"|![^;]*;', "", "\n".join(lines[1:]))
    rows: dict[str, str] = {}
    for name, letters in re.findall(r"#(\S+)([^#]*)", text):
        rows[name] = rows.get(name, "") + "".join(letters.split())
    if len({len(letters) for letters in rows.values()}) > 1:
        raise ValueError("its rows differ in length")
    return _with_first_row_copied(list(rows.items()))


def _phylip(lines: list[str]) -> Rows:
    """PHYLIP does not say which of its four dialects it is in, so its two counts must decide."""
    count, width = map(int, lines[0].split()[:2])
    filled = [line for line in lines[1:] if line]
    for split_name in (_name_to_space, _name_of_ten):
        readings = [read(filled, count, width, split_name) for read in (_interleaved, _sequential)]
        sound = [rows for rows in readings if [len(row) for _, row in rows] == [width] * count]
        if sound and sound[0] != sound[-1]:
            raise ValueError("it could be interleaved or sequential: save it as FASTA")
        if sound:
            return _with_first_row_copied(sound[0])
    raise ValueError(f"it does not hold {count} rows of {width} letters, as its first line says")


_NameSplitter = Callable[[str], tuple[str, str]]


def _name_to_space(line: str) -> tuple[str, str]:
    name, *words = line.split()
    return name, "".join(words)


def _name_of_ten(line: str) -> tuple[str, str]:
    return line[:10].strip(), "".join(line[10:].split())


def _interleaved(lines: list[str], count: int, width: int, split_name: _NameSplitter) -> Rows:
    return [
        (name, letters + "".join("".join(lines[count + row :: count]).split()))
        for row, (name, letters) in enumerate(map(split_name, lines[:count]))
    ] * (len(lines) % max(count, 1) == 0)


def _sequential(lines: list[str], count: int, width: int, split_name: _NameSplitter) -> Rows:
    rows, rest = [], iter(lines)
    for name, letters in map(split_name, rest):
        while len(letters) < width and (line := next(rest, None)):
            letters += "".join(line.split())
        rows.append((name, letters))
    return rows


def _with_first_row_copied(rows: Rows) -> Rows:
    """In PHYLIP and MEGA a dot repeats the letter of the first row."""
    first = rows[0][1]
    if "." in first:  # so here dots are gaps
        return rows
    return [
        (name, re.sub(r"\.+", lambda run: first[slice(*run.span())], row)) for name, row in rows
    ]


_PARSERS: dict[str, Callable[[list[str]], Rows]] = {
    "Clustal": _clustal,
    "Stockholm": _stockholm,
    "NEXUS": partial(_with_biopython, "nexus"),
    "MEGA": _mega,
    "MSF": partial(_with_biopython, "msf"),
    "MAF": partial(_with_biopython, "maf"),
    "PHYLIP": _phylip,
}
