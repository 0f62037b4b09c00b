// Local scores of one sequence against many, over the whole table (Rognes 2011).
//
// The one gives the columns. The many stream down the rows, and a lane starts on the next as soon
// as its last has ended, so that lengths need not be alike. The recurrence and its range are those
// of `Absolutes` in `simd/cells.hpp`; a score is the same whichever side gives the rows.
#pragma once

#include "inter/letters.hpp"

namespace kband::KBAND_LEVEL {

class LaneStreams : public Lanes {
  using T = std::int8_t;
  using Cells = Absolutes<T>;
  static constexpr int kRows = 4;    // held in registers
  static constexpr int kBlock = 16;  // rows between two chances for a lane to start afresh

 public:
  static bool fits(const Scheme& scheme) { return Cells::fits(scheme) && scheme.mismatch <= 0; }

  LaneStreams(const Scheme& scheme, Budget& budget)
      : scheme_(scheme), budget_(budget), gains_(scheme) {}

  std::vector<Task*> pass(std::vector<Task*>& tasks, bool trace, const Finish& finish) override {
    if (trace) return {};
    std::vector<Task*> suited, others, passed;
    for (Task* task : tasks) (suits(*task) ? suited : others).push_back(task);
    tasks =
        run_streams(std::move(suited), kBytes, [&](std::span<Task* const> group, Sharing sharing) {
          stream(group, sharing, [&](Task& task, Score score) {
            if (score > Cells::highest(scheme_)) {
              task.score = Cells::highest(scheme_) + 1;
              return others.push_back(&task);
            }
            settle(scheme_, task, score);
            passed.push_back(&task);
            finish(task, nullptr);
          });
        });
    tasks.insert(tasks.end(), others.begin(), others.end());
    return passed;
  }

 private:
  bool suits(const Task& task) const {
    const Index longer = std::max(task.pair.m, task.pair.n);
    return task.method == Method::kHirschberg && task.least() <= Cells::highest(scheme_) &&
           task.pair.shorter() && longer <= kLongestInLane && 2 * longer * kBytes <= budget_.bytes;
  }

  // Calls found(task, score) for each of the tasks, which come with the longest first.
  void stream(std::span<Task* const> tasks, Sharing sharing, auto found) {
    const std::span<const Code> shared = side_of(tasks[0]->pair, sharing);
    const auto& gains = sharing == Sharing::kQuery ? gains_.of_query : gains_.of_target;
    Letters letters = 0;
    for (const Code letter : shared) letters |= 1u << letter;
    const T zero = static_cast<T>(Cells::zero(scheme_));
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
          if (held[l]) found(*held[l], best[l] - zero);
          held[l] = next == tasks.end() ? nullptr : *next++;
          if (held[l]) rest[l] = side_of(held[l]->pair, opposite(sharing));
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
        store(best, top ? sweep<false>(shared, Bytes{}, load(best))
                        : sweep<true>(shared, load(ceiling), load(best)));
      }
      budget_.spend(Kernel::kStreams, busy * std::ssize(shared));
    }
  }

  // With kFresh, the border is first lowered to the ceiling, which clears the lanes that start.
  template <bool kFresh>
  __attribute__((noinline)) Bytes sweep(std::span<const Code> shared, Bytes ceiling, Bytes best) {
    const Cells cells(scheme_);
    Cells::Row rows[kRows];
    for (Cells::Row& row : rows) row = cells.start(cells.floor, cells.floor);
    T* column = border_.data();
#pragma GCC unroll 2
    for (const Code letter : shared) {
      Cells::Flow flow{load(column), load(column + kBytes)};
      if constexpr (kFresh) flow = {min(flow.across, ceiling), min(flow.v, ceiling)};
#pragma GCC unroll 4
      for (int r = 0; r < kRows; ++r) {
        cells.step<true>(rows[r], flow, profile_[letter][r]);
        best = max(best, rows[r].h);
      }
      store(column, flow.across), store(column + kBytes, flow.v);
      column += 2 * kBytes;
    }
    return best;
  }

  const Scheme& scheme_;
  Budget& budget_;
  const Gains<Cells> gains_;
  Buffer<T> border_;
  alignas(kBytes) Bytes profile_[kCodes][kRows];  // each row's gains against each shared letter
};

}  // namespace kband::KBAND_LEVEL
