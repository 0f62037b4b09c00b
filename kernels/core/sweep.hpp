// A way to fill the table, a strip of rows at a time. The methods are built on this alone.
#pragma once

#include "core/border.hpp"
#include "core/walk.hpp"

namespace kband {

class Sweep {
 public:
  Sweep(const Scheme& scheme, Budget& budget, Index height)
      : scheme(scheme), budget(budget), height(height) {}
  virtual ~Sweep() = default;

  // Whether its cells are wide enough for this pair's scores.
  virtual bool holds(const Pair&) const { return true; }

  // Moves a border down by at most `height` rows, over the same columns. Its first column goes
  // down as an insertion, or as a free start. Offers to `end` the cells that paths may end in,
  // bar those of the last row in modes other than local.
  virtual void advance(const Pair& pair, Border& border, Index rows, Cell& end) = 0;

  // The same for any number of rows.
  void advance_any(const Pair& pair, Border& border, Index rows, Cell& end) {
    for (; rows > 0; rows -= height) advance(pair, border, std::min(rows, height), end);
  }

  // Refills the tile between a border, which ends in the walker's column, and the walker's row;
  // then walks as far as the tile allows. False if it leaves the tile to `finer`.
  virtual bool retrace(const Pair&, const Border&, Walker&) { return false; }
  virtual Sweep& finer() { throw std::logic_error("no sweep has taken the tile"); }

  const Scheme& scheme;
  Budget& budget;
  const Index height;

 protected:
  // The tilted H in a border's first column, one or more rows below it.
  Score left_edge(const Border& top, Index rows) const {
    const Score zero = scheme.extend * (top.row + rows + top.first);
    if (top.first == 0 && scheme.ends.query_start) return zero;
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
    return scheme.ends.query_end && !scheme.ends.local && border.last == pair.n;
  }

  void offer_last_column(const Pair& pair, Index row, Score tilted, Cell& end) const {
    if (row < pair.m) end.offer(tilted - scheme.extend * (row + pair.n), row, pair.n);
  }
};

}  // namespace kband
