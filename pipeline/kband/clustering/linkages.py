"""From a source of rows to each sequence's centroid, by the linkage asked for."""

import numpy as np

from kband.base.arrays import Floats, to_floats
from kband.clustering.centroid import centroid_linkage
from kband.clustering.checkpoint import Checkpoint
from kband.clustering.copies import highest, lowest
from kband.clustering.hierarchical import Hierarchy
from kband.clustering.pace import Pace
from kband.clustering.pairings import Partnered
from kband.clustering.request import Request
from kband.clustering.single import single_linkage
from kband.clustering.source import RowSource
from kband.clustering.thresholds import cuts_of, pairs_in
from kband.execute.resources import PROCESS_BYTES, budget_of
from kband.pairs.pairing import Indices


def link(
    request: Request,
    source: RowSource,
    ranks: Indices,
    copies: Indices,
    checkpoint: Checkpoint,
    pace: Pace,
) -> tuple[Indices, Floats, RowSource | None]:
    """Each sequence's centroid, its identity to it, and the source of those pairs' rows if any."""
    linkage, count = request.options.linkage, len(ranks)
    copies = _passing_copies(source, copies)
    if linkage == "centroid":
        return *centroid_linkage(source, ranks, copies, checkpoint, pace), source
    labels, identity = single_linkage(source, copies, checkpoint, pace), np.full(count, np.nan)
    if linkage == "single":
        return _first_in_order(labels, ranks), identity, None
    threshold, cut = next(iter(cuts_of(request.config).items()))
    memory = max(budget_of(request.config).memory - PROCESS_BYTES, PROCESS_BYTES // 16)
    labels = Hierarchy(linkage, threshold, cut, memory).clusters(source, labels, checkpoint, pace)
    pairs = Partnered.of(_first_in_order(labels, ranks))
    source, _ = source.without(threshold)
    pace.begin("aligning members with centroids", 0, 1)
    for rows in source.rows(pairs, ["identity"]):
        identity[pairs.members(*pairs_in(rows))] = to_floats(rows["identity"])
    return pairs.partners, identity, source


def _passing_copies(source: RowSource, copies: Indices) -> Indices:
    """The same, except that equal sequences which fail with each other count as different ones.

    That happens below a least score, or where ambiguous letters match nothing.
    """
    everyone = np.arange(len(copies))
    is_last = highest(copies, everyone, len(copies))[copies] == everyone
    passes = np.zeros(len(copies), np.bool_)
    for rows in source.rows(Partnered.of(np.where(is_last, copies, everyone))):
        passes[pairs_in(rows)[0]] = True
    return np.where(passes[copies], copies, everyone)


def _first_in_order(labels: Indices, ranks: Indices) -> Indices:
    """For each sequence, the first of those with its label."""
    order = np.empty_like(ranks)
    order[ranks] = np.arange(len(ranks))
    return order[lowest(labels, ranks, len(ranks))[labels]]
