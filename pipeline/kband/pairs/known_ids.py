"""The ids that a list of pairs may name."""

from collections.abc import Iterable
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import Integers, first_true, from_strings, is_ascii, repeated_positions
from kband.base.text import quoted

SIDES = ("query", "target")


def comparable(ids: pa.Array) -> pa.Array:
    """An accented letter may be one character or two, depending on the system that wrote it."""
    return ids if is_ascii(ids) else pc.utf8_normalize(ids, "NFD")


class KnownIds:
    """The ids of the queries and of the targets."""

    def __init__(self, query_ids: pa.Array, target_ids: pa.Array) -> None:
        self.ids = {"query": comparable(query_ids), "target": comparable(target_ids)}
        self._is_known: dict[str, bool] = {}

    @cached_property
    def repeated(self) -> dict[str, Integers]:
        """For each side, the first position of each id that several sequences have."""
        return {side: repeated_positions(ids) for side, ids in self.ids.items()}

    def among(self, words: Iterable[str]) -> set[str]:
        """Those of a few words that are ids, on either side."""
        asked = set(words)
        if fresh := list(asked - self._is_known.keys()):
            array = comparable(from_strings(fresh))
            present = pa.concat_arrays([i.filter(pc.is_in(i, array)) for i in self.ids.values()])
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
