// The letters of a group of pairs, one pair a lane, and the gains that they give.
#pragma once

#include "simd/cells.hpp"

namespace kband::KBAND_LEVEL {

// Sequences side by side: at(p) holds letter p of each, or 0 past its end.
template <class T>
class SideBySide {
  static constexpr int kWidth = kLanes<T>, kSide = 16 / sizeof(T);

 public:
  void fill(std::span<Task* const> tasks, const Code* Pair::* letters, Index Pair::* length,
            Index left_out = 0) {
    const Code* starts[kWidth];
    Index lengths[kWidth];
    for (std::size_t l = 0; l < kWidth; ++l) {
      const Pair& pair = tasks[l < tasks.size() ? l : 0]->pair;
      starts[l] = pair.*letters, lengths[l] = pair.*length - left_out;
    }
    fill(starts, lengths);
  }

  __attribute__((noinline)) void fill(const Code* const* starts, const Index* lengths) {
    const Index shortest = *std::min_element(lengths, lengths + kWidth);
    const Index longest = *std::max_element(lengths, lengths + kWidth);
    T* const out = memory_.fit((longest + 16) * kWidth);
    for (Index p = 0; p < longest; p += kSide) {
      T* const square = out + p * kWidth;
      if (p + kSide <= shortest) {
#pragma GCC unroll 64
        for (unsigned l = 0; l < kWidth; ++l) place(square, l, starts[l] + p, kSide);
      } else {
#pragma GCC unroll 1
        for (unsigned l = 0; l < kWidth; ++l) {
          const Index first = std::min(p, lengths[l]);
          place(square, l, starts[l] + first, std::min<Index>(lengths[l] - first, kSide));
        }
      }
      if (p) transpose(square - kSide * kWidth);  // the last stores have landed by now
    }
    transpose(out + (longest - 1) / kSide * kSide * kWidth);
  }

  const T* at(Index p) const { return memory_.data() + p * kWidth; }

  // The letters at p, or zeros outside the first `length` places.
  KBAND_INLINE Vector<T> within(Index length, Index p) const {
    return p >= 0 && p < length ? load(at(p)) : Vector<T>{};
  }

  // Puts so many letters, and zeros after them, where `transpose` takes them to this lane.
  KBAND_INLINE static void place(T* square, unsigned lane, const Code* __restrict from,
                                 Index count) {
    T* __restrict piece = square + lane % kSide * kWidth + lane / kSide * kSide;
    const std::int8_t* mask = kOnesThenZeros + 16 - count;
    if constexpr (sizeof(T) == 1) {
      store_sixteen(piece, sixteen_letters(from) & sixteen_letters(mask));
    } else {
      for (int x = 0; x < kSide; ++x) piece[x] = from[x] & mask[x];
    }
  }

 private:
  static constexpr std::int8_t kOnesThenZeros[32] = {-1, -1, -1, -1, -1, -1, -1, -1,
                                                     -1, -1, -1, -1, -1, -1, -1, -1};

  Buffer<T> memory_;
};

template <class Cells>
struct LaneLetters {
  using T = typename Cells::T;

  explicit LaneLetters(const Scheme& scheme)
      : gains(scheme), left_out(scheme.end_gaps.has_value()) {
    std::copy(scheme.compared_as.begin(), scheme.compared_as.end(), compared_as);
    compared_as[0] = kUnmatched;
  }

  void fill(std::span<Task* const> tasks, Sharing shared) {
    sharing = shared, pair = &tasks[0]->pair;
    if (sharing != Sharing::kQuery) queries.fill(tasks, &Pair::query, &Pair::m);
    targets.fill(tasks, &Pair::target, &Pair::n, left_out);
  }

  const Gains<Cells> gains;
  const Index left_out;  // the last row and column are not swept if end gaps are priced
  std::int8_t compared_as[kCodes];
  Sharing sharing = Sharing::kNone;
  const Pair* pair = nullptr;  // any of the group, for its shared side
  SideBySide<T> queries, targets;
};

// The gains of a few rows, held in registers while they sweep the columns.
template <class Cells, Sharing kSharing, int kRows>
class RowGains {
  using T = typename Cells::T;
  using V = Vector<T>;

 public:
  KBAND_INLINE RowGains(const LaneLetters<Cells>& letters, Index top)
      : match_(splat<T>(letters.gains.match)),
        mismatch_(splat<T>(letters.gains.mismatch)),
        of_target_(letters.gains.of_target),
        target_(letters.pair->target) {
    for (int r = 0; r < kRows; ++r) {
      if constexpr (kSharing == Sharing::kQuery) {
        tables_[r] = ByteTable(letters.gains.of_query[letters.pair->query[top + r]]);
      } else {
        query_[r] = load(letters.queries.at(top + r));
      }
      if constexpr (kSharing == Sharing::kNone) {
        query_[r] = look_up<T>(ByteTable(letters.compared_as), query_[r]);
      }
    }
  }

  KBAND_INLINE auto at(int row, Index column, V target) const {
    if constexpr (kSharing == Sharing::kNone) {
      return Compared<V>{query_[row], target, match_, mismatch_};
    } else if constexpr (kSharing == Sharing::kQuery) {
      return look_up<T>(tables_[row], target);
    } else {
      return look_up<T>(ByteTable(of_target_[target_[column - 1]]), query_[row]);
    }
  }

 private:
  V match_, mismatch_, query_[kRows];
  ByteTable tables_[kRows];
  const std::int8_t (*of_target_)[kCodes];
  const Code* target_;
};

}  // namespace kband::KBAND_LEVEL
