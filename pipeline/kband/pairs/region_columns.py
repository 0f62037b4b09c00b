"""Finds the starts, ends and strands in a list of pairs, and checks them against the sequences."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from kband.base.arrays import Integers, from_strings, to_integers
from kband.base.origin import Origin
from kband.base.text import quoted
from kband.config.inputs import InputOptions
from kband.pairs.known_ids import SIDES
from kband.sequences.readers.tables.columns import Roles, Sample
from kband.sequences.readers.tables.names import plain, position_of

Refuse = Callable[[NDArray[np.bool_], Callable[[int], str]], None]
"""Takes a flag for each row, and what to say of a row whose flag is set."""

_PAF = {
    **{"query_id": 0, "query_length": 1, "query_start": 2, "query_end": 3, "query_strand": 4},
    **{"target_id": 5, "target_length": 6, "target_start": 7, "target_end": 8},
}
_BLAST = {"query_start": 6, "query_end": 7, "target_start": 8, "target_end": 9}

_PREFIXES = {"query": "query q", "target": "target t subject s ref reference"}
_SUFFIXES = {"query": "1 a", "target": "2 b"}
_WORDS = {"start": "start begin from", "end": "end stop to", "strand": "strand"}
_NAMES = {
    f"{side}_{field}": [
        *(prefix + word for prefix in _PREFIXES[side].split() for word in words.split()),
        *(word + suffix for suffix in _SUFFIXES[side].split() for word in words.split()),
        *(["strand"] if (side, field) == ("query", "strand") else []),
    ]
    for side in SIDES
    for field, words in _WORDS.items()
}
# Tables of BLAST, DIAMOND and MMseqs2, and kband's own results.
_HIT_TABLE_NAMES = {"evalue", "bitscore", "bits", "pident", "fident", "qseqid", "queryindex"}
_PLUS = ["+", "plus", "1", "forward", "F", ".", ""]
_MINUS = ["-", "minus", "-1", "reverse", "R"]
_WHOLE_NUMBER = r"^[0-9]{1,15}(\.0*)?$|^[0-9][eE]\+0?[0-9]$"  # R writes 100000 as 1e+05


def paf_columns(sample: Sample) -> Roles:
    """The roles in a table that has no header and is shaped like PAF; else none."""
    if any(sample.names) or len(sample.names) < len(_PAF):
        return {}
    strands = sample.columns[_PAF["query_strand"]]
    is_paf = 2 * sum(strand in ("+", "-", "*") for strand in strands) > len(strands)
    # A fault in one column of numbers is to be reported, and must not make this another table.
    numbers = (at for role, at in _PAF.items() if not role.endswith(("id", "strand")))
    return dict(_PAF) if is_paf and sum(map(sample.is_numeric, numbers)) > 3 else {}


def region_columns(sample: Sample, options: InputOptions, origin: Origin) -> Roles:
    """The columns of the starts, ends and strands, if the regions are to be aligned."""
    if options.regions == "none":
        return {}
    found = {role: position_of(sample.names, names) for role, names in _NAMES.items()}
    roles = {role: at for role, at in found.items() if at is not None}
    for side in SIDES:
        if len(ends := roles.keys() & {f"{side}_start", f"{side}_end"}) == 1:
            cause = f"{sample.label(roles[ends.pop()])} is only one end of the {side}'s region"
            if options.regions:
                raise origin.error(f"{cause}: name {side}_start and {side}_end", sample.line)
            origin.notice(f"{cause}, so whole sequences are aligned")
            return {}
    starts = [at for role, at in roles.items() if role.endswith("start")]
    if options.regions:
        if not any(sample.names) and len(sample.names) > max(_BLAST.values()):
            return dict(_BLAST)
        if not starts:
            cause = "--regions needs columns such as query_start and query_end, or BLAST's layout"
            raise origin.error(cause, sample.line)
        return roles
    names = set(map(plain, sample.names))
    if not starts:
        if names >= {"start", "end"}:
            origin.notice(
                "the columns start and end name no side, so whole sequences are aligned; "
                "for regions, call them target_start and target_end, or query_start and query_end"
            )
        return {}
    # Only PAF has a strand beside the short names that the search tools use too.
    if names & _HIT_TABLE_NAMES or (names & {"qstart", "sstart"} and "strand" not in names):
        origin.notice(
            "this is a table of hits, so whole sequences are aligned; for the regions alone, give "
            "--regions 1-based (BLAST, DIAMOND, MMseqs2) or 0-based (kband)"
        )
        return {}
    if not any("0" in sample.columns[at] for at in starts):
        origin.notice(
            "starts were read as counting from 0, as in PAF and BED; if they count from 1, give "
            "--regions 1-based"
        )
    return roles


def read_regions(
    cells: dict[str, pa.Array], lengths: dict[str, Integers], refuse: Refuse, *, one_based: bool
) -> Integers:
    """The table of `Regions` for some rows, whose sequences have these lengths."""
    columns: list[Integers] = []
    minus = np.zeros(len(lengths["query"]), np.bool_)
    marked = minus.copy()
    for side in SIDES:
        start, end, reverse = _region(side, cells, lengths[side], refuse, one_based=one_based)
        columns += [start, end]
        minus ^= reverse
        if (strands := cells.get(f"{side}_strand")) is not None:
            marked ^= _is_minus(strands, refuse)
    return np.column_stack([*columns, minus | marked])


def _region(
    side: str, cells: dict[str, pa.Array], lengths: Integers, refuse: Refuse, *, one_based: bool
) -> tuple[Integers, Integers, NDArray[np.bool_]]:
    """The starts and ends on one side, and where BLAST's way of giving the minus strand is used."""
    if f"{side}_start" not in cells:
        return 0 * lengths, lengths, np.zeros(len(lengths), np.bool_)
    first, last = (_numbers(cells, f"{side}_{end}", refuse) for end in ("start", "end"))
    if f"{side}_length" in cells:
        stated = _numbers(cells, f"{side}_length", refuse)
        refuse(
            stated != lengths,
            lambda row: (
                f"the {side} has {lengths[row]:,} letters, and {stated[row]:,} by this "
                "list: was the list made from these sequences?"
            ),
        )
    reverse = (first > last) & one_based
    start, end = np.where(reverse, last, first) - one_based, np.where(reverse, first, last)
    other = "0-based" if one_based else "1-based"
    refuse(
        (start < 0) | (start > end) | (end > lengths),
        lambda row: (
            f"{first[row]} to {last[row]} is no region of the {side}, which has "
            f"{lengths[row]:,} letters (--regions {other} counts the other way)"
        ),
    )
    return start, end, reverse


def _numbers(cells: dict[str, pa.Array], role: str, refuse: Refuse) -> Integers:
    texts = cells[role]
    sound = pc.match_substring_regex(texts, _WHOLE_NUMBER)
    refuse(
        to_integers(sound) == 0,
        lambda row: f"{role} is {quoted(texts[row].as_py())}, not a whole number",
    )
    return to_integers(pc.if_else(sound, texts, from_strings(["0"])[0]).cast(pa.float64()))


def _is_minus(strands: pa.Array, refuse: Refuse) -> NDArray[np.bool_]:
    plus, minus = (to_integers(pc.is_in(strands, from_strings(w))) == 1 for w in (_PLUS, _MINUS))
    refuse(~(plus | minus), lambda row: f"the strand is {quoted(strands[row].as_py())}, not + or -")
    return np.asarray(minus)
