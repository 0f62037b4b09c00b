// The best paths across one small block, for each move that may come before it and end it.
#pragma once

#include "textbook/moves.hpp"

namespace kband::blocks {

// A start counts as a diagonal move: a gap after either must be opened.
enum Last : std::uint8_t { kDiagonal, kInsertion, kDeletion };
constexpr std::array kLasts{kDiagonal, kInsertion, kDeletion};
constexpr std::array kMoves{Move::kDiagonal, Move::kInsertion, Move::kDeletion};

using Scores = std::array<Score, 3>;
using Crossing = std::array<std::array<std::int32_t, 3>, 3>;  // by last move before it, and in it
constexpr Scores kUnreachedCorner{kNever / 4, kNever / 4, kNever / 4};  // even so, 16 times it fits
constexpr Index kWidest = 4;

inline Last best_of(const Scores& scores) {
  return Last(std::ranges::max_element(scores) - &scores[0]);
}

// The scores with which a move can begin.
inline Scores opened(const Scheme& scheme, Scores scores, Last move) {
  for (const Last last : kLasts) {
    if (move != kDiagonal && move != last) scores[last] -= scheme.opening();
  }
  return scores;
}

// The paths through one block, after a given move.
class Block {
 public:
  Block(const Scheme& scheme, const Pair& words, Last entry) : scheme_(scheme), words_(words) {
    for (Index i = 0; i <= words.m; ++i) {
      for (Index j = 0; j <= words.n; ++j) {
        Scores& cell = cells_[i][j] = kUnreachedCorner;
        const auto reach = [&](Last move) { return std::ranges::max(before(i, j, move)); };
        if (i && j) {
          cell[kDiagonal] =
              reach(kDiagonal) + scheme.scores[words.query[i - 1]][words.target[j - 1]];
        }
        if (i) cell[kInsertion] = reach(kInsertion) - scheme.extend;
        if (j) cell[kDeletion] = reach(kDeletion) - scheme.extend;
        if (!i && !j) cell[entry] = 0;
      }
    }
  }

  const Scores& exits() const { return cells_[words_.m][words_.n]; }

  void trace(Last move, Path& path) const {
    for (Index i = words_.m, j = words_.n; i || j;) {
      path.prepend(operation_of(kMoves[move]), 1);
      const Last earlier = best_of(before(i, j, move));
      i -= move != kDeletion, j -= move != kInsertion, move = earlier;
    }
  }

 private:
  Scores before(Index i, Index j, Last move) const {
    return opened(scheme_, cells_[i - (move != kDeletion)][j - (move != kInsertion)], move);
  }

  const Scheme& scheme_;
  const Pair words_;
  Scores cells_[kWidest + 1][kWidest + 1];
};

inline Crossing crossing_of(const Scheme& scheme, const Pair& words) {
  Crossing crossing;
  for (const Last entry : kLasts) {
    std::ranges::copy(Block(scheme, words, entry).exits(), crossing[entry].begin());
  }
  return crossing;
}

}  // namespace kband::blocks
