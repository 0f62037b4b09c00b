// The traceback for a group of pairs: each block of rows is refilled for all lanes at once, over
// the columns that some lane's path may cross, and then each lane walks through it.
#pragma once

#include "inter/rows.hpp"
#include "inter/walks.hpp"

namespace kband::KBAND_LEVEL {

template <class Cells>
class LaneTrace {
  using T = typename Cells::T;
  using Rows = LaneRows<Cells>;
  using Border = LaneBorder<Cells>;
  static constexpr int kWidth = kLanes<T>;
  // The tile is a ring of columns. At first it holds two pieces, and so stays in the cache.
  static constexpr Index kPiece = 64, kRing = 2 * kPiece;

 public:
  LaneTrace(const Scheme& scheme, Budget& budget, Rows& rows)
      : scheme_(scheme), budget_(budget), rows_(rows), border_(rows.border) {}

  static Index bytes_for(Index rows, Index columns) {
    return ((rows / Rows::kBlock + 1) * Border::kColumn * columns + Rows::kTileColumn * kRing) *
           sizeof(T);
  }

  void start(Index rows, Index columns) {
    memory_.fit((rows / Rows::kBlock + 1) * columns * Border::kColumn);
    kept_.clear(), used_ = 0;
  }

  void keep() {
    const Index size = (border_.frame.last - border_.frame.first + 1) * Border::kColumn;
    std::copy_n(border_.across(border_.frame.first), size, memory_.data() + used_);
    kept_.push_back({border_.frame, used_});
    used_ += size;
  }

  // `high` is the last diagonal that the pass covered.
  void walk_back(std::span<LaneWalker> walkers, Index high) {
    for (; !kept_.empty(); kept_.pop_back()) {
      // A long deletion runs out of the ring. A wider one spares it a refill for every two pieces.
      for (Index ring = kRing; restore(kept_.back(), walkers, high); ring = widest_ring())
        refill(ring);
    }
    for (LaneWalker& each : walkers) each.walker.arrived(scheme_);
  }

 private:
  struct Kept {
    typename Border::Frame frame;
    Index place;
  };

  struct Tile : TileFrame {
    const T* cells;  // of one lane
    Index ring;      // a power of two
    Score zero;

    const T* column(Index j) const { return cells + ((j - left) & (ring - 1)) * Rows::kTileColumn; }
    T at(Index i, Index j) const { return static_cast<T>(column(j)[(i - top) * kWidth] - zero); }
    Score lag(Index j) const { return column(j)[Rows::kTileColumn - kWidth]; }
  };

  Index widest_ring() const {
    const Index room = budget_.bytes / 4 / (Rows::kTileColumn * Index{sizeof(T)});
    return std::bit_floor<std::uint64_t>(std::max(room, kRing));
  }

  // Sets the border up for the walkers that are in the block below it. False if there are none.
  bool restore(const Kept& kept, std::span<LaneWalker> walkers, Index high) {
    const Index top = kept.frame.row;
    typename Border::Goals goals(scheme_, 0, 0);
    Index right = 0;
    bool starts_later = Cells::kLocal || (top == 0 && scheme_.dip());  // see Border::prune
    active_.clear(), bottom_ = top;
    for (LaneWalker& each : walkers) {
      Walker& w = each.walker;
      if (w.i <= top || w.arrived(scheme_)) continue;
      active_.push_back(&each);
      bottom_ = std::max(bottom_, w.i);
      right = std::max(right, w.j == Cell::kSomeColumn ? std::min(each.pair->n, w.i + high) : w.j);
      const Goal goal{w.i, w.j, w.score};
      goals.set(each.lane, goal);
      starts_later |= goal.awaits_start(scheme_, top);
    }
    if (active_.empty()) return false;
    auto& frame = border_.frame = kept.frame;
    const T* columns = memory_.data() + kept.place;
    frame.last = std::min(frame.last, right);
    const auto first_column = [&] {
      return columns + (frame.first - kept.frame.first) * Border::kColumn;
    };
    for (const int stride : {8 * Border::kStride, Border::kStride}) {
      if (!starts_later) border_.prune_left(frame, first_column(), goals, stride);
    }
    std::copy_n(first_column(), (frame.last - frame.first + 1) * Border::kColumn,
                border_.across(frame.first));
    border_.extend_to(right);
    return true;
  }

  // Fills the block from left to right. Each lane walks as soon as the column it is in is filled.
  void refill(Index ring) {
    const auto& frame = border_.frame;
    T* const tile = tile_.fit(std::min(ring, frame.last - frame.first + 1) * Rows::kTileColumn);
    Vector<T> h = sub(border_.first_low_bits(), load(border_.across(frame.first)));
    const Vector<T> extend = splat<T>(Cells::kLocal ? scheme_.extend : 0);
    for (Index from = frame.first; !active_.empty(); from += kPiece) {
      const Index to = std::min(from + kPiece - 1, frame.last);
      T* const piece = tile + ((from - frame.first) & (ring - 1)) * Rows::kTileColumn;
      for (Index j = from; j <= to; ++j) {
        const auto across = load(border_.across(j));
        T* const column = piece + (j - from) * Rows::kTileColumn;
        store(column, h = Cells::kLocal ? across : add(h, across));
        store(column + Rows::kTileColumn - kWidth, sub(sub(across, extend), load(border_.v(j))));
      }
      rows_.fill(bottom_ - frame.row, from, to, piece);
      budget_.spend(Rows::kKernel, (bottom_ - frame.row) * (to - from + 1) * std::ssize(active_));
      std::erase_if(active_, [&](LaneWalker* each) { return walk_from(*each, from, to, ring); });
    }
  }

  __attribute__((noinline)) bool walk_from(LaneWalker& each, Index from, Index to,
                                           Index ring) const {
    const auto& frame = border_.frame;
    Walker& walker = each.walker;
    const Index kept = std::max(frame.first, to + 1 - ring);
    Tile tile{{frame.row, frame.first, kept, scheme_.extend}, tile_.data() + each.lane, ring, 0};
    if constexpr (Cells::kLocal) {
      tile.tilt = 0, tile.zero = Cells::zero(scheme_);
      for (Index j = from; walker.j == Cell::kSomeColumn && j <= to; ++j) {
        if (tile.at(walker.i, j) == static_cast<T>(walker.score))
          walker.path->target_end = walker.j = j;
      }
    }
    if (walker.j < from || walker.j > to) return false;
    walk(scheme_, *each.pair, tile, walker);
    return true;
  }

  const Scheme& scheme_;
  Budget& budget_;
  Rows& rows_;
  Border& border_;
  Buffer<T> memory_, tile_;
  std::vector<Kept> kept_;
  std::vector<LaneWalker*> active_;
  Index used_ = 0, bottom_ = 0;
};

}  // namespace kband::KBAND_LEVEL
