// Global alignment with end gaps at their own price.
//
// An end gap runs along an edge of the table. The first row and column are given (`Scheme::edge`).
// The last row and column are never swept, so the kernels' recurrence stays as it is. A path
// *exits* the swept table from row m - 1 or column n - 1, by a substitution or by a letter of an
// inner gap, and then follows the edge to the corner. This class tries all exits, and keeps the
// best.
#pragma once

#include "core/bounds.hpp"
#include "core/walk.hpp"

namespace kband {

class EndGapExits {
  static constexpr Operation kDiagonal = Operation::kDiagonal, kInsertion = Operation::kInsertion,
                             kDeletion = Operation::kDeletion;

 public:
  // No path leaves the `fence`.
  EndGapExits(const Scheme& scheme, const Pair& pair, Band fence = {})
      : scheme_(scheme), pair_(pair), fence_(fence) {}

  // Both take a cell's tilted H, and what the next letter of the gap costs on the tilted table.
  void from_last_column(Index i, Score tilted, Score lag, Cell& best) const {
    leave(i, pair_.n - 1, kDeletion, tilted, lag, best);
  }
  void from_last_row(Index j, Score tilted, Score lag, Cell& best) const {
    leave(pair_.m - 1, j, kInsertion, tilted, lag, best);
  }

  // Writes the end gap and the exit into the path, and returns the walker for the rest.
  Walker walker(const Cell& end, Path& path) const {
    Walker walker({end.score, pair_.m, pair_.n}, path);
    if (!pair_.shorter()) return walker;
    const Index rows = pair_.m - row_after(end), columns = pair_.n - column_after(end);
    path.prepend(rows ? kInsertion : kDeletion, rows + columns);
    path.prepend(end.exit, 1);
    walker.i = end.i, walker.j = end.j, walker.score += scheme_.end_gap(rows + columns);
    if (end.exit == kDiagonal) {
      walker.score -= substitution(end.i, end.j);
    } else {
      walker.score += end.in_gap ? scheme_.extend : scheme_.open;
    }
    if (end.in_gap) {
      walker.state = end.exit == kInsertion ? Walker::State::kInsertion : Walker::State::kDeletion;
    }
    return walker;
  }

 private:
  static Index row_after(const Cell& cell) { return cell.i + (cell.exit != kDeletion); }
  static Index column_after(const Cell& cell) { return cell.j + (cell.exit != kInsertion); }

  Score substitution(Index i, Index j) const {
    return scheme_.scores[pair_.query[i]][pair_.target[j]];
  }

  KBAND_INLINE void leave(Index i, Index j, Operation gap, Score tilted, Score lag,
                          Cell& best) const {
    Score h = tilted - scheme_.extend * (i + j);
    if (!i || !j) h = -scheme_.end_gap(i + j), lag = scheme_.opening();  // `edge` may be capped
    offer({h + substitution(i, j), i, j}, best);
    const bool along_edge = (gap == kDeletion ? i : j) == 0;
    const Score after = along_edge ? -scheme_.end_gap(i + j + 1) : h - lag - scheme_.extend;
    const Cell cell{after, i, j, gap, lag < scheme_.opening()};
    if (fence_.holds(row_after(cell), column_after(cell))) offer(cell, best);
  }

  // `cell` has the score just after its exit.
  KBAND_INLINE void offer(Cell cell, Cell& best) const {
    cell.score -= scheme_.end_gap(pair_.m - row_after(cell) + pair_.n - column_after(cell));
    if (cell.score > best.score || (cell.score == best.score && rank(cell) < rank(best)))
      best = cell;
  }

  // The order in which the tie rule, walking back from the corner, comes to the exits: no end gap,
  // then I, then D, each left at the first chance, and by the diagonal if it can be. With linear
  // end gaps, one more I is no dearer after leaving, and so is preferred to an exit by D.
  Index rank(const Cell& cell) const {
    const Index rows = pair_.m - row_after(cell), columns = pair_.n - column_after(cell);
    const bool by_gap = cell.exit != kDiagonal;
    if (columns) return 8 * kFar + 2 * columns + by_gap;
    const bool linear = scheme_.end_gaps->open == scheme_.end_gaps->extend;
    return by_gap && linear ? 4 * kFar - rows : 2 * rows + by_gap;
  }

  const Scheme& scheme_;
  const Pair& pair_;
  const Band fence_;
};

// The walker that starts from a pass's best end, under any scheme.
inline Walker walker_from(const Scheme& scheme, const Pair& pair, const Cell& end, Path& path) {
  return scheme.end_gaps ? EndGapExits(scheme, pair).walker(end, path) : Walker(end, path);
}

}  // namespace kband
