// The LZ78 parse of a sequence (Ziv and Lempel 1978): each phrase is an earlier one and a letter.
#pragma once

#include <vector>

#include "core/scheme.hpp"

namespace kband {

// A trie whose node 0 is the empty phrase, and node p the pth phrase. Only the last phrase may
// repeat an earlier one; it has a node of its own all the same.
class Phrases {
 public:
  // Gives up after `most` phrases.
  Phrases(const Code* letters, Index length, Index most);

  Index count() const { return std::ssize(ends_) - 1; }
  Index start(Index phrase) const { return phrase ? ends_[phrase - 1] : 0; }
  Index end(Index phrase) const { return ends_[phrase]; }
  Index length(Index phrase) const { return end(phrase) - start(phrase); }
  Index longest() const { return longest_; }

  // The phrase without its last letter.
  Index prefix(Index phrase) const { return prefixes_[phrase]; }

 private:
  std::vector<Index> ends_{0}, prefixes_{0};
  Index longest_ = 0;
};

}  // namespace kband
