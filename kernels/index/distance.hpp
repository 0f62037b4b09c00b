// The distance filter: whether the edit distance from a query to each of many targets is within a
// limit. No alignment has fewer edits than that distance, whatever its scoring.
//
// It is Myers's bit-vector algorithm (1999), one target a lane. Rows i follow the target, 16 to a
// lane's bits, and columns j the query. With D the distance of two prefixes,
//
//   D[i][j] = min(D[i-1][j-1] + (letters differ), D[i-1][j] + 1, D[i][j-1] + 1)
//
// A cell is live if D, and the difference of the lengths that remain, are within the limit. That
// sum never falls along a path or a diagonal (Ukkonen 1985), so only the columns that some lane's
// live cells can reach are swept. An ambiguous letter matches any other, which can only lower D.
// D is less than the sum of the lengths, which kLongestMeasured keeps within 16 bits.
#pragma once

#include "index/sequences.hpp"

namespace kband::index {

constexpr Index kLongestMeasured = 16'000;

// Stores each target's length, and its letters as bit planes of 16.
void build_planes(const Sequences& targets, const Alphabet& alphabet, BuiltArrays& out);

class Distances {
 public:
  struct Check {
    Target target;
    std::int32_t limit;
    std::uint32_t owner;  // for the caller
    bool within = false;
  };

  Distances(const Arrays& arrays, const Alphabet& alphabet, bool wide);

  Index length(Target target) const { return stored_[target].length; }
  void prefetch(Target target) const { __builtin_prefetch(&stored_[target]); }

  // With `inside`, the distance is to the nearest part of the target. No sequence may be empty, or
  // longer than kLongestMeasured.
  void check(std::span<const Digit> query, bool inside, std::span<Check> checks);

  struct Stored {
    Index first_plane, length;
  };

 private:
  const std::span<const Stored> stored_;
  const std::span<const std::uint16_t> planes_;
  const int bits_;
  const bool wide_;
  std::vector<std::uint16_t> border_;
};

}  // namespace kband::index
