"""Escapes ids for each text format. An id without special characters is never changed."""

import warnings
from collections import Counter
from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from kband.base.errors import KbandWarning
from kband.base.text import printable, quoted
from kband.sequences.ids import find_repeat, hash_ids

_UNPRINTABLE = r"\p{C}|\p{Zl}|\p{Zp}"
_FORMULA = r"^\s*[-=+@]"
_SAM_NAME_LENGTH = 240  # BAM holds 254, and `distinct` may add a number.


def for_tsv(ids: pa.Array) -> pa.Array:
    """Tabs and line breaks escaped; an id that contains a double quote is quoted as in CSV."""
    ids = _rewrite(ids, _UNPRINTABLE, printable)
    return _rewrite(ids, '"', _in_quotes)


def for_csv(ids: pa.Array) -> pa.Array:
    """Quoted where needed, with a leading `'` where a spreadsheet would see a formula."""
    ids = _rewrite(ids, _FORMULA, lambda name: "'" + name)
    ids = _rewrite(ids, _UNPRINTABLE, printable)
    return _rewrite(ids, '[",;]', _in_quotes)


def as_words(ids: pa.Array) -> pa.Array:
    """White space replaced by `_`, for formats in which it would end the name."""
    return _rewrite(_replace(ids, r"[\s\p{Z}]"), _UNPRINTABLE, printable)


def for_phylip(ids: pa.Array) -> pa.Array:
    """Like `as_words`, and without the punctuation that would break a Newick tree."""
    return _replace(as_words(ids), r"[\[\]():;,']")


def for_sam_queries(ids: pa.Array) -> pa.Array:
    """Characters that SAM forbids in a QNAME replaced by `_`, and long names cut."""
    names = _replace(ids, r"^\*$|[^!-?A-~]")
    return _rewrite(names, f"^.{{{_SAM_NAME_LENGTH}}}.", lambda name: name[:_SAM_NAME_LENGTH])


def for_sam_targets(ids: pa.Array) -> pa.Array:
    """Characters that SAM forbids in an RNAME replaced by `_`."""
    return _replace(ids, r"^[*=]|[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]")


def distinct(names: pa.Array, letters: pa.Array | None = None) -> pa.Array:
    """Repeats of a name numbered `_2`, `_3`…, unless their `letters` are the same too.

    Without repeats, this is `names` itself.
    """
    if find_repeat(names, hash_ids(names)) is None:
        return names
    taken = set(names.unique().to_pylist())
    numbers: Counter[str] = Counter()
    chosen: dict[tuple[str, int], str] = {}

    def numbered(name: str) -> str:
        numbers[name] += 1
        while numbers[name] > 1 and f"{name}_{numbers[name]}" in taken:
            numbers[name] += 1
        return name if numbers[name] == 1 else f"{name}_{numbers[name]}"

    def choose(index: int) -> str:
        name = names[index].as_py()
        if letters is None:
            return numbered(name)
        if (key := (name, hash(letters[index].as_py()))) not in chosen:
            chosen[key] = numbered(name)
        return chosen[key]

    return pa.array(map(choose, range(len(names))), names.type, size=len(names))


def warn_of_changes(ids: pa.Array, names: pa.Array, format: str) -> None:
    """Warn if any of the `names` that are written differs from its id."""
    changed = pc.indices_nonzero(pc.not_equal(ids, names))
    if len(changed):
        old, new = (quoted(column[changed[0].as_py()].as_py()) for column in (ids, names))
        warnings.warn(
            f"{len(changed):,} of the ids repeat or hold characters that {format} forbids, "
            f"and are respelled: {old} is written as {new}",
            KbandWarning,
            stacklevel=2,
        )


def _in_quotes(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _replace(ids: pa.Array, forbidden: str) -> pa.Array:
    odd = pc.match_substring_regex(ids, forbidden).true_count
    return pc.replace_substring_regex(ids, forbidden, "_") if odd else ids


def _rewrite(ids: pa.Array, pattern: str, change: Callable[[str], str]) -> pa.Array:
    """Apply `change` to the ids that match; the rest never become Python objects."""
    odd = pc.match_substring_regex(ids, pattern)
    if not odd.true_count:
        return ids
    changed = pa.array([change(name) for name in ids.filter(odd).to_pylist()], ids.type)
    return pc.replace_with_mask(ids, odd, changed)
