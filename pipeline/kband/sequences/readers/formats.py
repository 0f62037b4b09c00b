"""What a file is, by its content, and the reader that goes with it."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO, TypeVar

from kband.base.errors import InputError
from kband.base.origin import Origin
from kband.base.text import quoted
from kband.base.text_files import Block, read_blocks
from kband.config.inputs import InputOptions
from kband.sequences.readers import limits
from kband.sequences.readers.annotated import OPENINGS, read_annotated
from kband.sequences.readers.batch import Batch, checked_batch
from kband.sequences.readers.fasta import read_fasta
from kband.sequences.readers.fastq import read_fastq
from kband.sequences.readers.files import list_files, name_of, open_unpacked
from kband.sequences.readers.tables.columnar import read_arrow, read_parquet
from kband.sequences.readers.tables.columns import Columns, Slab
from kband.sequences.readers.tables.delimited import (
    Layout,
    find_header,
    likely_cells,
    opening_lines,
    read_delimited,
    split_line,
)

T = TypeVar("T")

Sides = tuple[Batch, ...]
"""One batch of sequences; or, from a table of pairs, one of queries and one of targets."""

_OPENING_BYTES = 256
_COLUMNAR = {
    re.compile(rb"PAR1[\x00-\x08\x15-\x1f]"): read_parquet,
    re.compile(rb"ARROW1\x00\x00|\xff\xff\xff\xff"): read_arrow,
}
_CONFIG_LINE = re.compile(r"""\s*([\w-]+\s*=\s*(["'\[\d-]|true|false)|\[cluster\])""")
_UNREAD = {
    rb"PK\x03\x04": "a zip archive or a workbook: unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an Excel or Word file: save it as CSV or plain text",
    rb"\{\\rtf": "rich text: save it as plain text",
    rb"(?s).{257}ustar[\x00 ]": "a tar archive: unpack it, and give the folder",
    rb"BAM\x01|CRAM[\x01-\x04]|@(HD\tVN|SQ\tSN):": "SAM, BAM or CRAM: use samtools fasta",
    rb"(?i)\s*<(!doctype|html|\?xml)": "a web page or XML: did a download fail?",
    rb"version https://git-lfs": "a Git LFS pointer: fetch its content with git lfs pull",
}


def read_sequences(path: Path, options: InputOptions) -> Iterator[Sides]:
    """The sequences or pairs in a file, a folder or a glob, in any known format."""
    origin = Origin(name_of(path))
    batches = read_files(path, Columns(options, origin), _from_text, sides_of)
    if (first := next(batches, None)) is None:
        raise origin.error("empty: it holds no sequences")
    yield first
    yield from batches


def read_files(
    path: Path,
    columns: Columns,
    from_text: Callable[[Block, Iterator[Block], Columns], Iterator[T]],
    from_table: Callable[[Iterable[Slab], Origin], Iterator[T]],
) -> Iterator[T]:
    """Read each file as a typed table, or as text, given its first block and all of them."""
    files = list_files(path, columns.origin)
    for file in files:
        origin = replace(columns.origin, name=name_of(file))
        with open_unpacked(file, origin) as (stream, head):
            for magic, what in _UNREAD.items():
                if re.match(magic, head):
                    raise origin.error(f"this is {what}")
            if reader := next((r for magic, r in _COLUMNAR.items() if magic.match(head)), None):
                origin = replace(origin, unit="row")
                with _seekable(file, stream, head) as seekable:
                    yield from from_table(reader(seekable, replace(columns, origin=origin)), origin)
                continue
            blocks = read_blocks(stream, origin.name, limits.LONGEST_SEQUENCE)
            if first := _opening_block(blocks):
                yield from from_text(first, chain([first], blocks), replace(columns, origin=origin))
            elif len(files) > 1:
                origin.notice("an empty file was skipped")


def sides_of(slabs: Iterable[Slab], origin: Origin) -> Iterator[Sides]:
    """The checked sequences of a table."""
    for numbers, slab in slabs:
        yield tuple(
            checked_batch(slab.get(f"{role}_id", slab.get("id")), slab[role], numbers, origin)
            for role in ("sequence", "query", "target")
            if role in slab
        )


def _opening_block(blocks: Iterator[Block]) -> Block | None:
    """Enough text to tell the format by, from the first block that is not blank."""
    first = next((block for block in blocks if not block.data.isspace()), None)
    while first and len(first.data) < _OPENING_BYTES and (following := next(blocks, None)):
        first = Block(first.line, first.data + following.data)
    return first


def _seekable(file: Path, stream: IO[bytes], head: bytes) -> IO[bytes]:
    """Typed tables are read from the end, so a pipe or a compressed one is first copied."""
    if str(file) != "-" and file.is_file():
        plain = file.open("rb")
        if plain.read(len(head)) == head:
            plain.seek(0)
            return plain
        plain.close()
    copy = tempfile.TemporaryFile()  # noqa: SIM115
    shutil.copyfileobj(stream, copy)
    copy.seek(0)
    return copy


def _from_text(first: Block, blocks: Iterator[Block], columns: Columns) -> Iterator[Sides]:
    origin = columns.origin
    lines = opening_lines(first)
    opening = next((i for i, (_, text) in enumerate(lines) if _format_opened_by(text)), len(lines))
    header = find_header(lines[:opening], columns)
    if header and (opening == len(lines) or _is_row_of(header, lines[opening][1])):
        return sides_of(read_delimited(blocks, header, origin), origin)
    if opening < len(lines):
        kind = _format_opened_by(lines[opening][1])
    elif re.search(rb"\n[ \t]*>", first.data):
        kind = "fasta"
    else:
        raise _not_sequences(lines, columns)
    if kind in OPENINGS:
        return zip(read_annotated(blocks, kind, origin))
    return zip((read_fastq if kind == "fastq" else read_fasta)(blocks, origin))


def _is_row_of(header: Layout, text: str) -> bool:
    """A table's ids may start with '>', and the title or comment above FASTA may name columns."""
    is_title = len(header.names) == 1 or header.names[0].startswith(("#", ";"))
    return not is_title and len(split_line(text, header.delimiter)) == len(header.names)


def _format_opened_by(text: str) -> str:
    for kind, opening in OPENINGS.items():
        if opening.match(text):
            return kind
    return "fasta" if text.lstrip().startswith(">") else "fastq" if text.startswith("@") else ""


def _not_sequences(lines: list[tuple[int, str]], columns: Columns) -> InputError:
    content = [line for line in lines if not line[1].startswith(("#", ";", "sep="))] or lines
    if content and _CONFIG_LINE.match(content[0][1]):
        return columns.origin.error("this is a config, not sequences: give it to `kband run`")
    for number, text in content[:5]:
        if re.search(r"[\t,;|]", text.strip()):
            return columns.missing(likely_cells(text), number)
    number, text = content[0] if content else (1, "")
    return columns.origin.error(
        f"found {quoted(text)}, but no '>' header or column names:"
        " this is not FASTA, FASTQ, GenBank, EMBL or a table of sequences",
        number,
    )
