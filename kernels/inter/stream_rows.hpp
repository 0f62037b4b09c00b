// The latest rows of a stream's table, from which local paths are read without a second sweep.
//
// Most local alignments are short. So each lane notes its best cell as the rows go by, and walks
// back from it while the rows above it are still held. A path that is longer than that is *lost*,
// and its pair is traced by another kernel.
#pragma once

#include "simd/simd.hpp"

namespace kband::KBAND_LEVEL {

class StreamRows {
  using T = std::int8_t;

 public:
  static constexpr int kTogether = 4;   // rows that are swept, and stored, together
  static constexpr int kBlock = 16;     // rows between two chances for a lane to start afresh
  static constexpr Score kZero = -128;  // a lane holds H + kZero

  // How many rows to hold: a power of two, or 0 if so many bytes hold too few.
  static Index rows_in(Index bytes, Index columns) {
    const Index rows = std::min<Index>(bytes / (columns * kBytes) - 2, kMostHeld);
    return rows < kFewestHeld ? 0 : std::bit_floor<std::uint64_t>(rows);
  }

  explicit StreamRows(const Scheme& scheme) : scheme_(scheme) {}

  // The columns are the query's letters, or else the target's.
  void start(Index columns, Index held, bool query_across) {
    columns_ = columns, held_ = held, query_across_ = query_across, rows_ = 0;
    cells_.fit(held * columns * kBytes);
    column_best_.fit(columns * kBytes), stretch_best_.fit((columns / kStretch + 1) * kBytes);
    for (Lane& lane : lanes_) lane.task = nullptr;
  }

  // Where the sweep stores the next block's rows from this one on, kTogether to a column.
  T* cells(int row) const { return place(rows_ + row, 0); }
  // Where it stores each column's best H in the block.
  T* column_best() const { return column_best_.data(); }

  void start_lane(int l, const Task* task) {
    Lane& lane = lanes_[l];
    lane.task = task, lane.first_row = rows_, lane.end = {0, 0, 0}, lane.walked = false;
  }

  // Takes in the block that was swept. Returns each lane's best H, given that before the block.
  Bytes add_block(Bytes best) {
    Bytes in_block = splat<T>(kZero);
    for (Index first = 0; first < columns_; first += kStretch) {
      Bytes in_stretch = splat<T>(kZero);
      for (Index c = first; c < std::min(first + kStretch, columns_); ++c) {
        in_stretch = max(in_stretch, load(column_best() + c * kBytes));
      }
      store(stretch_best_.data() + first / kStretch * kBytes, in_stretch);
      in_block = max(in_block, in_stretch);
    }
    const Bytes rivals = (in_block >= best) & (in_block > splat<T>(kZero));
    for (std::uint64_t some = true_lanes(rivals); some; some &= some - 1) {
      const int l = std::countr_zero(some);
      if (lanes_[l].task && in_block[l] - kZero >= lanes_[l].task->floor)
        offer_ends(l, in_block[l]);
    }
    rows_ += kBlock;
    const Index oldest = held_ / 4;  // how many rows a best cell waits for a better one
    for (int l = 0; l < kBytes; ++l) {
      const Lane& lane = lanes_[l];
      const Index age = rows_ - lane.first_row - (query_across_ ? lane.end.j : lane.end.i);
      if (lane.task && !lane.walked && lane.end.score && age >= oldest) walk_back(l);
    }
    return max(best, in_block);
  }

  // The path of a lane whose task has ended and is kept; null if it is lost.
  const Path* path(int l) {
    if (!lanes_[l].walked) walk_back(l);
    return lanes_[l].lost ? nullptr : &lanes_[l].path;
  }

 private:
  static constexpr Index kFewestHeld = 128, kMostHeld = 512;
  static constexpr Index kStretch = 16;  // columns that share a maximum

  struct Lane {
    const Task* task = nullptr;
    Index first_row = 0;  // of the stream
    Cell end;
    bool walked = false, lost = false;
    Path path;
  };

  struct Tile : TileFrame {
    const StreamRows& rows;
    int l;
    bool& lost;

    Score at(Index i, Index j) const {
      if (!i || !j) return 0;
      const Index row = rows.lanes_[l].first_row + (rows.query_across_ ? j : i) - 1;
      lost |= row < rows.rows_ - rows.held_;
      return lost ? 0 : rows.place(row, (rows.query_across_ ? i : j) - 1)[l] - kZero;
    }
    Score lag(Index) const { return rows.scheme_.opening(); }
  };

  T* place(std::size_t row, Index column) const {
    const Index group = (row & (held_ - 1)) / kTogether;
    return cells_.data() + ((group * columns_ + column) * kTogether + row % kTogether) * kBytes;
  }

  // Looks in the block for the cells that hold `value`, and keeps the end that the tie rule asks
  // for.
  void offer_ends(int l, T value) {
    Lane& lane = lanes_[l];
    for (Index first = 0; first < columns_; first += kStretch) {
      if (stretch_best_.data()[first / kStretch * kBytes + l] != value) continue;
      for (Index c = first; c < std::min(first + kStretch, columns_); ++c) {
        if (column_best()[c * kBytes + l] != value) continue;
        Index row = rows_;
        while (place(row, c)[l] != value) ++row;
        Cell cell{value - kZero, row + 1 - lane.first_row, c + 1};
        if (query_across_) std::swap(cell.i, cell.j);
        const bool earlier = std::pair(cell.i, cell.j) < std::pair(lane.end.i, lane.end.j);
        if (cell.score > lane.end.score || earlier) lane.end = cell, lane.walked = false;
      }
    }
  }

  __attribute__((noinline)) void walk_back(int l) {
    Lane& lane = lanes_[l];
    lane.walked = true, lane.lost = lane.end.score + kZero == std::numeric_limits<T>::max();
    Walker walker(lane.end, lane.path);
    if (!lane.lost) walk(scheme_, lane.task->pair, Tile{{0, 0, 0, 0}, *this, l, lane.lost}, walker);
  }

  const Scheme& scheme_;
  Index columns_ = 0, held_ = 0, rows_ = 0;
  bool query_across_ = false;
  Buffer<T> cells_, column_best_, stretch_best_;
  Lane lanes_[kBytes];
};

}  // namespace kband::KBAND_LEVEL
