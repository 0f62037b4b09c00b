"""Tells a file's format by its content, and reads it with the reader for that format."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO, TypeVar

from kband.base.origin import Origin
from kband.base.text_files import Block, read_blocks
from kband.base.urls import Url
from kband.config.inputs import InputOptions
from kband.sequences.readers import alignments, annotated, limits
from kband.sequences.readers.batch import Piece, Sides
from kband.sequences.readers.fasta import read_fasta
from kband.sequences.readers.fastq import read_fastq
from kband.sequences.readers.files import keys_of, list_files, name_of, open_unpacked
from kband.sequences.readers.parallel import in_order, reading_threads
from kband.sequences.readers.tables.columnar import read_arrow, read_parquet
from kband.sequences.readers.tables.columns import Columns
from kband.sequences.readers.tables.delimited import read_delimited
from kband.sequences.readers.tables.layout import Layout, Line, Opening, opening_lines, split_line
from kband.sequences.readers.tables.sequence_table import SequenceTable

T = TypeVar("T")
TextReader = Callable[[Iterator[Block], Origin, InputOptions], Iterator[Piece]]

_OPENING_BYTES = 1 << 16
_COLUMNAR = {
    re.compile(rb"PAR1[\x00-\x08\x15-\x1f]"): read_parquet,
    re.compile(rb"ARROW1\x00\x00|\xff\xff\xff\xff"): read_arrow,
}
_RECORD_READERS: dict[re.Pattern[str], TextReader] = {
    **{line: partial(annotated.read_annotated, kind=k) for k, line in annotated.OPENINGS.items()},
    re.compile(r"\s*>"): read_fasta,
    re.compile("@"): read_fastq,
}
"""By the line that opens a record of each format."""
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


def read_sequences(path: Path, options: InputOptions, *, counted: bool = False) -> Iterator[Sides]:
    """The sequences or pairs in a file, a folder or a glob, in any known format.

    With `counted`, the batches of a table that has counts carry them as `abundances`.
    """
    pieces = read_files(path, options, partial(SequenceTable, counted=counted), _from_text)
    batches = in_order(pieces, reading_threads(options))
    if (first := next(batches, None)) is None:
        raise Origin(name_of(path)).error("empty: it holds no sequences")
    yield first
    yield from batches


def read_table(lines: list[Line], blocks: Iterator[Block], columns: Columns[T]) -> Iterator[T]:
    """The rows of a table in text, given its opening lines and all its blocks."""
    return columns.convert(read_delimited(blocks, Opening(lines, columns).layout(), columns))


def read_files(
    path: Path,
    options: InputOptions,
    columns_for: Callable[[InputOptions, Origin, Mapping[str, str]], Columns[T]],
    from_text: Callable[[list[Line], Iterator[Block], Columns[T]], Iterator[T]] = read_table,
) -> Iterator[T]:
    """Read each file that a path stands for, as a typed table or as text."""
    whole = Origin(name_of(path))
    files = list_files(path, whole)
    for file in files:
        origin, keys = replace(whole, name=name_of(file)), keys_of(file, path)
        with open_unpacked(file, origin, reading_threads(options)) as (stream, head):
            for magic, what in _UNREAD.items():
                if re.match(magic, head):
                    raise origin.error(f"this is {what}")
            if reader := next((r for magic, r in _COLUMNAR.items() if magic.match(head)), None):
                columns = columns_for(options, replace(origin, unit="row"), keys)
                with _seekable(file, stream, head) as seekable:
                    yield from columns.convert(reader(seekable, columns))
                continue
            blocks = read_blocks(stream, origin.name, limits.LONGEST_SEQUENCE)
            if opening := _opening_blocks(blocks):
                lines = opening_lines(Block(opening[0].line, b"".join(b.data for b in opening)))
                columns = columns_for(options, origin, keys)
                yield from from_text(lines, chain(opening, blocks), columns)
            elif len(files) > 1:
                origin.notice("an empty file was skipped")


def _opening_blocks(blocks: Iterator[Block]) -> list[Block]:
    """Enough text to tell the format by, from the first block that is not blank."""
    opening, size = list[Block](), 0
    while size < _OPENING_BYTES and (block := next(blocks, None)):
        if opening or not block.data.isspace():
            opening.append(block)
            size += len(block.data)
    return opening


def _seekable(file: Path, stream: IO[bytes], head: bytes) -> IO[bytes]:
    """Typed tables are read from the end, so a pipe, a URL or a compressed one is copied."""
    if str(file) != "-" and not isinstance(file, Url) and file.is_file():
        plain = file.open("rb")
        if plain.read(len(head)) == head:
            plain.seek(0)
            return plain
        plain.close()
    copy = tempfile.TemporaryFile()  # noqa: SIM115
    shutil.copyfileobj(stream, copy)
    copy.seek(0)
    return copy


def _from_text(
    lines: list[Line], blocks: Iterator[Block], columns: Columns[Piece]
) -> Iterator[Piece]:
    origin, options, table = columns.origin, columns.options, Opening(lines, columns)
    for number, text in lines:
        if reader := next((r for line, r in _RECORD_READERS.items() if line.match(text)), None):
            header = table.named_layout(before=number)
            if header is None or not _is_row_of(header, text):
                return reader(blocks, origin, options)
            break
    # PHYLIP opens with just two numbers, which may also be a title or a row.
    if (kind := alignments.format_of(lines)) and not (kind == "PHYLIP" and table.named_layout()):
        return alignments.read_alignment(blocks, origin, options, kind)
    content = [text for _, text in lines if not text.startswith(("#", ";", "sep="))]
    if content and _CONFIG_LINE.match(content[0][:1000]):
        raise origin.error("this is a config, not sequences: give it to `kband run`")
    return read_table(lines, blocks, columns)


def _is_row_of(header: Layout, text: str) -> bool:
    """A table's ids may start with '>', and the title or comment above FASTA may name columns."""
    names = header.sample.names
    is_title = len(names) - header.is_short == 1 or names[0].startswith(("#", ";"))
    return not is_title and len(split_line(text, header.delimiter)) == len(names)
