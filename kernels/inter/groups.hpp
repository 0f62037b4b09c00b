// Sorts tasks into groups, one task a lane. A group sweeps the union of its tasks' bands, so their
// lengths and bands should be similar.
#pragma once

#include <functional>
#include <span>

#include "core/bounds.hpp"

namespace kband {

// How a group's substitution scores are found. A matrix is looked up by byte shuffles, for which
// all lanes must have the same letter on one side.
enum class Sharing { kNone, kQuery, kTarget };

inline Sharing opposite(Sharing sharing) {
  return sharing == Sharing::kQuery ? Sharing::kTarget : Sharing::kQuery;
}

inline std::span<const Code> side_of(const Pair& pair, Sharing sharing) {
  if (sharing == Sharing::kNone) return {};
  return sharing == Sharing::kQuery ? std::span(pair.query, pair.m)
                                    : std::span(pair.target, pair.n);
}

constexpr Index kLongestInLane = 1 << 15;

// What the bands of some tasks cover together.
struct Extent {
  Index m = 0, n = 0;
  Band band{0, 0};

  Extent() = default;
  explicit Extent(const Task& task)
      : m(task.pair.m),
        n(task.pair.n),
        band(Band::around(task.pair, std::min(task.k, task.pair.shorter()))) {}

  void include(const Extent& other) {
    m = std::max(m, other.m), n = std::max(n, other.n);
    band = {std::min(band.low, other.band.low), std::max(band.high, other.band.high)};
  }
  Index width() const { return std::min(n, band.high - band.low) + 1; }
};

struct Grouping {
  Index lanes;
  Index strip_lanes;                        // of the sweep that takes a pair alone
  std::function<bool(const Extent&)> fits;  // the lanes' memory
  std::function<void(std::span<Task* const>, Sharing, const Extent&)> run;
};

// Runs each group that is faster in lanes than pair by pair. Returns the tasks that are left.
std::vector<Task*> run_groups(std::vector<Task*> tasks, const Grouping& grouping);

// The same for streams: any number of tasks with one side in common, the longest first.
using Stream = std::function<void(std::span<Task* const>, Sharing)>;
std::vector<Task*> run_streams(std::vector<Task*> tasks, Index lanes, const Stream& run);

}  // namespace kband
