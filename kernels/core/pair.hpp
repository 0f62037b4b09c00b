// A pair of sequences, its path and score, and the memory that a thread may spend on it.
#pragma once

#include <algorithm>
#include <atomic>
#include <stdexcept>
#include <vector>

#include "core/scheme.hpp"

namespace kband {

// Encoded sequences have this many readable bytes before and after them, for wide loads.
constexpr Index kMargin = 128;

struct Pair {
  const Code* query;
  const Code* target;
  Index m, n;               // their lengths
  bool comparable = false;  // see Scheme::comparable
  bool perfect = false;     // all the query's letters are in Scheme::perfect

  // Whether equal letters, and only they, match and have the best score.
  bool plain() const { return comparable && perfect; }
  Index shorter() const { return std::min(m, n); }
};

// The CIGAR tells the matches on a diagonal from the mismatches.
enum class Operation : std::uint8_t { kDiagonal, kInsertion, kDeletion };

// Where a path ends, and its score. In local mode a sweep knows only the row of the best cell.
struct Cell {
  static constexpr Index kSomeColumn = -1;

  Score score = kNever;
  Index i = 0, j = 0;

  // With priced end gaps the path goes on, by this move and then an end gap: see `EndGapExits`.
  Operation exit = Operation::kDiagonal;
  bool in_gap = false;  // the move extends a gap that has reached the cell

  // If cells are offered by row, then column, this keeps the end that the tie rule asks for.
  void offer(Score other, Index row, Index column) {
    if (other > score) *this = {other, row, column};
  }
};

enum class Method : std::uint8_t {
  kAuto,
  kKBand,
  kHirschberg,
  kFourRussians,
  kDiagonalTransition,
  kGeneralGaps,
  kLz78,
  kBlock
};

struct Run {
  Operation operation;
  std::int32_t length;
};

// A path, collected from its end to its start.
struct Path {
  std::vector<Run> runs;
  Index query_start = 0, query_end = 0, target_start = 0, target_end = 0;

  void prepend(Operation operation, Index length) {
    if (!runs.empty() && runs.back().operation == operation) {
      runs.back().length += static_cast<std::int32_t>(length);
    } else if (length) {
      runs.push_back({operation, static_cast<std::int32_t>(length)});
    }
  }
};

// A pair and the state of its alignment: its method, its next band, and its best score so far.
struct Task {
  Pair pair;
  Index row;    // its place in the batch
  Score floor;  // a pair that scores less is dropped, as early as that is proven

  Method method = Method::kAuto;
  Index k = 0;           // the half-width of the next pass
  Score score = kNever;  // of the best path so far
  bool done = false;

  // Paths that score less than this are of no interest.
  Score least() const { return std::max(score, floor); }
  bool kept() const { return score >= floor; }
};

struct Interrupted : std::runtime_error {
  Interrupted() : std::runtime_error("the alignment was stopped") {}
};

// The inner loops. Each counts its cells, so that tests and profiles can tell which ran.
enum class Kernel : std::uint8_t {
  kScalar,
  kStrips8,
  kStrips16,
  kStrips32,
  kFencedRows,
  kBitVectors,
  kDiagonalTransition,
  kFourRussians,
  kLanes8,
  kLanes16,
  kBitLanes,
  kLcsLanes,
  kNarrowLanes,
  kStreams,
  kTextbook
};
constexpr std::array kKernelNames = {"scalar",
                                     "strips-8",
                                     "strips-16",
                                     "strips-32",
                                     "fenced-rows",
                                     "bit-vectors",
                                     "diagonal-transition",
                                     "four-russians",
                                     "lanes-8",
                                     "lanes-16",
                                     "bit-lanes",
                                     "lcs-lanes",
                                     "narrow-lanes",
                                     "streams",
                                     "textbook"};
using CellCounts = std::array<Index, kKernelNames.size()>;

// What one thread may use, and what it has used.
struct Budget {
  Index bytes;  // for kept borders; a tile takes a quarter as much
  const std::atomic<bool>& stop;
  CellCounts cells{};

  void spend(Kernel kernel, Index filled) {
    cells[static_cast<int>(kernel)] += filled;
    if (stop.load(std::memory_order_relaxed)) throw Interrupted();
  }
};

}  // namespace kband
