"""Centroid linkage: each sequence in turn joins its best earlier centroid, or becomes one.

The work goes in rounds. The next block of sequences that no centroid has taken is settled within
itself, and the new centroids are then offered to all later sequences at once. So a sequence meets
each centroid once, and meets other members only inside a block.
"""

from dataclasses import dataclass

import numpy as np

from kband.base.arrays import Floats
from kband.base.text import counted
from kband.clustering.checkpoint import Checkpoint
from kband.clustering.copies import lowest, places
from kband.clustering.pace import Pace
from kband.clustering.source import Offers, Round, RowSource, TooManyPairs
from kband.clustering.thresholds import pairs_in
from kband.pairs.pairing import Indices

FIRST_BLOCK = 64
# A round costs a pass over all sequences, and a block costs its passing pairs, which grow with the
# square of its size. So blocks grow until they have a pair for each of their own sequences, or for
# this share of all. One that turns out to have many times more is given up.
_PAIRS_SHARE, _MOST_GROWTH, _TOO_MANY = 1 / 8, 4, 16
_NONE = -1


@dataclass(frozen=True)
class _Best:
    """For each sequence, its best centroid so far."""

    centroid: Indices
    score: Floats
    identity: Floats

    def copy(self) -> "_Best":
        return _Best(self.centroid.copy(), self.score.copy(), self.identity.copy())

    def consider(self, offers: Offers, ranks: Indices) -> None:
        member, centroid, score, identity = offers
        earlier = ranks[centroid] < ranks[self.centroid[member]]
        better = (score > self.score[member]) | (score == self.score[member]) & earlier
        taken = better & (places(member, -score, ranks[centroid]) == 0)
        member = member[taken]
        self.centroid[member], self.score[member] = centroid[taken], score[taken]
        self.identity[member] = identity[taken]


def centroid_linkage(
    source: RowSource, ranks: Indices, copies: Indices, checkpoint: Checkpoint, pace: Pace
) -> tuple[Indices, Floats]:
    """Each sequence's centroid, and its identity to it. Copies must pass with each other."""
    count, order, size = len(ranks), ranks.argsort(), FIRST_BLOCK
    blank = {
        "centroid": np.full(count, _NONE),
        "score": np.full(count, -np.inf),
        "identity": np.full(count, np.nan),
    }
    best = _Best(**(checkpoint.load("centroid") or blank))
    while len(free := order[best.centroid[order] == _NONE]):
        # A free sequence's later copies nearly always go where it goes: see `_offer`.
        block = free[lowest(copies[free], ranks[free], count)[copies[free]] == ranks[free]][:size]
        found = counted(int((best.centroid == np.arange(count)).sum()), "centroid")
        pace.begin(found, *(1 - (1 - ranks[block[[0, -1]]] / count) ** 2))
        wanted = max(len(block), int(count * _PAIRS_SHARE))
        try:
            centroids, pairs = _settle(source, block, ranks, _TOO_MANY * wanted)
        except TooManyPairs:
            size = len(block) // 4
            continue
        best = _offer(source, centroids, best, ranks, copies)
        checkpoint.save("centroid", vars(best))
        size = pace.next_size(len(block), np.clip((wanted / (pairs + 1)) ** 0.5, 1, _MOST_GROWTH))
    return best.centroid, best.identity


def _settle(source: RowSource, block: Indices, ranks: Indices, most: int) -> tuple[Indices, int]:
    """The centroids among a block of free sequences, and how many of its pairs pass."""
    found = [np.empty((2, 0), np.int64)]
    for rows in source.among(np.sort(block), most=most):
        found.append(np.searchsorted(ranks[block], np.sort(ranks[np.array(pairs_in(rows))], 0)))
    pairs = np.concatenate(found, axis=1)
    is_centroid = [True] * len(block)
    for earlier, later in zip(*pairs[:, pairs[1].argsort()].tolist(), strict=True):
        if is_centroid[earlier]:
            is_centroid[later] = False
    return block[is_centroid], pairs.shape[1]


def _offer(
    source: RowSource, centroids: Indices, before: _Best, ranks: Indices, copies: Indices
) -> _Best:
    """Let every later sequence move to one of the new centroids.

    A copy that was left out of the block can stay free, if it lies on the other side of a centroid
    in the input and that direction fails. It then becomes a centroid in the next round, ahead of
    those that follow it here, so those are withdrawn.
    """
    best = before.copy()
    best.centroid[centroids] = centroids
    is_waiting = ranks > ranks[centroids[0]]
    is_waiting[centroids] = False
    if len(waiting := np.flatnonzero(is_waiting)):
        for offers in source.offers(Round(centroids, waiting, best.score[waiting], ranks, copies)):
            best.consider(offers, ranks)
    sound = ranks[centroids] < ranks[best.centroid == _NONE].min(initial=len(ranks))
    return best if sound.all() else _offer(source, centroids[sound], before, ranks, copies)
