// A batch's results, a column to an array, filled in whatever order the pairs finish.
#pragma once

#include "engine/cigar.hpp"

namespace kband {

class Rows {
 public:
  // Start and end in query and target; letters of =, X, I and D; runs of I and D; letters of I and
  // D before the first = or X and after the last.
  static constexpr Index kFigures = 10;

  Rows(Index size, bool traced);

  // Notes a finished task, with its path if it has one.
  void record(const Scheme& scheme, const Task& task, Index k, bool exact, const Path* path);

  // Puts the CIGARs in the order of the pairs.
  void close();

  std::vector<Score> scores;  // kNever for a pair below its floor
  std::vector<std::int32_t> ks;
  std::vector<std::uint8_t> methods, exact;
  std::vector<std::int32_t> figures;  // kFigures arrays, end to end
  std::vector<std::int64_t> cigar_offsets;
  std::vector<char> cigars;
  CellCounts cells{};

 private:
  void write_path(const Scheme& scheme, const Task& task, const Path& path);

  std::vector<std::int64_t> cigar_starts_;
  CigarWriter writer_;
};

}  // namespace kband
