// Which hits are worth the distance filter.
#pragma once

#include "core/scheme.hpp"

namespace kband::index {

// How often measuring has ruled a hit out, by its lost words as a share of its limit. Where nearly
// all pass, it is cheaper to align the few that will not. That keeps pairs, and so loses none.
class Yields {
 public:
  void note(Index lost, Index limit, bool within) {
    Tally& tally = tallies_[place(lost, limit)];
    ++tally.measured, tally.failed += !within;
  }

  bool is_worth_measuring(Index lost, Index limit) {
    const Tally& tally = tallies_[place(lost, limit)];
    // A sample of the rest is measured all the same, in case later queries differ.
    if (++asked_ % 16 == 0) return true;
    return tally.measured < 256 || 8 * tally.failed > tally.measured;
  }

 private:
  struct Tally {
    Index measured, failed;
  };
  static constexpr std::uint32_t kSteps = 16;

  static std::uint32_t place(Index lost, Index limit) {
    return std::min(
        kSteps, kSteps * static_cast<std::uint32_t>(lost) / static_cast<std::uint32_t>(limit + 1));
  }

  std::array<Tally, kSteps + 1> tallies_{};
  unsigned asked_ = 0;
};

}  // namespace kband::index
