// A pass of KBand, or over the whole table, for many short pairs at once: one pair a lane.
//
// It is `methods/pass.cpp` with one window of columns for all lanes, which covers at least what
// each of them needs. Cells are 8 or 16 bits wide. The scores at the window's ends take 32: a
// letter changes them by less than 2^7, and a pair has at most 2 * kLongestInLane = 2^16 letters.
#pragma once

#include "inter/ends.hpp"
#include "inter/lcs.hpp"
#include "inter/table.hpp"
#include "inter/trace.hpp"

namespace kband::KBAND_LEVEL {

template <class Cells>
class LanePasses : public Lanes {
  using T = typename Cells::T;
  using Rows = LaneRows<Cells>;
  using Border = LaneBorder<Cells>;
  using Trace = LaneTrace<Cells>;
  using Table = LaneTable<Cells>;
  static constexpr int kWidth = kLanes<T>;

 public:
  LanePasses(const Scheme& scheme, Budget& budget)
      : scheme_(scheme),
        budget_(budget),
        rows_(scheme),
        trace_(scheme, budget, rows_),
        table_(scheme),
        lcs_(scheme) {}

  std::vector<Task*> pass(std::vector<Task*>& tasks, bool trace, const Finish& finish) override {
    std::vector<Task*> suited;
    Outcome outcome{finish, trace};
    for (Task* task : tasks) (suits(*task) ? suited : outcome.others).push_back(task);
    const Grouping grouping{
        kWidth, Cells::kLocal ? kLanes<std::int16_t> : kWidth,
        [&](const Extent& extent) { return fits(extent, trace); },
        [&](std::span<Task* const> group, Sharing sharing, const Extent& extent) {
          rows_.start(group, sharing, extent.n);
          const Keeps keeps = trace ? start_trace(group, extent) : Keeps::kNothing;
          sweep(group, extent, keeps);
          conclude(group, extent, keeps, outcome);
        }};
    for (; !suited.empty(); suited = std::exchange(outcome.untraced, {})) {
      for (Task* task : run_groups(std::move(suited), grouping)) outcome.others.push_back(task);
    }
    tasks = std::move(outcome.others);
    return std::move(outcome.passed);
  }

 private:
  // What a pass stores for the traceback.
  enum class Keeps { kNothing, kBorders, kTable };

  struct Outcome {
    const Finish& finish;
    bool trace;
    std::vector<Task*> passed{}, others{};
    std::vector<Task*> untraced{};  // proven by a pass that kept nothing
  };

  bool suits(const Task& task) const {
    const Pair& pair = task.pair;
    if (task.method == Method::kFourRussians || pair.shorter() <= rows_.letters.left_out)
      return false;
    if (std::max(pair.m, pair.n) > kLongestInLane) return false;
    if (!pair.comparable && !rows_.letters.gains.are_bytes) return false;
    if constexpr (Cells::kLocal) {
      // Bytes are tried for unrelated pairs, which seldom outgrow them. Other pairs get lanes that
      // hold the highest score that their lengths allow.
      const bool unrelated = task.method != Method::kKBand && sizeof(T) == 1;
      const Score likely = unrelated ? task.least() : scheme_.best * pair.shorter();
      return scheme_.mismatch <= 0 && likely <= Cells::highest(scheme_);
    }
    return true;
  }

  bool fits(const Extent& extent, bool trace) const {
    const Index bytes = 4 * (extent.m + extent.n) * kBytes +
                        trace * Trace::bytes_for(extent.m, extent.width() + 2 * Rows::kBlock);
    return bytes <= budget_.bytes;
  }

  // A trace costs nearly as much for one lane as for all. So while trial bands prove few pairs,
  // they keep nothing, and those few are traced together afterwards.
  Keeps start_trace(std::span<Task* const> group, const Extent& extent) {
    const auto is_last = [&](const Task* task) {
      return proves(scheme_, task->pair, task->k, task->least());
    };
    on_trial_ = std::ranges::none_of(group, is_last);
    if (on_trial_ && !trials_prove_) return Keeps::kNothing;
    const Index columns = extent.width() + Rows::kTogether;
    if (!Cells::kLocal && !rows_.takes_bits() && extent.m * columns <= Table::kMostCells &&
        2 * Table::bytes_for(extent.m, columns) <= budget_.bytes) {
      table_.start(extent.m, columns);
      return Keeps::kTable;
    }
    trace_.start(extent.m, extent.width() + 2 * Rows::kBlock);
    return Keeps::kBorders;
  }

