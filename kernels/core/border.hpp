// A border is a run of cells in one row of the table. The rows below it can be computed from it
// alone.
//
// It holds the tilted score of its two ends, and for each column two differences, which are small
// at any length. Each score is that of a real path, so it is a lower bound, and it is exact
// wherever the sweeps above have covered an optimal path.
#pragma once

#include <vector>

#include "core/bounds.hpp"

namespace kband {

class Border {
 public:
  // Row 0, up to column `last`.
  static Border origin(const Scheme& scheme, Index last);

  Index row = 0, first = 0, last = 0;
  Score first_score = 0, last_score = 0;

  // The tilted H of a column less that of the one before it. It means nothing at `first`.
  std::int32_t* step(Index column) { return steps_.data() + (column - base_); }
  const std::int32_t* step(Index column) const { return steps_.data() + (column - base_); }

  // H - V, at most open - extend: what an insertion through this cell costs on the tilted table.
  std::int32_t* lag(Index column) { return lags_.data() + (column - base_); }
  const std::int32_t* lag(Index column) const { return lags_.data() + (column - base_); }

  // With two-piece costs, the same for the next letter of an insertion in the second piece.
  std::int32_t* short_lag(Index column) { return short_lags_.data() + (column - base_); }
  const std::int32_t* short_lag(Index column) const {
    return short_lags_.data() + (column - base_);
  }

  Index columns() const { return last - first + 1; }

  // The memory of a compact border: a step and a lag a column, and a short lag with two pieces.
  static Index bytes_for(Index columns, bool two_piece) {
    return (2 + two_piece) * Index{sizeof(std::int32_t)} * columns + Index{sizeof(Border)};
  }
  Index bytes() const { return bytes_for(columns(), !short_lags_.empty()); }

  // Moves the last column. New cells get the score of a deletion, of the edge or of a local start.
  void end_at(const Scheme& scheme, Index column);
  void start_at(Index column);

  // Drops the dead cells at both ends, and narrows the band to match. False if all are dead.
  bool prune(const Scheme& scheme, const Goal& goal, Band& band);

  // For assertions: the differences are in range, and add up to the scores at the ends.
  bool is_consistent(const Scheme& scheme) const;

  // A copy that frees the memory of the dropped columns.
  Border compact() const;

  // Calls visit(column, H) from left to right.
  template <class Visit>
  void each(const Scheme& scheme, Visit visit) const {
    Score score = first_score - scheme.extend * (row + first);
    visit(first, score);
    for (Index j = first + 1; j <= last; ++j) visit(j, score += *step(j) - scheme.extend);
  }

 private:
  Index base_ = 0;
  std::vector<std::int32_t> steps_, lags_, short_lags_;
};

}  // namespace kband
