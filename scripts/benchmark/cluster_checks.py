"""From a clustering tool's output to its number of clusters, and of breaks of its guarantee."""

import re
from collections import defaultdict
from functools import partial
from pathlib import Path

import numpy as np
from Bio.SeqIO.FastaIO import SimpleFastaParser
from scipy.sparse import coo_array

import kband

WORDS = re.compile("(?=(?:AC|GT)(.{8}))")
"""About one word in eight, chosen by the letters before it."""
NEAREST = 8


def close_centroids(options: dict, out: Path, _exact: Path, identity: float) -> tuple[int, int]:
    """The centroids, and the pairs of them that pass under a tool's own scoring and identity.

    Only the pairs that share the most words are aligned, so the count is a lower bound.
    """
    with out.with_suffix(".fa").open(encoding="latin-1") as file:
        centroids = [letters.upper() for _, letters in SimpleFastaParser(file)]
    pairs = likely_pairs(centroids)
    # A tie can make one direction pass and the other fail. Such a pair is no break.
    for _ in range(2):
        if pairs.size:
            sides = ([centroids[i] for i in side] for side in pairs)
            rows = kband.align_pairs(*sides, min_identity=identity, **options)
            pairs = pairs[::-1, rows["query_index"].to_numpy()]
    return len(centroids), pairs.shape[1]


def likely_pairs(sequences: list[str]) -> np.ndarray:
    """Each sequence with those that have the most of its words."""
    numbers: dict[str, int] = {}
    cells = [
        (row, numbers.setdefault(word, len(numbers)))
        for row, letters in enumerate(sequences)
        for word in sorted(set(WORDS.findall(letters)))
    ]
    words = coo_array((np.ones(len(cells), np.int32), np.transpose(cells))).tocsr()
    shared = (words @ words.T).toarray()
    np.fill_diagonal(shared, -1)
    nearest = np.argsort(-shared, axis=1, kind="stable")[:, :NEAREST]
    pairs = [np.repeat(np.arange(len(shared)), nearest.shape[1]), nearest.ravel()]
    return np.unique(np.sort(pairs, axis=0), axis=1)


def kband_clusters(out: Path) -> set[frozenset[str]]:
    members = defaultdict(list)
    for line in out.with_suffix(".tsv").read_text().splitlines()[1:]:
        _, name, cluster, *_ = line.split("\t")
        members[cluster].append(name)
    return set(map(frozenset, members.values()))


def other_clusters(out: Path, exact: Path, _identity: float) -> tuple[int, int]:
    """The clusters in a file that has one a line, and those of them that kband does not have."""
    found = {frozenset(line.split()) for line in out.with_suffix(".txt").read_text().splitlines()}
    return len(found), len(found - kband_clusters(exact))


VSEARCH = {"preset": "vsearch", "identity": "no-end-gaps"}
CD_HIT = {"mode": "overlap", "identity": "shorter", "mismatch": 2, "gap_open": 6, "gap_extend": 1}
CHECKS = {
    "kband": partial(close_centroids, {}),
    "cd-hit-est": partial(close_centroids, CD_HIT),
    "vsearch --cluster_size": partial(close_centroids, VSEARCH),
    "vsearch --cluster_fast": partial(close_centroids, VSEARCH),
    "kband single": lambda out, *_: (len(kband_clusters(out)),),
    "swarm": other_clusters,
    "symscan": other_clusters,
}
