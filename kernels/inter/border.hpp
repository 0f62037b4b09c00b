// The borders of a group of pairs, one pair a lane, over columns that they all share. It is
// `core/border.hpp` on vectors, and holds what a cell takes from above.
#pragma once

#include "simd/cells.hpp"

namespace kband::KBAND_LEVEL {

using Word = std::int32_t;
constexpr Word kMostInLane = 1 << 30;

// A number for each lane. The compiler turns the loops over them into vector code.
template <int kWidth>
struct alignas(kBytes) Words {
  Word lane[kWidth];

  Word& operator[](int l) { return lane[l]; }
  Word operator[](int l) const { return lane[l]; }

  template <class T>
  KBAND_INLINE void add(const T* __restrict values, int sign = 1) {
    for (int l = 0; l < kWidth; ++l) lane[l] = lane[l] + sign * values[l];
  }
};

// Each lane's Goal, with its score tilted. A lane without one has row -1.
template <int kWidth>
struct LaneGoals {
  static constexpr int kStride = 4;  // columns judged at once

  LaneGoals(const Scheme& scheme, Score row_discount, Score column_discount)
      : extend(scheme.extend),
        gain(static_cast<Word>(scheme.best_gain())),
        opening(static_cast<Word>(scheme.opening())),
        free_down(static_cast<Word>(row_discount)),
        free_across(static_cast<Word>(column_discount)) {
    for (int l = 0; l < kWidth; ++l) i[l] = -1;
  }

  void set(int lane, const Goal& goal) {
    i[lane] = static_cast<Word>(goal.i), j[lane] = static_cast<Word>(goal.j);
    score[lane] = static_cast<Word>(
        std::clamp<Score>(goal.score + extend * (goal.i + goal.j), -kMostInLane, kMostInLane));
  }

  // False only if, in every lane, this cell and the kStride before it are dead. Their tilted
  // scores are at most this one's plus q, since a deletion leads from them to it, and the leftmost
  // has the most to gain.
  bool live(Index row, Index column, const Words<kWidth>& scores) const {
    const Word top = static_cast<Word>(row), left = static_cast<Word>(column - kStride);
    Word any = 0;
    for (int l = 0; l < kWidth; ++l) {
      const Word down = i[l] - top, across = j[l] - left, both = std::min(down, across);
      const Word ends = free_down * (down - both) + free_across * (across - both);
      any |= (both >= 0) & (scores[l] + opening + gain * both + ends >= score[l]);
    }
    return any;
  }

  Score extend;
  Word gain, opening, free_down, free_across;
  Words<kWidth> i{}, j{}, score{};
};

template <class Cells>
class LaneBorder {
  using T = typename Cells::T;
  using V = Vector<T>;

 public:
  static constexpr int kWidth = kLanes<T>;
  static constexpr int kColumn = (Cells::kAffine ? 2 : 1) * kWidth;  // numbers in a column
  using Goals = LaneGoals<kWidth>;

  // All of a border but its columns. In local mode the columns hold the scores, and these two are
  // not used.
  struct Frame {
    Index row, first, last;
    Words<kWidth> first_score, last_score;
  };

  explicit LaneBorder(const Scheme& scheme) : scheme_(scheme), cells_(scheme) {}

  Frame frame{};

  T* across(Index column) const { return memory_.data() + column * kColumn; }
  T* v(Index column) const { return across(column) + kColumn - kWidth; }

  void start(Index columns, Index last) {
    memory_.fit((columns + 1) * kColumn);
    frame = {};
    if constexpr (Cells::kLocal) {
      set(0, cells_.floor);
    } else {
      set(0, V{});
    }
    extend_to(last);
  }

  void extend_to(Index column) {
    if (column <= frame.last) return;
    if constexpr (Cells::kLocal) {
      V gap = sub(load(across(frame.last)), cells_.open);
      while (frame.last < column) {
        const V h = max(gap, cells_.floor);
        set(++frame.last, h);
        gap = sub(h, cells_.extend);
      }
    } else if (frame.row == 0 && scheme_.own_first_row()) {
      const Score gained = scheme_.edge(column) - scheme_.edge(frame.last);
      for (int l = 0; l < kWidth; ++l) frame.last_score[l] += static_cast<Word>(gained);
      for (Index j = frame.last; j < column; ++j) {
        set(++frame.last, splat<T>(scheme_.edge(j + 1) - scheme_.edge(j)));
      }
    } else {
      set(++frame.last, -cells_.opening);
      frame.last_score.add(across(frame.last));
      while (frame.last < column) set(++frame.last, V{});
    }
  }

  void start_at(Index column) {
    if constexpr (Cells::kLocal) frame.first = std::max(frame.first, column);
    while (frame.first < column) frame.first_score.add(across(++frame.first));
  }

  // Drops columns that are dead in every lane, down to the last one.
  void prune_right(const Goals& goals) {
    while (frame.last - Goals::kStride >= frame.first &&
           !goals.live(frame.row, frame.last, frame.last_score)) {
      for (int x = 0; x < Goals::kStride; ++x) frame.last_score.add(across(frame.last--), -1);
    }
  }

  // The same from the left, in a frame whose columns are at `columns`.
  static void prune_left(Frame& frame, const T* columns, const Goals& goals) {
    for (; frame.first + Goals::kStride <= frame.last; frame.first += Goals::kStride) {
      Words<kWidth> ahead = frame.first_score;
      for (int x = 0; x < Goals::kStride; ++x) ahead.add(columns += kColumn);
      if (goals.live(frame.row, frame.first + Goals::kStride, ahead)) break;
      frame.first_score = ahead;
    }
  }

 private:
  // A cell that no insertion reaches.
  void set(Index column, V value) {
    if constexpr (Cells::kLocal) {
      store(v(column), sub(value, cells_.open));
    } else {
      store(v(column), sub(value, cells_.opening));
    }
    store(across(column), value);
  }

  const Scheme& scheme_;
  const Cells cells_;
  Buffer<T> memory_;
};

}  // namespace kband::KBAND_LEVEL
