// The traceback, which all kernels share so that all break ties alike. A *tile* is a rectangle of
// the table whose H a kernel has stored, and a *walker* is how far the traceback has come.
//
// It prefers the diagonal, then I, then D, and leaves a gap at the first optimal chance. It
// carries the exact score and needs only H from the tile. The score that it tests a cell for is
// within Scheme::difference_range of the cell's own, so the low bits of H are enough.
#pragma once

#include "core/letters.hpp"

namespace kband {

struct Walker {
  enum class State : std::uint8_t { kFree, kInsertion, kDeletion, kDone };

  Walker(const Cell& end, Path& path) : i(end.i), j(end.j), score(end.score), path(&path) {
    path.runs.clear();
    path.query_end = i, path.target_end = j;
  }

  Index i, j;
  Score score;    // H, or inside a gap its V or E in the first piece
  Index gap = 0;  // letters of the gap so far
  State state = State::kFree;
  Path* path;

  // Whether the walk has reached the start of the path. Adds the leading gap, if one is charged.
  bool arrived(const Scheme& scheme) {
    if (state == State::kDone) return true;
    if (i && j && !(scheme.ends.local && score == 0 && state == State::kFree)) return false;
    assert(i >= 0 && j >= 0);
    if (!scheme.ends.query_start) path->prepend(Operation::kInsertion, i), i = 0;
    if (!scheme.ends.target_start) path->prepend(Operation::kDeletion, j), j = 0;
    path->query_start = i, path->target_start = j;
    state = State::kDone;
    return true;
  }
};

// Where a tile lies. A tile also has at(i, j), the low bits of H + tilt * (i + j), and lag(j), as
// in its top border.
struct TileFrame {
  Index top, left;  // its borders
  Index kept;       // the first column still held: a very wide tile keeps only its last ones
  Score tilt;
  Index high = kFar;  // no cell lies above this diagonal
};

// How much more than `score` a tile holds in a cell.
template <class Tile>
KBAND_INLINE Score excess(const Tile& tile, Index i, Index j, Score score) {
  const auto held = tile.at(i, j);
  return static_cast<decltype(held)>(held - score - tile.tilt * (i + j));
}

// What a gap costs on the tilted table. Only a tile with a `short_lag` knows a second piece.
template <class Tile>
KBAND_INLINE Score toll_in(const Scheme& scheme, const Tile& tile, Index length) {
  if constexpr (requires { tile.short_lag(0); }) return scheme.toll(length);
  return scheme.opening();
}

// Whether an insertion of some length, from higher up the column, gives the cell its score.
template <class Tile>
KBAND_INLINE bool inserted(const Scheme& scheme, const Tile& tile, Index i, Index j, Score score) {
  for (Index length = 1; j - i + length <= tile.high; ++length) {
    const Score slack = excess(tile, i - length, j, score + length * scheme.extend);
    if (slack == toll_in(scheme, tile, length)) return true;
    if (i - length == tile.top) {
      if constexpr (requires { tile.short_lag(j); }) {
        const Score below = (length - 1) * scheme.surcharge();
        if (scheme.two_piece() && slack == tile.short_lag(j) + below) return true;
      }
      return slack == tile.lag(j);
    }
    if (slack < 0) break;
  }
  return false;
}

// How many of the next `most` moves are diagonal ones. Subtracts their scores from `score`.
template <class Tile>
KBAND_INLINE Index diagonal_moves(const Scheme& scheme, const Pair& pair, const Tile& tile, Index i,
                                  Index j, Index most, Score& score) {
  // A match of the best score is always optimal (see Scheme::difference_range), and a substitution
  // dearer than an insertion and a deletion never is. Neither needs a look at the tile, unless a
  // fence or a dear end gap stands in the way of the other path.
  const bool fenced = tile.high != kFar || scheme.dip(), local = scheme.ends.local;
  const bool skips = pair.perfect && !fenced && !local;
  const Score dearest = fenced ? kNever : -2 * scheme.open, best = scheme.best;
  const Code *query = pair.query + i, *target = pair.target + j;
  Score lost = 0;  // how much less the moves so far score than matches would
  for (Index done = 0; done < most; done += kCompared) {
    std::uint32_t doubtful = ~0u;
    if (skips) doubtful = unequal(query - done - kCompared, target - done - kCompared);
    doubtful &= ~0u << std::max<Index>(done + kCompared - most, 0);
    while (doubtful) {
      const int bit = std::bit_width(doubtful) - 1;
      const Index back = done + kCompared - bit;
      const Score here = score - (back - 1) * best + lost;
      const Score gain = scheme.scores[query[-back]][target[-back]];
      if ((local && !here) || gain < dearest || excess(tile, i - back, j - back, here - gain)) {
        score = here;
        return back - 1;
      }
      lost += best - gain, doubtful ^= 1u << bit;
    }
  }
  score += lost - most * best;
  return most;
}

// Walks to the top of the tile, to the start of the path, or to the first column kept.
template <class Tile>
KBAND_INLINE void walk(const Scheme& scheme, const Pair& pair, const Tile& tile, Walker& walker) {
  using State = Walker::State;
  if (walker.arrived(scheme)) return;
  const Index top = tile.top, kept = tile.kept;
  const Index last_column = kept == tile.left && kept ? kept - 1 : kept;

  Walker w = walker;
  while (w.i > top && w.j > last_column) {
    if (w.state == State::kFree) {
      assert(excess(tile, w.i, w.j, w.score) == 0);
      const Index most = std::min(w.i - top, w.j - kept);
      const Index moves = diagonal_moves(scheme, pair, tile, w.i, w.j, most, w.score);
      w.path->prepend(Operation::kDiagonal, moves);
      w.i -= moves, w.j -= moves;
      if (w.i == top || w.j == last_column || (scheme.ends.local && !w.score)) break;
      w.state = inserted(scheme, tile, w.i, w.j, w.score) ? State::kInsertion : State::kDeletion;
    }
    const bool insertion = w.state == State::kInsertion;
    const Index most = insertion ? w.i - top : w.j - last_column;
    Index length = 0;
    while (length < most) {
      ++length, w.i -= insertion, w.j -= !insertion, w.score += scheme.extend;
      const Score toll = toll_in(scheme, tile, ++w.gap);
      if (excess(tile, w.i, w.j, w.score) != toll) continue;
      w.score += toll, w.gap = 0, w.state = State::kFree;
      break;
    }
    w.path->prepend(insertion ? Operation::kInsertion : Operation::kDeletion, length);
  }
  walker = w;
  walker.arrived(scheme);
}

}  // namespace kband
