// The block filter: the targets within a few edits of a query, found by look-ups alone.
//
// A target that may take e edits is cut into e + r blocks. It has one key for each way to leave out
// e blocks: a hash of the r that are kept. With r = 1 this is the partition of PassJoin (Li et al.
// 2011), and with a letter to a block it is a deletion neighbourhood (Mor and Fraenkel 1982).
//
// Proof. Take an alignment of at most e edits. Charge each edit to the block of its target letter,
// and an insertion to the block of the next target letter, or to the last block. Now give each edit
// a block of its own: the one that it is charged to or, if that is taken, a free one next to the
// run of taken blocks there. Take further blocks until they are e. Then the other r blocks have no
// edit, and each run of g taken blocks has at most g. So every run of kept blocks is in the query,
// moved by at most g letters against the run before it. The query looks up all such keys.
#pragma once

#include <unordered_map>

#include "index/bounds.hpp"
#include "index/sequences.hpp"

namespace kband::index {

// The targets of one length. Those with `edits` below 0 have no keys.
struct Group {
  Index length, edits, blocks;
  Index first, size;  // among the targets in the order of their groups
  Index first_cut;    // where the starts of its blocks are listed, and then its length
};

// The entries whose keys begin alike. Most keys that none of them has are told by `summary`.
struct Bucket {
  std::uint32_t first, summary;
};

// `kept` is r, for the targets that are long enough and would not get too many keys.
void build_blocks(const Sequences& targets, const Alphabet& alphabet, const Bounds& bounds,
                  Score floor, Index kept, BuiltArrays& out);

// The keys of all sequences of one length, as sums over stretches of their letters.
struct KeyPlan {
  struct Stretch {
    std::uint32_t start, stop;
    std::uint64_t factor, shifted;  // of the prefix hashes at `stop` and at `start`
  };
  struct Key {
    std::uint64_t salt;
    std::size_t stop;  // one past its last stretch
  };
  std::vector<Stretch> stretches;
  std::vector<Key> keys;

  void hash(const Digits& digits, std::vector<std::uint64_t>& prefixes,
            std::vector<std::uint64_t>& out) const;
};

// One thread's way into the keys.
class BlockProbe {
 public:
  BlockProbe(const Arrays& arrays, const Alphabet& alphabet, const Bounds& bounds, Score floor);

  // Adds the targets from `low` up to `high` that may pass with this query, each once.
  void find(const Digits& query, Target low, Target high, std::vector<Target>& out);

  Index probes = 0, hits = 0;

 private:
  struct Plan {
    KeyPlan keyed;
    std::vector<const Group*> possible, unkeyed;
  };
  const Plan& plan_for(Index m);

  const Alphabet& alphabet_;
  const Bounds& bounds_;
  const Score floor_;
  const std::span<const Group> groups_;
  const std::span<const Target> targets_;
  const std::span<const Index> cuts_;
  const std::span<const Bucket> buckets_;
  const std::span<const std::uint32_t> entries_;
  std::unordered_map<Index, Plan> plans_;
  std::size_t planned_ = 0;
  std::vector<std::uint64_t> prefixes_, keys_;
  std::vector<std::uint64_t> seen_;  // a bit for each target
};

}  // namespace kband::index
