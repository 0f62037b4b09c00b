// The interface of the kernels that fill one pair's table, a strip of rows at a time. KBand and
// Hirschberg's method use nothing else.
#pragma once

#include "core/border.hpp"
#include "core/end_gaps.hpp"

namespace kband {

class Sweep {
 public:
  Sweep(const Scheme& scheme, Budget& budget, Index height, Band fence = {})
      : scheme(scheme), budget(budget), height(height), fence(fence) {}
  virtual ~Sweep() = default;

  // Whether its cells are wide enough for this pair's scores.
  virtual bool holds(const Pair&) const { return true; }

  // Moves a border down by at most `height` rows, over the same columns. Its first column goes
  // down as an insertion, or along the table's edge. Offers to `end` the cells that paths may end
  // in, except for those of the last row in modes other than local.
  virtual void advance(const Pair& pair, Border& border, Index rows, Cell& end) = 0;

  // The same for any number of rows.
  void advance_any(const Pair& pair, Border& border, Index rows, Cell& end) {
    for (; rows > 0; rows -= height) advance(pair, border, std::min(rows, height), end);
  }

  // Refills the tile between a border, which ends in the walker's column, and the walker's row;
  // then walks as far as the tile allows. False if it leaves the tile to `finer`.
  virtual bool retrace(const Pair&, const Border&, Walker&) { return false; }
  virtual Sweep& finer() { throw std::logic_error("no sweep has taken the tile"); }

  // The ends that `advance` does not see: in a pass's first border, and in its last.
  void offer_first_row(const Pair& pair, const Border& border, Cell& end) const {
    if (scheme.ends.local) end.offer(0, 0, 0);
    if (!ends_in_column(pair, border)) return;
    offer_last_column(pair, 0, border.last_score, scheme.opening(), end);
  }

  void offer_last_row(const Pair& pair, const Border& border, Cell& end) const {
    if (scheme.end_gaps) {
      border.each(scheme, [&](Index j, Score score) {
        const Score tilted = score + scheme.extend * (border.row + j);
        EndGapExits(scheme, pair, fence).from_last_row(j, tilted, *border.lag(j), end);
      });
    } else if (scheme.ends.target_end) {
      border.each(scheme, [&](Index j, Score score) { end.offer(score, pair.m, j); });
    } else if (border.last == pair.n) {
      end.offer(border.last_score - scheme.extend * (pair.m + pair.n), pair.m, pair.n);
    }
  }

  const Scheme& scheme;
  Budget& budget;
  const Index height;
  const Band fence;  // no path leaves it

 protected:
  // The tilted H in a border's first column, one or more rows below it.
  Score left_edge(const Border& top, Index rows) const {
    if (top.first == 0 && scheme.own_first_column()) return scheme.edge(top.row + rows);
    const Score zero = scheme.extend * (top.row + rows + top.first);
    Score score = top.first_score - *top.lag(top.first);
    if (scheme.two_piece()) score = std::max(score, short_edge(top, rows));
    return scheme.ends.local ? std::max(score, zero) : score;
  }

  // The same by the second piece alone.
  Score short_edge(const Border& top, Index rows) const {
    return top.first_score - *top.short_lag(top.first) - (rows - 1) * scheme.surcharge();
  }

  // Whether `advance` has to offer the cells of a border's last column.
  bool ends_in_column(const Pair& pair, const Border& border) const {
    if (scheme.end_gaps) return border.last == pair.n - 1;
    return scheme.ends.query_end && !scheme.ends.local && border.last == pair.n;
  }

  // `lag` is the cell's H less the E on its right. Only priced end gaps need it.
  void offer_last_column(const Pair& pair, Index row, Score tilted, Score lag, Cell& end) const {
    if (scheme.end_gaps) {
      EndGapExits(scheme, pair, fence).from_last_column(row, tilted, lag, end);
    } else if (row < pair.m) {
      end.offer(tilted - scheme.extend * (row + pair.n), row, pair.n);
    }
  }
};

}  // namespace kband
