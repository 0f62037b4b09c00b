"""The task of a centroid round: which new centroid suits each later sequence best."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from kband.base.arrays import Floats, Integers, to_floats
from kband.base.ranges import ranges
from kband.clustering.candidates import Targets
from kband.clustering.copies import places
from kband.clustering.finder import Finder
from kband.clustering.source import Offers, Round
from kband.pairs.pairing import Indices
from kband.pairs.partitions import Partition
from kband.results.rows import Rows


@dataclass(frozen=True)
class Groups:
    """The waiting sequences of a round, in groups of copies, so that each is aligned once."""

    members: Indices
    """Group after group, each ascending."""
    starts: Indices
    sizes: Indices
    to_beat: Floats
    """The lowest of each group."""
    last_rank: Indices

    @classmethod
    def of(cls, round: Round) -> Self:
        """The groups are in the order of their first copies."""
        order = np.argsort(round.copies[round.waiting], kind="stable")
        members = round.waiting[order]
        starts = np.flatnonzero(np.diff(round.copies[members], prepend=-1))
        to_beat = np.minimum.reduceat(round.to_beat[order], starts)
        last_rank = np.maximum.reduceat(round.ranks[members], starts)
        return cls(members, starts, np.diff(starts, append=len(members)), to_beat, last_rank)

    def spread(self, offers: Offers, round: Round) -> Offers:
        """The offers for every copy that is after the centroid, and on the same side of it."""
        keys = round.copies[self.members[self.starts]]
        group = np.searchsorted(keys, round.copies[offers.member])
        sizes = self.sizes[group]
        row = np.repeat(np.arange(len(group)), sizes)
        copy = self.members[ranges(self.starts[group], sizes)]
        centroid = offers.centroid[row]
        kept = (copy < centroid) == (offers.member[row] < centroid)
        kept &= round.ranks[copy] > round.ranks[centroid]
        return Offers(copy[kept], *(column[row[kept]] for column in offers[1:]))


@dataclass(frozen=True)
class BestOffers:
    """A task whose partition is a range of groups.

    A group's first copy stands for it as a query, and its last as a target.
    """

    groups: Groups
    centroids: Indices
    ranks: Indices

    def __call__(self, finder: Finder, partition: Partition) -> Offers:
        found = [(np.empty(0, np.int64),) * 2 + (np.empty(0),) * 2]
        for member, centroid, floor, alone in self._candidates(finder, partition):
            for rows in self._best(finder, member, centroid, floor, alone):
                columns = finder.columns(rows)
                measures = to_floats(columns["score"]), to_floats(columns["identity"])
                found.append((*self._sides(rows), *measures))
        return Offers(*map(np.concatenate, zip(*found, strict=True)))

    def _candidates(self, finder: Finder, partition: Partition) -> Iterator[Integers]:
        """Rows of members, centroids, floors, and whether the member has no copy."""
        groups, some = self.groups, slice(partition.start, partition.stop)
        starts, sizes, last_rank = groups.starts[some], groups.sizes[some], groups.last_rank[some]
        first, last = groups.members[starts], groups.members[starts + sizes - 1]
        floors = finder.floors_above(groups.to_beat[some])

        def pairs(group: Indices, centroid: Indices, *, as_query: bool) -> Integers:
            member = (first if as_query else last)[group]
            wanted = ((member < centroid) == as_query) & (self.ranks[centroid] < last_rank[group])
            return np.array([member, centroid, floors[group], sizes[group] == 1])[:, wanted]

        centroids = self.centroids
        for group, place in finder.targets(centroids).candidates(first, floors):
            sides = (True, False) if finder.symmetric else (True,)
            yield np.hstack([pairs(group, centroids[place], as_query=side) for side in sides])
        if not finder.symmetric:
            members = Targets(finder.inputs.queries, first, finder.bounds)
            for place, group in members.candidates(centroids):
                yield pairs(group, centroids[place], as_query=False)

    def _best(
        self, finder: Finder, member: Indices, centroid: Indices, floor: Integers, alone: Integers
    ) -> Iterator[Rows]:
        """Score the centroids that compete for a member, and trace from the best until one passes.

        Copies may differ in which is their best, so all of their pairs are traced.
        """
        query, target = np.minimum(member, centroid), np.maximum(member, centroid)
        _, which, counts = np.unique(member, return_inverse=True, return_counts=True)
        contested = alone * counts[which] > 1
        yield finder.passing(query[~contested], target[~contested], floor[~contested])
        scored = finder.scores(query[contested], target[contested], floor[contested])
        member, centroid = self._sides(scored)
        place, reach = places(member, -scored.score, self.ranks[centroid]), 1
        untried = np.ones(len(scored), np.bool_)
        while untried.any():
            yield (passed := finder.traced(scored.where(untried & (place < reach))))
            untried &= (place >= reach) & ~np.isin(member, self._sides(passed)[0])
            reach *= 4

    def _sides(self, rows: Rows) -> tuple[Indices, Indices]:
        """The member and the centroid of each row."""
        member = np.where(np.isin(rows.query, self.centroids), rows.target, rows.query)
        return member, rows.query + rows.target - member
