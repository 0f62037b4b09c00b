"""Finds what the batches of a compressed Arrow IPC file unpack to, without unpacking them.

PyArrow does not tell, so the few fields needed are read from the FlatBuffers metadata. They are
defined in `Message.fbs` and `File.fbs` of the Arrow format.
"""

import struct
from collections.abc import Iterator
from typing import IO, NamedTuple

import pyarrow as pa

FILE_MAGIC = b"ARROW1"


class _Table(NamedTuple):
    """A FlatBuffers table. Its fields are known by their order in the schema."""

    data: bytes
    start: int

    @classmethod
    def root(cls, data: bytes) -> "_Table":
        return cls(data, struct.unpack_from("<I", data)[0])

    def child(self, field: int) -> "_Table | None":
        """The table or vector that a field points to."""
        directory = self.start - self._read("<i", self.start)
        entry = 4 + 2 * field
        offset = self._read("<H", directory + entry) if entry < self._read("<H", directory) else 0
        place = self.start + offset
        return _Table(self.data, place + self._read("<I", place)) if offset else None

    def structs(self, field: int, format: str) -> Iterator[tuple[int, ...]]:
        """The items of a vector of structs."""
        if (vector := self.child(field)) is None:
            return iter(())
        size = self._read("<I", vector.start) * struct.calcsize(format)
        return struct.iter_unpack(format, self.data[vector.start + 4 :][:size])

    def _read(self, format: str, place: int) -> int:
        return int(struct.unpack_from(format, self.data, place)[0])


def unpacked_size(file: IO[bytes], *, is_file: bool) -> int:
    """The bytes of all compressed batches and dictionaries, unpacked. Damage is `ArrowInvalid`."""
    try:
        return sum(map(_unpacked, _listed_messages(file) if is_file else _messages(file)))
    except (struct.error, EOFError, ValueError) as error:
        raise pa.ArrowInvalid(str(error)) from error


def _messages(file: IO[bytes]) -> Iterator[pa.Message]:
    file.seek(0)
    yield from pa.ipc.MessageReader.open_stream(file)


def _listed_messages(file: IO[bytes]) -> Iterator[pa.Message]:
    end = file.seek(-len(FILE_MAGIC) - 4, 2)
    (size,) = struct.unpack("<i", file.read(4))
    file.seek(end - size)
    footer = _Table.root(file.read(size))
    for dictionaries_or_batches in (2, 3):
        for offset, *_ in footer.structs(dictionaries_or_batches, "<qi4xq"):
            file.seek(offset)
            yield pa.ipc.read_message(file)


def _unpacked(message: pa.Message) -> int:
    if message.type not in ("record batch", "dictionary"):
        return 0
    batch = _Table.root(message.metadata.to_pybytes()).child(2)
    if batch and message.type == "dictionary":
        batch = batch.child(1)
    if batch is None or batch.child(3) is None:  # which names the codec
        return 0
    # Each compressed buffer starts with its unpacked size, or with -1 if it was left as it was.
    starts = (offset for offset, length in batch.structs(2, "<qq") if length)
    return sum(max(0, struct.unpack_from("<q", message.body, start)[0]) for start in starts)
