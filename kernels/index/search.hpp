// From queries to their candidates: the targets that no filter has ruled out.
//
// The words or the blocks name the targets that may pass, and the edit distance sifts those.
#pragma once

#include "index/bounds.hpp"
#include "index/sequences.hpp"

namespace kband::index {

// How an index is made, and read.
struct Design {
  Alphabet alphabet;
  Bounds bounds;
  Score floor;  // the least score that the job asks for
  int word;     // the letters in a word; or 0, for the block filter
  Index kept;   // the blocks in a key of that filter
  bool both_strands;
};

BuiltArrays build_index(const Sequences& targets, const Design& design);

// A pair's rank among its query's: by the most that it can score, then by target.
struct Rank {
  Score ceiling;
  std::int64_t target;

  bool before(const Rank& other) const {
    return ceiling != other.ceiling ? ceiling > other.ceiling : target < other.target;
  }
};

struct Request {
  Sequences queries;
  std::span<const std::int64_t> low, high;  // the range of each one's targets
  std::span<const Score> floors;
  // With a count, each query gets only so many of the candidates that rank after its own `after`.
  Index count;
  std::span<const Rank> after;
  Index room;  // about how many candidates may be held
  bool wide;   // whether AVX2 may be used
};

// For as many of the first queries as there was room and time for, and at least one.
struct Candidates {
  std::vector<std::int64_t> counts, targets;  // each query's targets are in ascending order
  std::vector<Score> ceilings;                // of those targets, for a request with a count
  std::vector<Rank> reached;                  // the next `after`; its ceiling is kNever at the end
  // The work done: words looked up in a tile, keys looked up, their hits, and distances measured.
  Index words = 0, probes = 0, hits = 0, measured = 0;
};

Candidates search(const Arrays& arrays, const Design& design, const Request& request);

}  // namespace kband::index
