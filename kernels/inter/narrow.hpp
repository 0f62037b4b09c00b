// A narrow band for many short, near-identical pairs at once, one pair a lane. Global mode only.
//
// Cells are indexed by row i and place x in the band, and each lane's band is centred on its own
// diagonals. A cell holds L = G * i - H on the tilted table: what its path has lost against a
// match in every row. With G and q as in Scheme,
//
//   V[i][x] = min(L[i-1][x+1] + q, V[i-1][x+1]) + G
//   E[i][x] = min(L[i][x-1] + q, E[i][x-1])
//   L[i][x] = min(L[i-1][x] + (0 or match - mismatch), V[i][x], E[i][x])
//
// Sums stop at 255, which also stands for "outside the table". L never falls along a path, so every
// lower value is exact. The whole band is kept, and the walk back needs no second sweep.
#pragma once

#include "inter/letters.hpp"
#include "inter/walks.hpp"

namespace kband::KBAND_LEVEL {

class NarrowLanes : public Lanes {
  using T = std::int8_t;
  static constexpr Score kLost = 255, kZero = -128;  // a lane holds L + kZero
  static constexpr Index kLongest = 416;             // beyond this, diagonal transition is faster
  static constexpr Index kLengthClass = 32;     // a lane reads so far past its end, within kMargin
  static constexpr Index kFewest = kBytes / 3;  // pairs that are worth a vector

 public:
  static bool fits(const Scheme& scheme) {
    return !scheme.ends.any() && !scheme.end_gaps && !scheme.two_piece() &&
           scheme.best_gain() + scheme.opening() <= 32 && scheme.match - scheme.mismatch <= 127;
  }

  NarrowLanes(const Scheme& scheme, Budget& budget)
      : scheme_(scheme), budget_(budget), walks_(scheme) {}

  std::vector<Task*> pass(std::vector<Task*>& tasks, bool trace, const Finish& finish) override {
    std::vector<Task*> groups[kLongest / kLengthClass], others, passed;
    for (Task* task : tasks) {
      if (!suits(*task)) {
        others.push_back(task);
        continue;
      }
      auto& group = groups[task->pair.m / kLengthClass];
      group.push_back(task);
      if (std::ssize(group) == kBytes) run(group, trace, finish, passed), group.clear();
    }
    for (const auto& group : groups) {
      if (std::ssize(group) >= kFewest) {
        run(group, trace, finish, passed);
      } else {
        others.insert(others.end(), group.begin(), group.end());
      }
    }
    tasks = std::move(others);
    return passed;
  }

 private:
  struct View {
    const T *cells, *lows;
    Index width;
    int gain;

    const T* cell(Index lane, Index i, Index j) const {
      return cells + (i * (width - 1) + j - lows[lane]) * kBytes + lane;
    }
    bool holds(Index lane, Index i, Index j) const { return j - i - lows[lane] < width; }
    int above(const T* cell, Index i, int h) const {
      return static_cast<int>(gain * i - (*cell - kZero) - h);
    }
  };

  // The diagonals that prove a pair with about 3% of edits.
  static Index width_for(Index length) { return length / 16 + 3; }

  bool suits(const Task& task) const {
    const Pair& pair = task.pair;
    if (!pair.plain() || pair.m >= kLongest || 2 * std::abs(pair.n - pair.m) >= width_for(pair.m)) {
      return false;
    }
    // Diagonal transition is at its best if all the differences are in one place.
    const Index same = same_after(pair.query, pair.target, pair.shorter()) +
                       same_before(pair.query + pair.m, pair.target + pair.n, pair.shorter());
    return same + 1 < pair.shorter() && (pair.m + 1) * width_for(pair.m) * kBytes <= budget_.bytes;
  }

