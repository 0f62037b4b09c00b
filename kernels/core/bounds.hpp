// What a path can score at most. Every proof of optimality rests on these bounds.
#pragma once

#include "core/pair.hpp"

namespace kband {

// The diagonals j - i from `low` to `high`.
struct Band {
  Index low = -kFar, high = kFar;

  bool holds(Index i, Index j) const { return low <= j - i && j - i <= high; }

  static Band around(const Pair& pair, Index k) {
    return {std::min<Index>(0, pair.n - pair.m) - k, std::max<Index>(0, pair.n - pair.m) + k};
  }
};

// U(k): the most that a path scores which leaves the band of half-width k.
//
// To get above the band and back to the last diagonal, a path deletes at least k + 1 + max(0, n -
// m) letters and then inserts at least k + 1 + max(0, m - n); to get below it, it inserts first.
// Either way at most min(m, n) - k - 1 letters are left for substitutions, each worth `best` at
// most. A free end excuses the gap that can lie along it.
//
// Here and below, `scheme` is anything with a Scheme's `ends`, `best` and `cheapest_gap`.
inline Score outside_bound(const auto& scheme, const Pair& pair, Index k) {
  const Ends& ends = scheme.ends;
  const Score insertion = scheme.cheapest_gap(k + 1 + std::max<Index>(0, pair.m - pair.n));
  const Score deletion = scheme.cheapest_gap(k + 1 + std::max<Index>(0, pair.n - pair.m));
  const Score above = (ends.target_start ? 0 : deletion) + (ends.query_end ? 0 : insertion);
  const Score below = (ends.query_start ? 0 : insertion) + (ends.target_end ? 0 : deletion);
  return scheme.best * (pair.shorter() - k - 1) - std::min(above, below);
}

// Whether the band of half-width k holds every path that scores this much.
inline bool proves(const auto& scheme, const Pair& pair, Index k, Score score) {
  return k >= pair.shorter() || score > outside_bound(scheme, pair, k);
}

// Takes in the best score of a pass over the task's band. True if nothing outside can matter.
inline bool settle(const Scheme& scheme, Task& task, Score score) {
  task.score = std::max(task.score, score);
  return task.done = proves(scheme, task.pair, task.k, task.least());
}

// Where doubling from 1 stops for this score: the `k` column.
inline Index doubled_k(const auto& scheme, const Pair& pair, Score score) {
  Index k = 1;
  while (!proves(scheme, pair, k, score)) k *= 2;
  return k;
}

// The narrowest band that `proves` this score.
inline Index least_k(const auto& scheme, const Pair& pair, Score score) {
  Index high = doubled_k(scheme, pair, score), low = high / 2;
  while (low < high) {
    const Index middle = (low + high) / 2;
    proves(scheme, pair, middle, score) ? high = middle : low = middle + 1;
  }
  return high;
}

// The cell that paths must end in, and the score that they must reach to matter (Ukkonen 1985).
//
// A cell is *live* if its H plus `most_from` reaches that score. A dead cell is on no such path, so
// a sweep may drop it. It may also drop for good every diagonal to the right of a row's last live
// cell. A later path to one of those crosses the row at a live cell and then deletes at least the
// difference of the diagonals. The same deletion along the row itself gives a dead cell. Each row
// further down adds at most `best` to the path and takes `best` from `most_from`, so it stays dead.
struct Goal {
  Index i, j;
  Score score;
  // How much cheaper than `extend` a letter may be down the last column, and along the last row.
  Score row_discount = 0, column_discount = 0;

  // For a path that scores `score` in all. With priced end gaps, sweeps stop one row and column
  // short, and the substitution that this leaves out is worth `best` at most.
  static Goal end_of(const Scheme& scheme, const Pair& pair, Score score) {
    const Index left_out = scheme.end_gaps.has_value();
    return {pair.m - left_out, pair.n - left_out, score - left_out * scheme.best,
            scheme.discount(scheme.ends.query_end), scheme.discount(scheme.ends.target_end)};
  }

  // The most that a path from this cell can add: the best score for each letter of the shorter
  // rest, less a gap for the difference. No opening is counted, as the gap may be open already.
  Score most_from(const Scheme& scheme, Index row, Index column) const {
    const Index down = i - row, across = j - column;
    if (down > across)
      return scheme.best * across - (down - across) * (scheme.extend - row_discount);
    return scheme.best * down - (across - down) * (scheme.extend - column_discount);
  }

  // Whether a path that leaves column 0, in this row or below, may still be live. The best row to
  // leave it in is the one on the goal's diagonal, as letters are nowhere cheaper than on that
  // edge.
  bool awaits_start(const Scheme& scheme, Index row) const {
    const Index start = std::max(row, i - j);
    const Score paid = start * (scheme.extend - scheme.discount(scheme.ends.query_start));
    return scheme.own_first_column() && most_from(scheme, start, 0) - paid >= score;
  }
};

}  // namespace kband
