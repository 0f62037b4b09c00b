"""Single linkage at one edit by symscan and SciPy: FASTA in, one cluster's ids a line out."""

import sys
from pathlib import Path

import numpy as np
import symscan
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


def main(fasta: str, out: str) -> None:
    lines = Path(fasta).read_text().split("\n")  # one line a sequence
    ids, sequences = lines[0:-1:2], lines[1::2]
    rows, columns, _ = symscan.get_neighbors_within(sequences, max_distance=1)
    graph = coo_array((np.ones(len(rows), np.bool_), (rows, columns)), shape=(len(ids), len(ids)))
    _, labels = connected_components(graph, directed=False)
    order = np.argsort(labels, kind="stable")
    ends = np.diff(labels[order], append=-1) != 0
    words = (ids[i][1:] + " \n"[end] for i, end in zip(order.tolist(), ends.tolist(), strict=True))
    Path(out).write_text("".join(words))


if __name__ == "__main__":
    main(*sys.argv[1:])
