// Counts the columns of finished alignments by their two letters, for evolutionary distances.
#pragma once

#include "engine/encoded.hpp"

namespace kband {

// Alignments in the layout of Rows. The query is read forwards from its start, or on the minus
// strand backwards from its end.
struct Alignments {
  Side queries, targets;
  std::span<const std::int32_t> query_start, query_end, target_start;
  std::span<const bool> minus;
  std::span<const std::int64_t> cigar_offsets;
  std::span<const std::uint8_t> cigars;
};

// Writes `bin_count` counts for each alignment in turn: how many = and X columns are in each bin.
// `bins[minus][query byte][target byte]` is a column's bin; the bin `bin_count` is not counted.
void count_columns(const Alignments& alignments, std::span<const std::uint8_t> bins,
                   Index bin_count, std::int32_t* counts);

}  // namespace kband
