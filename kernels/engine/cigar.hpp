// From paths to CIGAR strings.
#pragma once

#include <memory>

#include "core/pair.hpp"

namespace kband {

class CigarWriter {
 public:
  using Counts = std::array<Index, 4>;  // letters of =, X, I and D

  // Writes a path's CIGAR after those before it.
  Counts append(const Scheme& scheme, const Pair& pair, const Path& path);

  const char* text() const { return text_.get(); }
  Index size() const { return size_; }

 private:
  char* grow(char* out);

  std::unique_ptr<char[]> text_;
  char* full_ = nullptr;  // from here on, the text must grow before more is written
  Index size_ = 0;
};

}  // namespace kband
