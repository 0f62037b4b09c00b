"""The centroids as FASTA."""

import re
from typing import BinaryIO

import numpy as np

from kband.base.arrays import from_strings, take
from kband.base.text import printable
from kband.clustering.clusters import Clusters
from kband.clustering.order import SIZE
from kband.export.lines import PIECE_LETTERS, joined, lines


def write_centroids(clusters: Clusters, file: BinaryIO) -> None:
    """In the order of the clusters. If there are abundances, each id has its cluster's sum."""
    sequences, centroids, sums = (
        clusters.sequences,
        clusters.centroids,
        clusters.summed_abundances(),
    )
    pieces = np.cumsum(sequences.lengths(centroids)) // PIECE_LETTERS
    for some in np.split(np.arange(len(centroids)), np.flatnonzero(np.diff(pieces)) + 1):
        names = list(map(printable, take(sequences.ids, centroids[some]).to_pylist()))
        if clusters.abundances is not None:
            names = list(map(_with_size, names, sums[some].tolist()))
        headers = joined(">", from_strings(names))
        file.write(lines(headers, take(sequences.letters, centroids[some]), separator="\n"))


def _with_size(header: str, size: int) -> str:
    name, space, description = header.partition(" ")
    if re.search(SIZE, header):
        return re.sub(SIZE, rf"\g<before>size={size}", header, count=1)
    return f"{name.removesuffix(';')};size={size}{space}{description}"
