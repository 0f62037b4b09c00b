// From paths to CIGAR strings.
#pragma once

#include "core/pair.hpp"

namespace kband {

class CigarWriter {
 public:
  using Counts = std::array<Index, 4>;  // letters of =, X, I and D

  // Writes a path's CIGAR after those before it.
  Counts append(const Scheme& scheme, const Pair& pair, const Path& path);

  const char* text() const { return text_.data(); }
  Index size() const { return size_; }

 private:
  // Where to go on from `out`, with room for the runs of one comparison.
  char* with_room(char* out);

  std::vector<char> text_;
  Index size_ = 0;
};

}  // namespace kband
