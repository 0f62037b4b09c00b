"""The compiled inner loops. Scores are whole numbers; letters are codes from 1 to 27."""

from collections.abc import Sequence
from enum import Enum

import numpy as np
from numpy.typing import NDArray

NEVER: int
"""The score of a pair that is below its floor; as a floor, it keeps every pair."""

class Stopped(Exception):
    """The engine was told to stop."""

class TooLarge(Exception):
    """A pair's tables would pass the limit of its method."""

def levels() -> list[str]:
    """The instruction sets that this CPU has, from scalar upwards."""

def count_letters(text: NDArray[np.uint8], /) -> list[int]:
    """How often each byte value occurs. Lower-case letters count as capitals."""

def count_from(first: int, count: int, /) -> Texts:
    """So many numbers from `first` on, in decimal."""

def take_texts(
    offsets: NDArray[np.int64], bytes: NDArray[np.uint8], positions: NDArray[np.int64], /
) -> Texts:
    """The strings at these positions."""

def hash_texts(
    offsets: NDArray[np.int64], bytes: NDArray[np.uint8], hashes: NDArray[np.uint64], /
) -> None:
    """Fill `hashes` with a hash of each string."""

class Texts:
    """Strings end to end."""

    offsets: NDArray[np.int64]
    bytes: NDArray[np.uint8]

class Records:
    """The ids and unchecked sequences of a text. `kernels/records/records.hpp` has the fields."""

    ids: Texts
    sequences: Texts
    lines: NDArray[np.int64]
    longest_header: int
    longest_header_line: int
    described: bool
    marked_twice: bool

class FastqFault(Enum):
    NONE = ...
    NO_HEADER = ...
    HEADER_FOR_PLUS = ...
    NO_PLUS = ...
    QUALITY_COUNT = ...

class FastqEnd:
    """How many bytes and lines are sound records, and what is wrong with the next."""

    bytes: int
    lines: int
    fault: FastqFault
    cut_short: bool
    line: int
    letters: int

class Survey:
    """What one pass over a text finds. It is plain if it is all ASCII, with no NUL."""

    line_feeds: int
    plain: bool

def survey(text: bytes, /) -> Survey: ...
def split_fasta(
    parts: Sequence[NDArray[np.uint8]], *, whole_headers: bool, line_feeds: bool = False
) -> Records: ...
def split_fastq(text: NDArray[np.uint8], *, whole_headers: bool) -> Records: ...
def fastq_end(text: NDArray[np.uint8], /) -> FastqEnd: ...

class Method(Enum):
    AUTO = ...
    KBAND = ...
    HIRSCHBERG = ...
    FOUR_RUSSIANS = ...
    DIAGONAL_TRANSITION = ...
    GENERAL_GAPS = ...
    LZ78 = ...
    BLOCK = ...

class Scheme:
    def __init__(
        self,
        *,
        scores: Sequence[Sequence[int]],
        equal: Sequence[Sequence[bool]],
        gap_open: int,
        gap_extend: int,
        free_ends: Sequence[bool],
        local: bool,
        short_piece: tuple[int, int] | None = None,
        end_gaps: tuple[int, int] | None = None,
    ) -> None:
        """The tables are 32 by 32, query letter first; the ends are in the order of `ENDS`.

        `short_piece` is a second opening and extension: it opens for less, and extends for more.
        `end_gaps` is the opening and extension of gaps at the ends, with no free ends.
        """
    @property
    def block_side(self) -> int:
        """The side of Four Russians' blocks, or 0 if no table is small enough."""

class Side:
    def __init__(
        self, offsets: NDArray[np.int64], letters: NDArray[np.uint8], index: NDArray[np.int64]
    ) -> None:
        """Pair i takes `letters[offsets[index[i]]:offsets[index[i] + 1]]`."""

class Rows:
    @property
    def scores(self) -> NDArray[np.int64]: ...
    @property
    def ks(self) -> NDArray[np.int32]: ...
    @property
    def methods(self) -> NDArray[np.uint8]: ...
    @property
    def exact(self) -> NDArray[np.bool_]: ...
    @property
    def figures(self) -> NDArray[np.int32]:
        """If traced, the coordinates, the counts and the letters in end gaps, array after array."""
    @property
    def cigar_offsets(self) -> NDArray[np.int64]: ...
    @property
    def cigars(self) -> NDArray[np.uint8]: ...
    @property
    def cells(self) -> dict[str, int]:
        """How many cells were filled, by the name of each inner loop that ran."""

