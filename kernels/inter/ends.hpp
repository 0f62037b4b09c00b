// Where each lane's best path ends.
#pragma once

#include "inter/rows.hpp"

namespace kband::KBAND_LEVEL {

template <class Cells>
class LaneEnds {
  using T = typename Cells::T;
  static constexpr int kWidth = kLanes<T>;
  static constexpr Word kNone = -kMostInLane;

 public:
  LaneEnds(const Scheme& scheme, const LaneRows<Cells>& rows, std::span<Task* const> tasks)
      : scheme_(scheme), rows_(rows), frame_(rows.border.frame) {
    for (int l = 0; l < std::ssize(tasks); ++l) {
      m_[l] = static_cast<Word>(tasks[l]->pair.m), n_[l] = static_cast<Word>(tasks[l]->pair.n);
      if (!Cells::kLocal && scheme.ends.query_end) ragged = std::min(ragged, tasks[l]->pair.n);
    }
    for (int l = 0; l < kWidth; ++l) best_[l] = kNone;
    if constexpr (Cells::kLocal) {
      for (int l = 0; l < kWidth; ++l) best_[l] = static_cast<Word>(Cells::zero(scheme));
    }
  }

  Index ragged = kFar;  // the first column in which some lane's path may end early

  // Before the rows advance: reads each lane's score in its last column, and offers it.
  void before() {
    if (frame_.last < ragged) return;
    edge_ = frame_.last_score;
    for (Index j = frame_.last; j > std::max(ragged, frame_.first); --j) {
      alignas(kBytes) T past[kWidth];
      store(past,
            load(rows_.letters.targets.at(j - 1)) ? Vector<T>{} : load(rows_.border.across(j)));
      edge_.add(past, -1);
    }
    offer_last_column(frame_.row);
  }

  void after(int rows) {
    for (int r = 0; r < rows; ++r) {
      const Word row = static_cast<Word>(frame_.row - rows + r + 1);
      if constexpr (Cells::kLocal) {
        const T* __restrict outcome = rows_.outcomes[r];
        for (int l = 0; l < kWidth; ++l) {
          best_row_[l] = outcome[l] > best_[l] ? row : best_row_[l];
          best_[l] = std::max<Word>(best_[l], outcome[l]);
        }
      } else if (frame_.last >= ragged) {
        edge_.add(rows_.at_target_end[r]);
        offer_last_column(row);
      }
    }
  }

  // When the border is in the lane's last row, or the pass is over.
  Cell of(int lane) const {
    if constexpr (Cells::kLocal) {
      const Index row = best_row_[lane];
      return {best_[lane] - Cells::zero(scheme_), row, row ? Cell::kSomeColumn : 0};
    }
    const Index m = m_[lane], n = n_[lane];
    Cell early, late;
    if (best_[lane] != kNone) early = {best_[lane], best_row_[lane], n};
    if (frame_.row != m) return early;
    Score score = frame_.last_score[lane];
    const Index leftmost = std::max(frame_.first, scheme_.ends.target_end ? 0 : n);
    for (Index j = frame_.last; j >= leftmost; score -= rows_.border.across(j--)[lane]) {
      const Score real = score - scheme_.extend * (m + j);
      if (j <= n && real >= late.score) late = {real, m, j};
    }
    return late.score > early.score ? late : early;
  }

 private:
  void offer_last_column(Index top) {
    const Word row = static_cast<Word>(top), extend = static_cast<Word>(scheme_.extend);
    const Word first = static_cast<Word>(frame_.first), last = static_cast<Word>(frame_.last);
    for (int l = 0; l < kWidth; ++l) {
      const Word score = edge_[l] - extend * (row + n_[l]);
      const Word held = Word{n_[l] >= first} & Word{n_[l] <= last} & Word{row < m_[l]};
      const bool better = held & (score > best_[l]);
      best_row_[l] = better ? row : best_row_[l];
      best_[l] = better ? score : best_[l];
    }
  }

  const Scheme& scheme_;
  const LaneRows<Cells>& rows_;
  const typename LaneBorder<Cells>::Frame& frame_;
  Words<kWidth> m_{}, n_{}, edge_{}, best_{}, best_row_{};
};

}  // namespace kband::KBAND_LEVEL
