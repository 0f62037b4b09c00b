// What a path can score at most. Every proof of optimality rests on these bounds.
#pragma once

#include "core/pair.hpp"

namespace kband {

// The diagonals j - i from `low` to `high`.
struct Band {
  Index low = -kFar, high = kFar;

  static Band around(const Pair& pair, Index k) {
    return {std::min<Index>(0, pair.n - pair.m) - k, std::max<Index>(0, pair.n - pair.m) + k};
  }
};

// U(k): the most that a path scores which leaves the band of half-width k. Here and below,
// `scheme` is anything with a Scheme's `ends`, `best` and `gap`.
inline Score outside_bound(const auto& scheme, const Pair& pair, Index k) {
  const Ends& ends = scheme.ends;
  const Score insertion = scheme.gap(k + 1 + std::max<Index>(0, pair.m - pair.n));
  const Score deletion = scheme.gap(k + 1 + std::max<Index>(0, pair.n - pair.m));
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

// Where paths must end, and the score that they must reach to matter (Ukkonen 1985).
//
// A cell is live if its score and the most that can follow make the goal's score. Down a diagonal
// that sum never rises, and a path that moves to another diagonal does no better than a gap along
// the row. So a diagonal that is dead in one row is dead in all later ones.
struct Goal {
  Index i, j;
  Score score;
  bool any_row = false, any_column = false;  // paths may end above or left of the cell

  static Goal end_of(const Scheme& scheme, const Pair& pair, Score score) {
    return {pair.m, pair.n, score, scheme.ends.query_end, scheme.ends.target_end};
  }

  // No opening is counted: the path may be inside a gap already.
  Score most_from(const Scheme& scheme, Index row, Index column) const {
    const Index down = i - row, across = j - column;
    if (down > across) return scheme.best * across - (any_row ? 0 : down - across) * scheme.extend;
    return scheme.best * down - (any_column ? 0 : across - down) * scheme.extend;
  }

  // Whether a path that starts in column 0, in this row or below, may still be live.
  bool awaits_start(const Scheme& scheme, Index row) const {
    return scheme.ends.query_start && most_from(scheme, std::max(row, i - j), 0) >= score;
  }
};

}  // namespace kband