class Engine:
    def __init__(
        self,
        scheme: Scheme,
        *,
        method: Method,
        dissimilar: Method,
        band: int | None,
        memory: int,
        level: str,
        coding: Sequence[int],
        complement: Sequence[int],
        typical: int,
        gap_costs: Sequence[int] = (),
    ) -> None:
        """`coding` and `complement` give a code for each byte; `typical` has a bit a code.

        `gap_costs`, by length from 0, take the place of the scheme's and need the general kernel.
        """
    def align(
        self, queries: Side, targets: Side, floors: NDArray[np.int64], *, minus: bool, trace: bool
    ) -> Rows:
        """Align a batch, with the GIL released."""
    def align_one(
        self, query: bytes, target: bytes, floor: int, minus: bool, trace: bool, /
    ) -> tuple[int, int, int, bool, str, list[int]]:
        """A batch of one pair: its score, k, method, `exact`, CIGAR and figures, without arrays."""
    def stop(self) -> None:
        """Make every call of `align`, running or to come, raise `Stopped`."""

def count_columns(
    queries: Side,
    targets: Side,
    query_start: NDArray[np.int32],
    query_end: NDArray[np.int32],
    target_start: NDArray[np.int32],
    minus: NDArray[np.bool_],
    cigar_offsets: NDArray[np.int64],
    cigars: NDArray[np.uint8],
    bins: NDArray[np.uint8],
    counts: NDArray[np.int32],
    /,
) -> None:
    """Fill `counts[pair, bin]` with the number of the pair's = and X columns in that bin.

    `bins` is a flat table of [minus][query byte][target byte]. One past the last bin is ignored.
    """

class OnePair:
    """A node is a row, a column and the move into that cell: 0 for a start, then diagonal, I, D."""

    def __init__(
        self, scheme: Scheme, gap_costs: Sequence[int], query: Sequence[int], target: Sequence[int]
    ) -> None: ...
    def bound(self, k: int, /) -> int:
        """U(k), for a band that is not the whole table."""
    def narrowest(self, score: int, /) -> int:
        """The least half-width that holds every path of this score."""
    def fill(self, k: int, /) -> None:
        """Fill the band that the methods below read."""
    def stop(self) -> None:
        """Make `fill`, running or to come, raise `Stopped`."""
    def cell(self, i: int, j: int, /) -> int:
        """The best score of a cell, or `NEVER` outside the band."""
    def ends(self) -> list[tuple[int, int, int]]:
        """The last nodes of the optimal paths, in the order of the tie rule."""
    def before(self, node: tuple[int, int, int], /) -> list[tuple[int, int, int]]:
        """The nodes that come just before this one on optimal paths, in that order too."""
    def row(self, nodes: Sequence[tuple[int, int, int]], /) -> Rows:
        """The score, CIGAR and figures of a path, given from its end to its start."""

_Strings = tuple[NDArray[np.int64], NDArray[np.uint8], NDArray[np.int64]]
"""The offsets and letters of an Arrow array, and which of its strings are meant."""

def first_copies(sequences: _Strings, coding: Sequence[int], /) -> NDArray[np.int64]:
    """For each sequence, the first that is equal to it once each byte is put through `coding`."""

class IndexDesign:
    """`kernels/index/search.hpp` and `bounds.hpp` explain the arguments."""

    def __init__(
        self,
        *,
        plain: int,
        compatible: bool,
        digits: Sequence[Sequence[int]],
        limits: Sequence[Sequence[float]],
        inside: bool,
        coverage: float,
        best: Sequence[Sequence[int]],
        losses: Sequence[int],
        floor: int,
        word: int,
        kept: int,
        both_strands: bool,
    ) -> None:
        """`digits` and `best` have a value for each byte, and then for its complement."""
    def build(self, targets: _Strings, /) -> dict[str, NDArray[np.uint8]]: ...
    def search(
        self,
        arrays: dict[str, NDArray[np.uint8]],
        queries: _Strings,
        low: NDArray[np.int64],
        high: NDArray[np.int64],
        floors: NDArray[np.int64],
        *,
        count: int,
        after: NDArray[np.int64],
        room: int,
        wide: bool,
    ) -> tuple[
        NDArray[np.int64],
        NDArray[np.int64],
        NDArray[np.int64],
        NDArray[np.int64],
        tuple[int, int, int, int],
    ]:
        """The counts, targets, ceilings and ranks reached, and the four counts of work."""
