// The maximum of each column of a totally monotone matrix, from a number of entries that is linear
// in its sides (Aggarwal, Klawe, Moran, Shor and Wilber 1987).
//
// Totally monotone: a row that beats an earlier row in some column beats it in all later columns.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "core/scheme.hpp"

namespace kband {

class Smawk {
 public:
  // For square matrices of at most this side.
  explicit Smawk(Index side) : rows_(3 * side), rivals_(side), winners_(side), maxima_(side) {}

  // The result lasts until the next call.
  template <class Entry>
  std::span<const Score> column_maxima(Index side, Entry entry) {
    std::iota(rows_.data(), rows_.data() + side, 0);
    search({rows_.data(), rows_.data() + side}, side, 1, entry);
    return {maxima_.data(), maxima_.data() + side};
  }

 private:
  // Solves every `stride`th column: the odd ones by recursion, the even ones between their winners.
  template <class Entry>
  void search(std::span<Index> rows, Index side, Index stride, Entry& entry) {
    if (stride > side) return;
    rows = reduce(rows, side / stride, stride, entry);
    search(rows, side, 2 * stride, entry);
    auto row = rows.begin();
    for (Index column = stride - 1; column < side; column += 2 * stride) {
      const Index last = column + stride < side ? winners_[column + stride] : rows.back();
      winners_[column] = *row, maxima_[column] = entry(*row, column);
      while (*row < last) {
        const Score score = entry(*++row, column);
        if (score > maxima_[column]) winners_[column] = *row, maxima_[column] = score;
      }
    }
  }

  // Keeps at most one row a column, and among them every winner, just after `rows`.
  template <class Entry>
  std::span<Index> reduce(std::span<Index> rows, Index columns, Index stride, Entry& entry) {
    if (std::ssize(rows) <= columns) return rows;
    Index* const kept = rows.data() + rows.size();
    Index count = 0;
    for (const Index row : rows) {
      while (count && entry(row, count * stride - 1) > rivals_[count - 1]) --count;
      if (count == columns) continue;
      kept[count] = row, rivals_[count] = entry(row, (count + 1) * stride - 1);
      ++count;
    }
    return {kept, kept + count};
  }

  std::vector<Index> rows_;
  std::vector<Score> rivals_;  // the entry of each kept row in the first column that it may win
  std::vector<Index> winners_;
  std::vector<Score> maxima_;
};

}  // namespace kband