  void run(std::span<Task* const> group, bool trace, const Finish& finish,
           std::vector<Task*>& passed) {
    Index rows = 0, width = 1;
    for (const Task* task : group) {
      const Pair& pair = task->pair;
      Index wanted = width_for(pair.m);
      if (task->floor != kNever) {
        wanted = std::min(wanted,
                          2 * least_k(scheme_, pair, task->floor) + std::abs(pair.n - pair.m) + 1);
      }
      rows = std::max(rows, pair.m), width = std::max(width, wanted);
    }
    const Code *queries[kBytes], *targets[kBytes];
    Index lengths[kBytes];
    alignas(kBytes) T lows[kBytes];
    for (std::size_t l = 0; l < kBytes; ++l) {
      Task& task = *group[l < group.size() ? l : 0];
      task.k = (width - 1 - std::abs(task.pair.n - task.pair.m)) / 2;
      lows[l] = static_cast<T>(Band::around(task.pair, task.k).low);
      queries[l] = task.pair.query, targets[l] = task.pair.target + lows[l];
      lengths[l] = (rows + width + 15) / 16 * 16;
    }
    queries_.fill(queries, lengths), targets_.fill(targets, lengths);
    sweep(rows, width, load(lows));
    budget_.spend(Kernel::kNarrowLanes, rows * width * std::ssize(group));

    const View view{cells_.data(), lows, width, static_cast<int>(scheme_.best_gain())};
    walkers_.clear();
    for (int l = 0; l < std::ssize(group); ++l) {
      Task& task = *group[l];
      const Pair& pair = task.pair;
      passed.push_back(&task);
      const T* const end = view.cell(l, pair.m, pair.n);
      if (*end - kZero == kLost) continue;
      const Score score = view.above(end, pair.m, 0) - scheme_.extend * (pair.m + pair.n);
      task.method = Method::kKBand;
      if (!settle(scheme_, task, score) || !task.kept()) continue;
      if (trace) {
        walkers_.push_back({l, &pair, Walker({score, pair.m, pair.n}, paths_[l])});
      } else {
        finish(task, nullptr);
      }
    }
    walks_.run(view, walkers_);
    for (const auto& each : walkers_) finish(*group[each.lane], &paths_[each.lane]);
  }

  // Cells left of column 0 stay lost, and those past a lane's end are never read, so it does not
  // matter which letters they see.
  __attribute__((noinline)) void sweep(Index rows, Index width, Bytes lows) {
    const Bytes lost = splat<T>(kLost + kZero), opening = splat<T>(scheme_.opening());
    const Bytes gain = splat<T>(scheme_.best_gain());
    const Bytes penalty = splat<T>(scheme_.match - scheme_.mismatch);
    const Index row_size = width * kBytes;
    T* above = cells_.fit((rows + 1) * row_size);
    T* const insertions = insertions_.fit(row_size + kBytes) + kBytes;  // V below, from x = -1 on
    store(insertions + row_size - kBytes, lost);
    for (Index x = 0; x < width; ++x) {
      const Bytes column = lows + splat<T>(x);
      const Bytes loss = column < 0 ? lost : splat<T>(kZero) + (Bytes(column > 0) & opening);
      store(above + x * kBytes, loss);
      store(insertions + (x - 1) * kBytes, add_saturating(add_saturating(loss, opening), gain));
    }
    for (Index i = 0; i < rows; ++i, above += row_size) {
      const Bytes query = load(queries_.at(i));
      const T* const target = targets_.at(i);
      Bytes e = lost;
#pragma GCC unroll 2
      for (Index x = 0; x < row_size; x += kBytes) {
        const Bytes v = load(insertions + x), same = load(target + x) == query;
        const Bytes loss = min(min(add_saturating(load(above + x), ~same & penalty), v), e);  // L
        const Bytes opened = add_saturating(loss, opening);                    // L + q
        e = min(e, opened);                                                    // E on the right
        store(insertions + x - kBytes, add_saturating(min(v, opened), gain));  // V below
        store(above + row_size + x, loss);
      }
    }
  }

  const Scheme& scheme_;
  Budget& budget_;
  SideBySide<T> queries_, targets_;
  Buffer<T> cells_, insertions_;
  LaneWalks walks_;
  std::vector<LaneWalker> walkers_;
  Path paths_[kBytes];
};

}  // namespace kband::KBAND_LEVEL
