// Local alignments of one sequence against many, over the whole table (Rognes 2011).
//
// The one gives the columns. The many stream down the rows, and a lane starts on the next as soon
// as its last has ended, so that lengths need not be alike. The recurrence is that of
// `core/scheme.hpp`, and gives the same H whichever side has the rows.
//
// A byte holds 0 to 255, and sums stop at both ends. Stopping at 0 is the recurrence's own maximum
// with 0, and a gap below 0 leads to no H. A lane that reaches 255 is redone in wider cells.
#pragma once

#include "inter/letters.hpp"
#include "inter/stream_rows.hpp"

namespace kband::KBAND_LEVEL {

class LaneStreams : public Lanes {
  using T = std::int8_t;
  using Cells = Absolutes<T>;
  static constexpr int kRows = StreamRows::kTogether, kBlock = StreamRows::kBlock;
  static constexpr Score kZero = StreamRows::kZero, kFull = 255;

 public:
  static bool fits(const Scheme& scheme) { return Cells::fits(scheme) && scheme.mismatch <= 0; }

  LaneStreams(const Scheme& scheme, Budget& budget)
      : scheme_(scheme), budget_(budget), gains_(scheme), rows_(scheme) {}

  std::vector<Task*> pass(std::vector<Task*>& tasks, bool trace, const Finish& finish) override {
    std::vector<Task*> suited, others, passed;
    for (Task* task : tasks) (suits(*task) ? suited : others).push_back(task);
    const auto found = [&](Task& task, Score score, int lane) {
      task.score = std::max(task.score, score);
      if (score == kFull) return others.push_back(&task);
      const Path* path = trace && task.kept() ? rows_.path(lane) : nullptr;
      if (trace && task.kept() && !path) return others.push_back(&task);
      task.done = true;
      passed.push_back(&task);
      finish(task, path);
    };
    tasks =
        run_streams(std::move(suited), kBytes, [&](std::span<Task* const> group, Sharing sharing) {
          const Index columns = std::ssize(side_of(group[0]->pair, sharing));
          const Index held = StreamRows::rows_in(budget_.bytes, columns);
          if (trace && !held) return void(others.insert(others.end(), group.begin(), group.end()));
          if (trace) rows_.start(columns, held, sharing == Sharing::kQuery);
          stream(group, sharing, trace, found);
        });
    tasks.insert(tasks.end(), others.begin(), others.end());
    return passed;
  }

 private:
  bool suits(const Task& task) const {
    const Index longer = std::max(task.pair.m, task.pair.n);
    return task.method == Method::kHirschberg && task.least() < kFull && task.pair.shorter() &&
           longer <= kLongestInLane && 2 * longer * kBytes <= budget_.bytes;
  }

  // Calls found(task, score, lane) for each of the tasks, which come with the longest first.
  void stream(std::span<Task* const> tasks, Sharing sharing, bool trace, auto found) {
    const std::span<const Code> shared = side_of(tasks[0]->pair, sharing);
    const auto& gains = sharing == Sharing::kQuery ? gains_.of_query : gains_.of_target;
    Letters letters = 0;
    for (const Code letter : shared) letters |= 1u << letter;
    const T zero = kZero;
    std::fill_n(border_.fit(2 * kBytes * std::ssize(shared)), 2 * kBytes * shared.size(), zero);

    Task* held[kBytes] = {};
    std::span<const Code> rest[kBytes];
    std::fill_n(rest, kBytes, shared.first(0));
    alignas(kBytes) T best[kBytes] = {}, ceiling[kBytes], block[kBlock * kBytes];
    for (auto next = tasks.begin();;) {
      int busy = 0;
      for (unsigned l = 0; l < kBytes; ++l) {
        ceiling[l] = std::numeric_limits<T>::max();
        if (rest[l].empty()) {
          if (held[l]) found(*held[l], best[l] - zero, l);
          held[l] = next == tasks.end() ? nullptr : *next++;
          if (held[l]) rest[l] = side_of(held[l]->pair, opposite(sharing));
          if (trace) rows_.start_lane(l, held[l]);
          best[l] = ceiling[l] = zero;
        }
        const std::size_t count = std::min<std::size_t>(kBlock, rest[l].size());
        SideBySide<T>::place(block, l, rest[l].data(), count);
        rest[l] = rest[l].subspan(count), busy += count;
      }
      if (!busy) return;
      transpose(block);
      for (int top = 0; top < kBlock; top += kRows) {
        for (Letters some = letters; some; some &= some - 1) {
          const int letter = std::countr_zero(some);
          const ByteTable table(gains[letter]);
          for (int r = 0; r < kRows; ++r)
            profile_[letter][r] = table[load(block + (top + r) * kBytes)];
        }
        if (trace) {
          (this->*(top ? &LaneStreams::sweep<false, true> : &LaneStreams::sweep<true, true>))(
              shared, ceiling, rows_.column_best(), rows_.cells(top));
        } else {
          (this->*(top ? &LaneStreams::sweep<false, false> : &LaneStreams::sweep<true, false>))(
              shared, ceiling, best, nullptr);
        }
      }
      if (trace) store(best, rows_.add_block(load(best)));
      budget_.spend(Kernel::kStreams, busy * std::ssize(shared));
    }
  }

  // With kFirst, the first rows of a block, the border is lowered to the ceiling, which clears the
  // lanes that start. `best` is each lane's highest H, or with kTrace that of each column.
  template <bool kFirst, bool kTrace>
  __attribute__((noinline)) void sweep(std::span<const Code> shared, const T* ceiling, T* best,
                                       T* cells) {
    const Bytes zero = splat<T>(kZero), open = splat<T>(-scheme_.open),
                extend = splat<T>(-scheme_.extend);
    Bytes diagonal[kRows], e[kRows], highest = load(best);
    for (int r = 0; r < kRows; ++r) diagonal[r] = e[r] = zero;
    T* column = border_.data();
    for (const Code letter : shared) {
      Bytes h = load(column), v = load(column + kBytes);
      if constexpr (kFirst) h = min(h, load(ceiling)), v = min(v, load(ceiling));
#pragma GCC unroll 4
      for (int r = 0; r < kRows; ++r) {
        const Bytes substituted =
            add_saturating(diagonal[r], profile_[letter][r]);  // H diagonal + s
        diagonal[r] = h;
        h = max(max(substituted, e[r]), v);                // H
        const Bytes opened = add_saturating(h, open);      // H - open
        e[r] = max(add_saturating(e[r], extend), opened);  // E on the right
        v = max(add_saturating(v, extend), opened);        // V below
        highest = kTrace && r == 0 ? h : max(highest, h);
        if constexpr (kTrace) store(cells + r * kBytes, h);
      }
      store(column, h), store(column + kBytes, v);
      column += 2 * kBytes;
      if constexpr (kTrace) {
        store(best, kFirst ? highest : max(highest, load(best)));
        best += kBytes, cells += kRows * kBytes;
      }
    }
    if constexpr (!kTrace) store(best, highest);
  }

  const Scheme& scheme_;
  Budget& budget_;
  const Gains<Cells> gains_;
  StreamRows rows_;
  Buffer<T> border_;
  alignas(kBytes) Bytes profile_[kCodes][kRows];  // each row's gains against each shared letter
};

}  // namespace kband::KBAND_LEVEL
