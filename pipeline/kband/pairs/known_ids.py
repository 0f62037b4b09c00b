"""The ids that a list of pairs may name."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from kband.base.arrays import (
    Integers,
    first_true,
    from_strings,
    is_ascii,
    repeated_positions,
    text_parts,
    to_integers,
)
from kband.base.text import quoted

SIDES = ("query", "target")


def _comparable(ids: pa.Array) -> pa.Array:
    """An accented letter may be one character or two, depending on the system that wrote it."""
    return ids if is_ascii(ids) else pc.utf8_normalize(ids, "NFD")


def _spellings(ids: pa.Array) -> list[pa.Array]:
    """The ids; and their accessions, which MMseqs2 and BLAST write for ids like `sp|P12345|X`."""
    if not (text_parts(ids)[1] == ord("|")).any():
        return [ids]
    return [ids, pc.replace_substring_regex(ids, r"^[a-z]{2,3}\|([^|]+).*", r"\1")]


class Found(NamedTuple):
    """The sequences that some names stand for, and a flag of each kind for each name."""

    positions: Integers
    unknown: NDArray[np.bool_]
    repeated: NDArray[np.bool_]
    shortened: NDArray[np.bool_]


class KnownIds:
    """The ids of the queries and of the targets."""

    def __init__(self, query_ids: pa.Array, target_ids: pa.Array) -> None:
        self.ids = {"query": _comparable(query_ids), "target": _comparable(target_ids)}
        self._spellings = {side: _spellings(ids) for side, ids in self.ids.items()}
        self._repeated: dict[tuple[str, int], Integers] = {}
        self._is_known: dict[str, bool] = {}

    def look_up(self, names: pa.Array, side: str) -> Found:
        """Which sequence of a side each name stands for. A whole id comes before an accession."""
        names, positions = _comparable(names), np.full(len(names), -1)
        repeated, shortened = np.zeros((2, len(names)), np.bool_)
        for rank, ids in enumerate(self._spellings[side]):
            if (side, rank) not in self._repeated:
                self._repeated[side, rank] = repeated_positions(ids)
            found = pc.index_in(names, value_set=ids)
            fresh = (positions < 0) & (to_integers(found.is_valid()) == 1)
            positions = np.where(fresh, to_integers(found), positions)
            repeated |= fresh & np.isin(positions, self._repeated[side, rank])
            shortened |= fresh & (rank > 0)
        return Found(positions.clip(0), positions < 0, repeated, shortened)

    def among(self, words: Iterable[str]) -> set[str]:
        """Those of a few words that are ids, on either side."""
        asked = set(words)
        if fresh := list(asked - self._is_known.keys()):
            array = _comparable(from_strings(fresh))
            every = (ids for spellings in self._spellings.values() for ids in spellings)
            present = pa.concat_arrays([ids.filter(pc.is_in(ids, array)) for ids in every])
            self._is_known.update(zip(fresh, pc.is_in(array, present).to_pylist(), strict=True))
        return {word for word in asked if self._is_known[word]}

    def resemble(self, word: str) -> bool:
        """Whether some id differs from a word only in its closing digits."""
        stem = word.rstrip("0123456789")
        stems = (pc.ascii_rtrim(ids, "0123456789") for ids in self.ids.values())
        return stem != word and any(pc.is_in(s, from_strings([stem])).true_count for s in stems)

    def why_unknown(self, name: str, side: str) -> str:
        """The message for an id that no sequence of this side has."""
        if not name:
            return f"the {side} id is missing"
        ids, other = self.ids[side], "target" if side == "query" else "query"
        cause = f"no {side} has the id {quoted(name)}"
        if pc.is_in(self.ids[other], from_strings([name])).true_count:
            return f"{cause}, but a {other} has: are the columns swapped?"
        # What a spreadsheet or a copied header does to an id: case, zeros, '>', a description.
        word = (name.lstrip(">").split() or [name])[0]
        stems = pc.utf8_lower(pc.ascii_ltrim(ids, "0"))
        like = pc.is_in(stems, from_strings([word.removesuffix(".0").lstrip("0").lower()]))
        if (row := first_true(like)) is not None:
            return f"{cause}; did you mean {quoted(ids[row].as_py())}?"
        examples = ", ".join(map(quoted, ids[:2].to_pylist()))
        return f"{cause}; the ids start with {examples}" if examples else cause
