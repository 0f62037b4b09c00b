#include "core/border.hpp"

#include <numeric>
#include <utility>

namespace kband {

Border Border::origin(const Scheme& scheme, Index last) {
  Border border;
  border.end_at(scheme, last);
  return border;
}

void Border::end_at(const Scheme& scheme, Index column) {
  assert(column >= first);
  if (column < last) last_score -= std::accumulate(step(column + 1), step(last + 1), Score{0});
  steps_.resize(column + 1 - base_, 0);
  lags_.resize(column + 1 - base_, static_cast<std::int32_t>(scheme.opening()));
  if (scheme.two_piece())
    short_lags_.resize(lags_.size(), static_cast<std::int32_t>(scheme.toll(1)));
  // Past its toll a gap is level on the tilted table, and so its steps stay 0.
  const Score start = last_score;
  const bool on_edge = row == 0 && scheme.own_first_row();
  for (Index j = last + 1; j <= column; ++j) {
    Score score = on_edge ? scheme.edge(j) : start - scheme.toll(j - last);
    if (scheme.ends.local) score = std::max(score, scheme.extend * (row + j));
    *step(j) = static_cast<std::int32_t>(score - std::exchange(last_score, score));
    if (!on_edge && !scheme.ends.local && score == start - scheme.opening()) break;
  }
  last = column;
}

void Border::start_at(Index column) {
  assert(first <= column && column <= last);
  first_score = std::accumulate(step(first + 1), step(column + 1), first_score);
  first = column;
  if (first - base_ > columns()) {
    for (auto* values : {&steps_, &lags_, &short_lags_}) {
      if (!values->empty()) values->erase(values->begin(), values->begin() + (first - base_));
    }
    base_ = first;
  }
}

bool Border::prune(const Scheme& scheme, const Goal& goal, Band& band) {
  // How many cells from this one on, either way, are surely dead. From one column to the next, H
  // plus `most_from` rises by at most G + q (see Scheme::difference_range).
  const double columns_a_point = 1.0 / (scheme.best_gain() + scheme.opening() + scheme.dip() + 1);
  const auto dead = [&](Index j, Score tilted) -> Index {
    const Score most = tilted - scheme.extend * (row + j) + goal.most_from(scheme, row, j);
    return most < goal.score ? std::max<Index>(1, (goal.score - most) * columns_a_point) : 0;
  };
  const Index limit = std::min(goal.j, row + band.high);
  if (std::min(limit, last) < std::max(first, row + band.low)) return false;
  if (limit < last) end_at(scheme, limit);
  if (row + band.low > first) start_at(row + band.low);
  // The argument at Goal needs a deletion along the row, at the inner price or less.
  if (row == 0 && scheme.dip()) return true;

  for (Index count; last > first && (count = dead(last, last_score));) {
    end_at(scheme, std::max(first, last - count));
  }
  const bool starts_later = first == 0 && goal.awaits_start(scheme, row);
  if (!starts_later && dead(last, last_score)) return false;
  band.high = std::min(band.high, last - row);
  for (Index count; !starts_later && (count = dead(first, first_score));) start_at(first + count);
  return true;
}

bool Border::is_consistent(const Scheme& scheme) const {
  Score score = first_score;
  for (Index j = first + 1; j <= last; score += *step(j++)) {
    if (std::abs(*step(j)) > scheme.difference_range()) return false;
    if (*lag(j) < 0 || *lag(j) > scheme.opening()) return false;
  }
  return score == last_score;
}

Border Border::compact() const {
  Border copy;
  copy.row = row, copy.first = copy.base_ = first, copy.last = last;
  copy.first_score = first_score, copy.last_score = last_score;
  copy.steps_.assign(step(first), step(last + 1));
  copy.lags_.assign(lag(first), lag(last + 1));
  if (!short_lags_.empty()) copy.short_lags_.assign(short_lag(first), short_lag(last + 1));
  return copy;
}

}  // namespace kband
