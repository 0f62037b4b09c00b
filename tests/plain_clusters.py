"""Each linkage as its definition says, over the full table of rows."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations

import kband

FILTERS = ("max_distance", "min_identity", "max_edits", "min_score", "min_coverage")


def rows_by_pair(sequences, **options):
    rows = kband.all_vs_all(sequences, **options).to_pylist()
    return {frozenset((row["query_index"], row["target_index"])): row for row in rows}


def order_of(sequences, order):
    letters = [each.upper() for each in sequences]
    counts = Counter(letters)
    key = {"input": lambda each: 0, "length": len, "abundance": counts.get}[order]
    return sorted(range(len(letters)), key=lambda index: -key(letters[index]))


def plain_clusters(sequences, linkage, order, **options):
    """The centroid of each sequence."""
    passing, ordered = rows_by_pair(sequences, **options), order_of(sequences, order)
    if linkage == "centroid":
        return _centroids(ordered, passing)
    if linkage == "single":
        clusters = _components(len(sequences), passing)
    else:
        name = next(name for name in FILTERS if name in options)
        rows = rows_by_pair(sequences, **{key: it for key, it in options.items() if key != name})
        distances = {pair: _distance(name, row) for pair, row in rows.items()}
        cut = Fraction(str(options[name])) * (1 if name.startswith("max") else -1)
        clusters = agglomerated(len(sequences), distances, linkage, cut)
    first = {member: min(each, key=ordered.index) for each in clusters for member in each}
    return [first[index] for index in range(len(sequences))]


def _centroids(ordered, passing):
    centroids, chosen = [], {}
    for index in ordered:
        rows = {each: passing.get(frozenset((index, each))) for each in centroids}
        scores = {each: row["score"] for each, row in rows.items() if row}
        chosen[index] = max(scores, key=scores.get, default=index)
        if not scores:
            centroids.append(index)
    return [chosen[index] for index in sorted(chosen)]


def _components(count, passing):
    clusters = [{index} for index in range(count)]
    for pair in passing:
        touched = [each for each in clusters if each & pair]
        clusters = [each for each in clusters if not each & pair] + [set().union(*touched)]
    return clusters


def _distance(name, row):
    if name == "max_edits":
        return row["mismatches"] + row["insertions"] + row["deletions"]
    value = row[name.partition("_")[2]]
    if value is None:
        return math.inf
    return Fraction(value) if name == "max_distance" else -Fraction(value).limit_denominator()


def agglomerated(count, distances, linkage, cut):
    def between(a, b):
        each = [distances.get(frozenset((i, j)), math.inf) for i in a for j in b]
        return max(each) if linkage == "complete" else sum(each, Fraction(0)) / len(each)

    clusters = [[index] for index in range(count)]
    while len(clusters) > 1:
        distance, a, b = min((between(a, b), a, b) for a, b in combinations(clusters, 2))
        if distance > cut:
            break
        clusters = sorted([sorted(a + b), *(each for each in clusters if each not in (a, b))])
    return clusters
