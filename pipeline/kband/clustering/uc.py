"""USEARCH's cluster format, as vsearch writes it and as QIIME 2 and mothur read it."""

import re
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from kband.base.arrays import (
    from_integers,
    from_strings,
    take,
)
from kband.clustering.clusters import Clusters
from kband.clustering.pairings import Partnered
from kband.clustering.source import RowSource
from kband.clustering.thresholds import pairs_in
from kband.export import ids
from kband.export.lines import lines
from kband.results.columns import COORDINATES

_COLUMNS = ("strand", "cigar", "identity", "query_length", "target_length", *COORDINATES)
_LINES_AT_ONCE = 2**16
_UNALIGNED = "*\t+\t0\t0\t*"


def write_uc(clusters: Clusters, source: RowSource | None, file: BinaryIO) -> None:
    """An S or H line for each sequence in the order, then a C line for each cluster.

    `source` has the members' alignments with their centroids, if the linkage computes them.
    """
    names, count = ids.as_words(clusters.sequences.ids), len(clusters.centroid)
    ids.warn_of_changes(clusters.sequences.ids, names, "the uc format")
    hits = dict(_hits(clusters, source)) if source else {}
    for index in np.split(clusters.ranks.argsort(), range(_LINES_AT_ONCE, count, _LINES_AT_ONCE)):
        centroid = clusters.centroid[index]
        is_seed = index == centroid
        rows = zip(index.tolist(), is_seed, take(names, centroid).to_pylist(), strict=True)
        kinds, middles, targets = zip(
            *(
                ("S", "*\t*\t*\t*\t*", "*") if seed else ("H", hits.get(member, _UNALIGNED), name)
                for member, seed, name in rows
            ),
            strict=True,
        )
        numbers = map(from_integers, (clusters.cluster[index], clusters.sequences.lengths(index)))
        labels = take(names, index), from_strings(targets)
        file.write(lines(from_strings(kinds), *numbers, from_strings(middles), *labels))
    numbers = map(from_integers, (np.arange(len(clusters.sizes)), clusters.summed_abundances()))
    file.write(lines("C", *numbers, "*\t*\t*\t*\t*", take(names, clusters.centroids), "*"))


def _hits(clusters: Clusters, source: RowSource) -> Iterator[tuple[int, str]]:
    """Each member, and the fields of its line from the identity to the alignment."""
    pairs = Partnered.of(clusters.centroid)
    for rows in source.rows(pairs, _COLUMNS):
        for member, row in zip(
            pairs.members(*pairs_in(rows)).tolist(), rows.to_pylist(), strict=True
        ):
            identity = "*" if row["identity"] is None else f"{100 * row['identity']:.1f}"
            alignment = "*" if row["cigar"] is None else _alignment(row, member)
            yield member, f"{identity}\t{row['strand']}\t0\t0\t{alignment}"


def _alignment(row: dict[str, Any], member: int) -> str:
    """Both sequences from end to end, along the centroid.

    M is a pair of letters, D a letter of the member alone, and I one of the centroid alone.
    """
    query = [row["query_start"], row["query_length"] - row["query_end"]]
    target = [row["target_start"], row["target_length"] - row["target_end"]]
    if re.fullmatch(r"\d+=", row["cigar"]) and not any(query + target):
        return "="
    minus, is_query = row["strand"] == "-", member == row["query_index"]
    before, after = zip(query[::-1] if minus else query, target, strict=True)
    aligned = [(int(length), kind) for length, kind in re.findall(r"(\d+)(.)", row["cigar"])]
    runs = [*zip(before, "ID", strict=True), *aligned, *zip(after, "ID", strict=True)]
    spelled = dict(zip("=XID", "MMDI" if is_query else "MMID", strict=True))
    merged: list[tuple[int, str]] = []
    for length, kind in runs[::-1] if minus and not is_query else runs:
        if merged and merged[-1][1] == spelled[kind]:
            length += merged.pop()[0]
        if length:
            merged.append((length, spelled[kind]))
    return "".join(f"{length if length > 1 else ''}{kind}" for length, kind in merged)
