"""Reading text files as UTF-8 with LF line ends, whatever their encoding and line ends."""

import codecs
import os
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple

from kband.base.errors import InputError, KbandWarning
from kband.base.text import decode_bytes, printable

BLOCK_BYTES = 2 << 20
LARGEST_SMALL_FILE = 16_000_000

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = b"\x1a"


class Block(NamedTuple):
    """Whole lines of UTF-8, each ending in LF, and the line number of the first."""

    line: int
    data: bytes


def read_text(path: str | os.PathLike[str]) -> str:
    """Read a small file, such as a config or a matrix, in any encoding and with any line ends."""
    name = printable(os.fspath(path))
    text = bytearray()
    try:
        with (path if isinstance(path, Path) else Path(path)).open("rb") as stream:
            for block in read_blocks(stream, name, LARGEST_SMALL_FILE):
                text += block.data
                if len(text) > LARGEST_SMALL_FILE:
                    raise InputError(f"{name}: larger than {LARGEST_SMALL_FILE:,} bytes")
    except OSError as error:
        raise unreadable(name, error) from error
    return text.decode()


def unreadable(name: str, error: OSError) -> InputError:
    """The error for a file that the system would not open or read."""
    return InputError(f"{name}: {(error.strerror or printable(error)).lower()}")


def read_blocks(stream: IO[bytes], name: str, longest_line: int) -> Iterator[Block]:
    """The text of a stream, in blocks of about `BLOCK_BYTES` and without byte-order marks."""
    from kband._kernels import survey  # `--help` imports this module, and needs no kernels

    line = 1
    warned = False
    try:
        for data in _whole_lines(_with_line_feeds(_as_utf8(stream)), longest_line):
            found = survey(data)
            if not found.plain:
                if (nul := data.find(b"\0")) >= 0:
                    line += data.count(b"\n", 0, nul)
                    cause = "a NUL byte: this is not text, or damaged"
                    raise InputError(f"{name}, line {line}: {cause}")
                # A byte-order mark is in mid-file where files were concatenated.
                data = data.replace(codecs.BOM_UTF8, b"")
                if (invalid := _first_invalid_byte(data)) is not None:
                    if not warned:
                        _warn_of_guess(name, line + data.count(b"\n", 0, invalid))
                    warned, data = True, decode_bytes(data).encode()
            yield Block(line, data)
            line += found.line_feeds
    except OverflowError:
        raise InputError(f"{name}, line {line}: longer than {longest_line:,} bytes") from None
    except UnicodeError as error:
        raise InputError(f"{name}: its UTF-16 or UTF-32 text is cut short or damaged") from error


def _warn_of_guess(name: str, line: int) -> None:
    notice = f"{name}, line {line}: not UTF-8, so read as Windows-1252"
    warnings.warn(notice, KbandWarning, stacklevel=3)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
    even, odd, most = head[::2].count(0), head[1::2].count(0), 0.4 * len(head)
    if odd > most and not even:
        return "utf-16-le"
    return "utf-16-be" if even > most and not odd else None


def _as_utf8(stream: IO[bytes]) -> Iterator[bytes]:
    first = stream.read(BLOCK_BYTES)
    chunks = chain([first], iter(partial(stream.read, BLOCK_BYTES), b""))
    if encoding := _wide_encoding(first[:64]):
        return (text.encode() for text in codecs.iterdecode(chunks, encoding))
    return chunks


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in chunks:
        rest = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        yield rest.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in rest else rest


def _whole_lines(chunks: Iterator[bytes], longest_line: int) -> Iterator[bytes]:
    open_line = bytearray()
    for chunk in chunks:
        if end := chunk.rfind(b"\n") + 1:
            lines = b"".join([open_line, memoryview(chunk)[:end]])
            open_line.clear()
            yield lines
        open_line += memoryview(chunk)[end:]
        if len(open_line) > longest_line:
            raise OverflowError
    if last := open_line.removesuffix(_DOS_END_OF_FILE):
        yield b"".join([last, b"\n"])


def _first_invalid_byte(data: bytes) -> int | None:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return error.start
    return None
