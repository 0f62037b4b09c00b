#pragma once

#include <memory>

#include "core/sweep.hpp"

namespace kband {

// The outcome of every block of a scheme, computed once and shared by all threads.
struct BlockTable {
  static constexpr Index kMostEntries = Index{1} << 22;

  // The side of the largest block whose table is small enough: 3, 2, or 0 for none.
  static int side_for(const Scheme& scheme);

  explicit BlockTable(const Scheme& scheme);

  struct Entry {
    std::uint8_t bottom, right;
  };

  int side;
  int levels;  // a difference between neighbours is `unit` times one of 0 … levels - 1
  Score unit;
  int offsets;  // levels ^ side: how many vectors of differences a block's border can have
  std::vector<Score> gains;     // the tilted substitution scores that there are, in units
  Scheme::Square<int> kinds{};  // the place in `gains` of each pair of letters
  std::vector<Entry> entries;   // by the block's pattern of kinds, top offsets, left offsets
};

// `plain` does what the blocks cannot: the rows and columns left over, and the tiles of a path.
std::unique_ptr<Sweep> four_russians_sweep(const BlockTable& table, std::unique_ptr<Sweep> plain);

}  // namespace kband