  void sweep(std::span<Task* const> group, const Extent& extent, Keeps keeps) {
    typename Border::Goals goals(scheme_, scheme_.discount(scheme_.ends.query_end),
                                 scheme_.discount(scheme_.ends.target_end));
    std::vector<std::pair<Index, int>> last_rows(group.size());
    const int count = static_cast<int>(group.size());
    bool prunes = !Cells::kLocal;
    for (int l = 0; l < count; ++l) {
      const Task& task = *group[l];
      const Goal goal = Goal::end_of(scheme_, task.pair, task.least());
      goals.set(l, goal);
      prunes &= task.least() != kNever;
      last_rows[l] = {Cells::kLocal ? extent.m : goal.i, l};
    }
    std::sort(last_rows.begin(), last_rows.end());

    Border& border = rows_.border;
    const auto& frame = border.frame;
    Band band = extent.band;
    const Index columns = extent.n - rows_.letters.left_out;
    const bool by_lcs = find_lcs(group, extent, keeps);
    const auto any_left = [&] {
      if (by_lcs) return frame.row % LaneLcs::kRows || prune_by_lcs(goals, extent.band, band);
      return !prunes || frame.row % (Rows::kBlock / 2) || prune(group, goals, band);
    };
    border.start(columns, std::min(columns, band.high));
    LaneEnds<Cells> ends(scheme_, rows_, group);
    ends.before();  // row 0, which may be pruned at once
    for (int ended = 0; ended < count;) {
      border.start_at(std::min(frame.last, frame.row + band.low));
      if (!any_left()) {
        for (; ended < count; ++ended)
          ends_[last_rows[ended].second] = ends.of(last_rows[ended].second);
        break;
      }
      if (keeps == Keeps::kBorders && frame.row % Rows::kBlock == 0) trace_.keep();
      const int rows = rows_.next_rows(last_rows[ended].first - frame.row);
      border.extend_to(std::min(columns, frame.row + rows + band.high));
      ends.before();
      rows_.advance(rows, ends.ragged,
                    keeps == Keeps::kTable ? table_.add_rows(border, rows) : nullptr);
      ends.after(rows);
      budget_.spend(rows_.kernel_for(rows), rows * (frame.last - frame.first) * count);
      for (; ended < count && last_rows[ended].first == frame.row; ++ended) {
        ends_[last_rows[ended].second] = ends.of(last_rows[ended].second);
      }
    }
  }

  // The closer bound is for relatives whose trial has reached the floor. It lets the band widen
  // again, which a stored table does not allow.
  bool find_lcs(std::span<Task* const> group, const Extent& extent, Keeps keeps) {
    if constexpr (!Cells::kLocal) {
      const auto tried = [](const Task* task) {
        return task->method == Method::kKBand && task->score != kNever && task->kept();
      };
      if (keeps == Keeps::kTable || rows_.letters.sharing != Sharing::kNone ||
          !LaneLcs::pays(scheme_, extent, budget_) || !std::ranges::all_of(group, tried)) {
        return false;
      }
      const Index cells = lcs_.find(rows_.letters.queries, rows_.letters.targets, extent);
      budget_.spend(Kernel::kLcsLanes, cells * std::ssize(group));
    }
    return !Cells::kLocal;
  }

  // Like `prune`, with the closer bound. `band` stays inside `whole`.
  bool prune_by_lcs(const typename Border::Goals& plain, const Band& whole, Band& band) {
    if constexpr (!Cells::kLocal) {
      Border& border = rows_.border;
      auto& frame = border.frame;
      const LaneLcs::Goals goals{lcs_, plain};
      band.high = std::min(whole.high, goals.last_diagonal(frame.row, frame.last_score, band.high));
      if (frame.row + band.high < frame.first) return false;
      border.end_at(frame.row + band.high);
      border.prune_left(frame, border.across(frame.first), goals, LaneLcs::kStride);
    }
    return true;
  }

  // False if every lane is dead.
  bool prune(std::span<Task* const> group, const typename Border::Goals& goals, Band& band) {
    Border& border = rows_.border;
    auto& frame = border.frame;
    if (frame.row == 0 && scheme_.dip()) return true;  // see Border::prune
    border.prune_right(goals);
    band.high = std::min(band.high, frame.last - frame.row);
    for (std::size_t l = 0; scheme_.own_first_column() && frame.first == 0 && l < group.size();
         ++l) {
      const Goal goal = Goal::end_of(scheme_, group[l]->pair, group[l]->least());
      if (frame.row <= goal.i && goal.awaits_start(scheme_, frame.row)) return true;
    }
    if (!goals.live(frame.row, frame.last, frame.last_score, Border::kStride)) return false;
    border.prune_left(frame, border.across(frame.first), goals);
    return true;
  }

  void conclude(std::span<Task* const> group, const Extent& extent, Keeps keeps, Outcome& outcome) {
    walkers_.clear();
    Index proven = 0;
    for (int l = 0; l < std::ssize(group); ++l) {
      Task& task = *group[l];
      if constexpr (Cells::kLocal) {
        if (ends_[l].score > Cells::highest(scheme_)) {
          task.score = std::max(task.score, Cells::highest(scheme_) + 1);
          outcome.others.push_back(&task);
          continue;
        }
      }
      const bool kept = settle(scheme_, task, ends_[l].score) && task.kept();
      proven += kept;
      if (kept && outcome.trace && keeps == Keeps::kNothing) {
        task.done = false, task.k = least_k(scheme_, task.pair, task.score);
        outcome.untraced.push_back(&task);
        continue;
      }
      outcome.passed.push_back(&task);
      if (kept && outcome.trace) {
        walkers_.push_back({l, &task.pair, walker_from(scheme_, task.pair, ends_[l], paths_[l])});
      } else if (kept) {
        outcome.finish(task, nullptr);
      }
    }
    if (on_trial_) trials_prove_ = 3 * proven >= std::ssize(group);
    if (keeps == Keeps::kBorders) trace_.walk_back(walkers_, extent.band.high);
    if (keeps == Keeps::kTable) table_.walk_back(walkers_);
    for (const auto& each : walkers_) outcome.finish(*group[each.lane], &paths_[each.lane]);
  }

  const Scheme& scheme_;
  Budget& budget_;
  Rows rows_;
  Trace trace_;
  Table table_;
  LaneLcs lcs_;
  bool on_trial_ = false, trials_prove_ = true;
  Cell ends_[kWidth];
  Path paths_[kWidth];
  std::vector<LaneWalker> walkers_;
};

}  // namespace kband::KBAND_LEVEL
