"""All the alignments of a pair that have the optimal score."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from kband.base.errors import ConfigError
from kband.config.alignment import AlignmentOptions
from kband.engine.one_pair import OnePair
from kband.results.alignment import Alignment


class CoOptimal(Iterator[Alignment]):
    """A lazy iterator over a pair's optimal alignments. The first is the one that `align` gives."""

    def __init__(self, standard: Alignment, options: AlignmentOptions) -> None:
        if options.score_only or options.band is not None or options.method == "block":
            raise ConfigError(
                "all optimal alignments cannot be listed with score_only, band or method block: "
                "leave out those options"
            )
        self._strands = _best_strands(standard, both=options.strand == "both")
        rows = (row for pair in self._strands for row in pair.rows(options))
        self._alignments = (replace(standard, **row) for row in rows)

    def __next__(self) -> Alignment:
        return next(self._alignments)

    @cached_property
    def count(self) -> int:
        """The exact number of optimal alignments. They are counted without being listed."""
        return sum(pair.count() for pair in self._strands)


def _best_strands(standard: Alignment, *, both: bool) -> list[OnePair]:
    strands = [standard.strand]
    empty = not standard.query or (standard._scoring.mode == "local" and not standard.cigar)
    if both and standard.strand == "+" and not empty:
        strands.append("-")  # a tie went to the forward strand
    pairs = [
        OnePair(standard.query, standard.target, standard._scoring, minus=strand == "-")
        for strand in strands
    ]
    for pair in pairs:
        pair.fill(pair.narrowest(standard.score))
    return [pair for pair in pairs if pair.best() == standard.score]
