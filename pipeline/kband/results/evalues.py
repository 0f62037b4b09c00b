"""The `bit_score` and `evalue` columns, from the kernels' scores, and the floor of a filter."""

import numpy as np

from kband.base.arrays import Floats, Integers
from kband.pairs.inputs import Inputs
from kband.results.rows import Rows
from kband.scoring.blast_parameters import statistics_of
from kband.scoring.scoring import Scoring
from kband.scoring.significance import Search
from kband.scoring.whole_numbers import whole_numbers


def bit_scores(found: Rows, scoring: Scoring) -> Floats:
    """The bit score of each row."""
    return statistics_of(scoring).bit_scores(whole_numbers(scoring).as_floats(found.score))


def evalues(found: Rows, inputs: Inputs, scoring: Scoring) -> Floats:
    """The E-value of each row."""
    scores = whole_numbers(scoring).as_floats(found.score)
    return statistics_of(scoring).evalues(
        scores, _search(inputs, found.query, found.target, scoring)
    )


def evalue_floors(
    limit: float, inputs: Inputs, query: Integers, target: Integers, scoring: Scoring
) -> Integers:
    """For each pair, a score in whole units below which its E-value is more than `limit`."""
    least = statistics_of(scoring).least_scores(limit, _search(inputs, query, target, scoring))
    return np.floor(least / float(whole_numbers(scoring).unit)).astype(np.int64)


def _search(inputs: Inputs, query: Integers, target: Integers, scoring: Scoring) -> Search:
    assert scoring.database_size is not None
    return Search(*inputs.whole_lengths(query, target), scoring.database_size)
