// The borders of a group of pairs, one pair a lane, over columns that they all share. It is
// `core/border.hpp` on vectors, and holds what a cell takes from above.
#pragma once

#include "inter/rebased.hpp"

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

  // False only if, in every lane, this cell and so many before it are dead. Their tilted scores are
  // at most this one's plus q, since a deletion leads from them to it, and the leftmost has the
  // most to gain.
  bool live(Index row, Index column, const Words<kWidth>& scores, int before) const {
    return free_down | free_across ? any_live<true>(row, column - before, scores)
                                   : any_live<false>(row, column - before, scores);
  }

  template <bool kFreeEnds>
  KBAND_INLINE bool any_live(Index row, Index column, const Words<kWidth>& scores) const {
    const Word top = static_cast<Word>(row), left = static_cast<Word>(column);
    Word any = 0;
    for (int l = 0; l < kWidth; ++l) {
      const Word down = i[l] - top, across = j[l] - left, both = std::min(down, across);
      const Word ends = kFreeEnds ? free_down * (down - both) + free_across * (across - both) : 0;
      any |= ~(both | (scores[l] + opening + gain * both + ends - score[l]));
    }
    return any < 0;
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
  static constexpr int kStride = 4;  // columns that are judged, and dropped, at once
  static constexpr int kSpare = 8;   // columns before 0 and after the last, for `BitRows`
  using Goals = LaneGoals<kWidth>;

  // All of a border but its columns. In local mode the columns hold the scores, and these two are
  // not used.
  struct Frame {
    Index row, first, last;
    Words<kWidth> first_score, last_score;
  };

  explicit LaneBorder(const Scheme& scheme)
      : scheme_(scheme), cells_(scheme), sums_fit_(RebasedRange(scheme).sums_fit) {}

  Frame frame{};

  T* across(Index column) const { return memory_.data() + (column + kSpare) * kColumn; }
  T* v(Index column) const { return across(column) + kColumn - kWidth; }

  V first_low_bits() const {
    alignas(kBytes) T low[kWidth];
    for (int l = 0; l < kWidth; ++l) low[l] = static_cast<T>(frame.first_score[l]);
    return load(low);
  }

  void start(Index columns, Index last) {
    memory_.fit((columns + 1 + 2 * kSpare) * kColumn);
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
      for (Index j = std::exchange(frame.last, column); j < column;) set(++j, V{});
    }
  }

  void start_at(Index column) {
    if (column <= frame.first) return;
    if (!Cells::kLocal)
      add_columns(frame.first_score, across(frame.first + 1), column - frame.first);
    frame.first = column;
  }

  void end_at(Index column) {
    if (column >= frame.last) return;
    add_columns(frame.last_score, across(column + 1), frame.last - column, -1);
    frame.last = column;
  }

  // Drops columns that are dead in every lane, down to the last one.
  void prune_right(const Goals& goals) {
    while (frame.last - kStride >= frame.first &&
           !goals.live(frame.row, frame.last, frame.last_score, kStride)) {
      end_at(frame.last - kStride);
    }
  }

  // The same from the left, so many at a time, in a frame whose first column is at `columns`.
  void prune_left(Frame& other, const T* columns, const auto& goals, int stride = kStride) const {
    for (; other.first + stride <= other.last; other.first += stride) {
      Words<kWidth> ahead = other.first_score;
      add_columns(ahead, columns += kColumn, stride);
      if (goals.live(other.row, other.first + stride, ahead, stride)) break;
      other.first_score = ahead, columns += (stride - 1) * kColumn;
    }
  }

 private:
  // Adds the differences of so many columns, four at a time where a lane holds their sum.
  KBAND_INLINE void add_columns(Words<kWidth>& scores, const T* column, Index count,
                                int sign = 1) const {
    Words<kWidth> total = scores;
    for (; sums_fit_ && count >= 4; count -= 4, column += 4 * kColumn) {
      alignas(kBytes) T sum[kWidth];
      store(sum, add(add(load(column), load(column + kColumn)),
                     add(load(column + 2 * kColumn), load(column + 3 * kColumn))));
      total.add(sum, sign);
    }
    for (; count; --count, column += kColumn) total.add(column, sign);
    scores = total;
  }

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
  const bool sums_fit_;
  Buffer<T> memory_;
};

}  // namespace kband::KBAND_LEVEL
