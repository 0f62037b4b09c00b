// The traceback for a group of short pairs: the pass stores the low bits of every H that it fills,
// and each lane walks through them with no second sweep. Not for local mode.
//
// A walk stays inside what is stored. It visits only live cells, and a row's first column is dead
// or on the band's edge, so the diagonal neighbour of a visited cell was filled too. An insertion
// is followed upwards only as far as the rows reach its column.
#pragma once

#include "inter/border.hpp"
#include "inter/walks.hpp"

namespace kband::KBAND_LEVEL {

template <class Cells>
class LaneTable {
  using T = typename Cells::T;
  static constexpr int kWidth = kLanes<T>;

 public:
  // Larger tables are slower than refilling, as they outgrow the cache.
  static constexpr Index kMostCells = 1 << 18;

  explicit LaneTable(const Scheme& scheme) : walks_(scheme) {}

  static Index bytes_for(Index rows, Index columns) { return (rows + 1) * columns * kBytes; }

  void start(Index rows, Index columns) {
    cells_.fit((rows + 1) * columns * kWidth), lines_.fit(rows + 1);
    used_ = 0;
  }

  // Where the next rows below the border go, one after the other.
  T* add_rows(const LaneBorder<Cells>& border, int rows) {
    const auto& frame = border.frame;
    if (frame.row == 0) {
      T* const top = add_line(0, frame);
      Vector<T> h = border.first_low_bits();
      store(top, h);
      for (Index j = frame.first + 1; j <= frame.last; ++j)
        store(top + (j - frame.first) * kWidth, h = add(h, load(border.across(j))));
    }
    T* const first = cells_.data() + used_;
    for (int r = 1; r <= rows; ++r) add_line(frame.row + r, frame);
    return first;
  }

  void walk_back(std::span<LaneWalker> walkers) {
    if constexpr (!Cells::kLocal) walks_.run(View{cells_.data(), lines_.data()}, walkers);
  }

 private:
  struct Line {
    std::int32_t place;  // of column 0, were it stored
    std::int32_t last;
  };

  struct View {
    const T* cells;
    const Line* lines;

    const T* cell(Index lane, Index i, Index j) const {
      return cells + lines[i].place + j * kWidth + lane;
    }
    bool holds(Index, Index i, Index j) const { return j <= lines[i].last; }
    T above(const T* cell, Index, int h) const { return static_cast<T>(*cell - h); }
  };

  T* add_line(Index row, const auto& frame) {
    lines_.data()[row] = {static_cast<std::int32_t>(used_ - frame.first * kWidth),
                          static_cast<std::int32_t>(frame.last)};
    return cells_.data() + std::exchange(used_, used_ + (frame.last - frame.first + 1) * kWidth);
  }

  LaneWalks walks_;
  Buffer<T> cells_;
  Buffer<Line> lines_;
  Index used_ = 0;
};

}  // namespace kband::KBAND_LEVEL
