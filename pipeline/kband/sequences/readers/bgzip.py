"""Unpacks a bgzip file on several threads. Its members are small, and each states its size."""

import io
import re
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any

from kband.sequences.readers.parallel import in_order

START = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00(..)", re.DOTALL)
END = bytes.fromhex("1b0003000000000000000000")

_LARGEST_MEMBER = 1 << 16
_MEMBERS_A_TASK = 32
_GZIP = 16 + zlib.MAX_WBITS


class Unpacked(io.RawIOBase):
    """The content of bgzip members. `unpack_rest` opens any plain gzip that is joined to them."""

    def __init__(
        self, packed: IO[bytes], threads: int, unpack_rest: Callable[[IO[bytes]], IO[bytes]]
    ) -> None:
        self._packed, self._unpack_rest = packed, unpack_rest
        self._chunks = self._unpack(threads)
        self._left = memoryview(b"")
        self._rest = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self._left:
            self._left = memoryview(next(filter(None, self._chunks), b""))
        size = min(len(buffer), len(self._left))
        buffer[:size], self._left = self._left[:size], self._left[size:]
        return size

    def _unpack(self, threads: int) -> Iterator[bytes]:
        yield from in_order(self._tasks(), threads)
        if self._rest:
            with self._unpack_rest(io.BufferedReader(_Resumed(self._rest, self._packed))) as rest:
                yield from iter(partial(rest.read, 1 << 20), b"")

    def _tasks(self) -> Iterator[Callable[[], bytes]]:
        members: list[bytes] = []
        while header := START.match(start := self._packed.read(18)):
            size = int.from_bytes(header[1], "little") + 1
            members.append(start + self._packed.read(max(0, size - len(start))))
            if len(members) == _MEMBERS_A_TASK:
                yield partial(_inflated, members)
                members = []
        self._rest = start
        yield partial(_inflated, members)


class _Resumed(io.RawIOBase):
    """A stream, with some bytes that were taken from it put back."""

    def __init__(self, taken: bytes, stream: IO[bytes]) -> None:
        self._taken, self._stream = io.BytesIO(taken), stream

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._taken.read(len(buffer)) or self._stream.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def _inflated(members: list[bytes]) -> bytes:
    try:
        from isal.isal_zlib import decompressobj
    except ImportError:  # xopen brings ISA-L, which is faster, only on some machines
        from zlib import decompressobj  # type: ignore[assignment]

    pieces = []
    for member in members:
        inflater = decompressobj(_GZIP)
        pieces.append(inflater.decompress(member, _LARGEST_MEMBER + 1))
        if not inflater.eof or inflater.unused_data:
            raise EOFError("a bgzip block is not of the size that it states")
    return b"".join(pieces)
