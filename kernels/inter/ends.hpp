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
      : scheme_(scheme), rows_(rows), frame_(rows.border.frame), tasks_(tasks) {
    for (int l = 0; l < std::ssize(tasks); ++l) {
      const Goal goal = Goal::end_of(scheme, tasks[l]->pair, kNever);
      m_[l] = static_cast<Word>(goal.i), n_[l] = static_cast<Word>(goal.j);
      if (!Cells::kLocal && (scheme.ends.query_end || scheme.end_gaps))
        ragged = std::min(ragged, goal.j);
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
    if (!scheme_.end_gaps) return offer_last_column(frame_.row);
    // In later rows the cell was offered by `after`, or has been added to the border by a deletion
    // and so is beyond the band or dead.
    if (frame_.row == 0) offer_exits(0, rows_.lags_at_target_end[0]);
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
        scheme_.end_gaps ? offer_exits(row, rows_.lags_at_target_end[r]) : offer_last_column(row);
      }
    }
  }

  // When the border is in the lane's last row, or the pass is over.
  Cell of(int lane) const {
    if constexpr (Cells::kLocal) {
      const Index row = best_row_[lane];
      return {best_[lane] - Cells::zero(scheme_), row, row ? Cell::kSomeColumn : 0};
    }
    if (scheme_.end_gaps) return best_exit(lane);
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
  // Whether every exit from this cell scores less than is of interest. It saves trying them.
  bool falls_short(int lane, Index i, Index j, Score tilted, const Cell& best) const {
    const Score gap = (m_[lane] - i + n_[lane] - j) * scheme_.end_gaps->extend;
    const Score most = tilted - scheme_.extend * (i + j) + scheme_.best - gap;
    return most < std::max(best.score, tasks_[lane]->least());
  }

  void offer_exits(Index row, const T* lags) {
    for (int l = 0; l < std::ssize(tasks_); ++l) {
      if (n_[l] > frame_.last || n_[l] < frame_.first || row > m_[l]) continue;
      if (falls_short(l, row, n_[l], edge_[l], exits_[l])) continue;
      EndGapExits(scheme_, tasks_[l]->pair).from_last_column(row, edge_[l], lags[l], exits_[l]);
    }
  }

  Cell best_exit(int lane) const {
    Cell best = exits_[lane];
    if (frame_.row != m_[lane]) return best;
    const EndGapExits exits(scheme_, tasks_[lane]->pair);
    Score score = frame_.last_score[lane];
    for (Index j = frame_.last; j >= frame_.first; --j) {
      const T across = rows_.border.across(j)[lane], v = rows_.border.v(j)[lane];
      if (j <= n_[lane] && !falls_short(lane, frame_.row, j, score, best)) {
        exits.from_last_row(j, score, across - v, best);
      }
      score -= across;
    }
    return best;
  }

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
  const std::span<Task* const> tasks_;
  Cell exits_[kWidth];  // with priced end gaps, each lane's best so far
  Words<kWidth> m_{}, n_{}, edge_{}, best_{}, best_row_{};
};

}  // namespace kband::KBAND_LEVEL
