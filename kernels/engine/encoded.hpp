// The sequences of a batch as codes, each encoded once.
#pragma once

#include <memory>
#include <span>

#include "core/pair.hpp"

namespace kband {

// An Arrow array of strings, and which of them each pair takes.
struct Side {
  std::span<const std::int64_t> offsets;
  std::span<const std::uint8_t> letters;
  std::span<const std::int64_t> index;
};

// The code of each byte.
using Coding = std::array<Code, 256>;

class Encoded {
 public:
  struct Sequence {
    const Code* codes;
    Index length;
    Letters letters;  // counted only if asked for
  };

  // With `reverse`, the sequences are read backwards.
  Encoded(const Side& side, const Coding& coding, bool reverse, bool count_letters);

  const Sequence& of_pair(Index pair) const { return sequences_[places_[pair]]; }

 private:
  std::unique_ptr<Code[]> codes_;
  std::vector<Sequence> sequences_;
  std::vector<std::int32_t> places_;
};

}  // namespace kband
