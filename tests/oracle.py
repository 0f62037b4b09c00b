"""The plain dynamic program that every kernel must agree with, tie rule and k included."""

from itertools import groupby
from math import inf

import numpy as np

ENDS = ("query-start", "query-end", "target-start", "target-end")


def gap_costs(m, n, inner, at_ends):
    """The opening and extension of an insertion in column j, and of a deletion in row i."""
    return (lambda j: at_ends if j in (0, n) else inner), (
        lambda i: at_ends if i in (0, m) else inner
    )


def tables(query, target, score, insertion, deletion, free, local, k):
    """H, and the best scores that end in an insertion (V) or a deletion (E), inside band k."""
    m, n = len(query), len(target)
    h, v, e = ([[-inf] * (n + 1) for _ in range(m + 1)] for _ in range(3))
    insertions = [insertion(j) for j in range(n + 1)]
    for i in range(m + 1):
        across = deletion(i)
        for j in range(max(0, i + min(0, n - m) - k), min(n, i + max(0, n - m) + k) + 1):
            if i:
                v[i][j] = max(h[i - 1][j] - insertions[j][0], v[i - 1][j] - insertions[j][1])
            if j:
                e[i][j] = max(h[i][j - 1] - across[0], e[i][j - 1] - across[1])
            diagonal = h[i - 1][j - 1] + score(query[i - 1], target[j - 1]) if i and j else -inf
            fresh = 0 if local or starts(i, j, free) else -inf
            h[i][j] = max(diagonal, v[i][j], e[i][j], fresh)
    return h, v, e


def tables_by_rows(query, target, score, insertion, deletion, free, local, k):
    """The same whole tables, a row at a time in NumPy, which reaches several thousand letters."""
    m, n = len(query), len(target)
    assert k >= m + n
    h, v, e = np.full((3, m + 1, n + 1), -inf, np.float32)  # whole numbers are exact below 2**24
    scores = {a: np.array([score(a, b) for b in target]) for a in set(query)}
    opening, extension = np.array([insertion(j) for j in range(n + 1)]).T
    for i in range(m + 1):
        if i:
            v[i] = np.maximum(h[i - 1] - opening, v[i - 1] - extension)
            h[i, 1:] = h[i - 1, :-1] + scores[query[i - 1]]
        fresh = n + 1 if local or starts(i, 1, free) else starts(i, 0, free)
        h[i] = np.maximum(h[i], v[i])
        h[i, : int(fresh)] = h[i, : int(fresh)].clip(min=0)
        first, further = deletion(i)
        slope = further * np.arange(n)
        e[i, 1:] = np.maximum.accumulate(h[i, :-1] + slope) - slope - first
        h[i] = np.maximum(h[i], e[i])
    return h, v, e


def starts(i, j, free):
    return (i == 0 or "query-start" in free) and (j == 0 or "target-start" in free) and i * j == 0


def best_end(h, free, local):
    m, n = len(h) - 1, len(h[0]) - 1
    if local:
        return divmod(int(np.argmax(h)), n + 1)
    ends = [(i, n) for i in range(m) if "query-end" in free]
    ends += [(m, j) for j in range(n + 1) if j == n or "target-end" in free]
    return max(ends, key=lambda c: h[c[0]][c[1]])


def outside_bound(m, n, k, best, gap_open, gap_extend, free, end_gaps=None):
    """U(k). A path above the band deletes first and inserts later; one below, the other way."""
    prices = (gap_open, gap_extend), end_gaps or (gap_open, gap_extend)
    deletion = min(first + further * (k + max(0, n - m)) for first, further in prices)
    insertion = min(first + further * (k + max(0, m - n)) for first, further in prices)
    above = deletion * ("target-start" not in free) + insertion * ("query-end" not in free)
    below = insertion * ("query-start" not in free) + deletion * ("target-end" not in free)
    return best * (min(m, n) - k - 1) - min(above, below)


def align(
    query, target, score, best, gap_open, gap_extend, free=(), local=False, band=None, end_gaps=None
):
    """The columns of the pair's row. `best` is the highest substitution score, or 0."""
    m, n = len(query), len(target)
    width = m + n if band is None else band
    prices = (gap_open, gap_extend), end_gaps or (gap_open, gap_extend)
    insertion, deletion = gap_costs(m, n, *prices)
    fill = tables_by_rows if m * n > 10**5 and band is None else tables
    h, v, e = fill(query, target, score, insertion, deletion, free, local, width)
    i, j = end = best_end(h, free, local)
    total = h[i][j]

    steps, state = [], "H"
    while state != "H" or not (starts(i, j, free) or (local and h[i][j] == 0)):
        if state == "H":
            if i and j and h[i][j] == h[i - 1][j - 1] + score(query[i - 1], target[j - 1]):
                i, j = i - 1, j - 1
                steps.append("=" if query[i] == target[j] else "X")
                continue
            state = "I" if h[i][j] == v[i][j] else "D"
        steps.append(state)
        gap = (v if state == "I" else e)[i][j]
        i, j = (i - 1, j) if state == "I" else (i, j - 1)
        if gap == h[i][j] - (insertion(j) if state == "I" else deletion(i))[0]:
            state = "H"

    def proven(k):
        return k >= min(m, n) or total > outside_bound(m, n, k, best, *prices[0], free, end_gaps)

    k = next(2**p for p in range(32) if proven(2**p)) if band is None else band
    runs = [(step, len(list(run))) for step, run in groupby(reversed(steps))]
    return {
        "score": float(total),
        "k": k,
        "exact": proven(k),
        "cigar": "".join(f"{length}{step}" for step, length in runs),
        "query_start": i,
        "query_end": end[0],
        "target_start": j,
        "target_end": end[1],
        "matches": steps.count("="),
        "mismatches": steps.count("X"),
        "insertions": steps.count("I"),
        "deletions": steps.count("D"),
        "gap_opens": sum(step in "ID" for step, _ in runs),
    }
