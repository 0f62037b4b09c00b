// Which sequences are equal.
#pragma once

#include "index/sequences.hpp"

namespace kband::index {

// For each sequence, the place of the first one that has the same letters under `coding`.
std::vector<std::int64_t> first_copies(const Sequences& sequences, const ByteMap& coding);

}  // namespace kband::index
