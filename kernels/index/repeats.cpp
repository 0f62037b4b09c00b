#include "index/repeats.hpp"

#include <cstring>

namespace kband::index {
namespace {

// Of the low five bits of each byte, which ignore case. The lowest is left out, as it alone tells
// U from T. Sequences with equal codes thus have equal hashes, without being translated.
std::uint64_t hash_of(std::span<const std::uint8_t> letters, bool u_is_t) {
  const std::uint64_t mask = u_is_t ? 0x1e1e1e1e1e1e1e1e : 0x1f1f1f1f1f1f1f1f;
  std::uint64_t hash = letters.size(), word = 0;
  std::size_t x = 0;
  for (; x + 8 <= letters.size(); x += 8) {
    std::memcpy(&word, letters.data() + x, 8);
    hash = std::rotl((hash + (word & mask)) * 0x9e3779b97f4a7c15, 31);
  }
  for (word = 0; x < letters.size(); ++x) word = word << 8 | letters[x];
  return mixed(hash + (word & mask));
}

}  // namespace

std::vector<std::int64_t> first_copies(const Sequences& sequences, const ByteMap& coding) {
  const auto same = [&](Index a, Index b) {
    const auto one = sequences[a], other = sequences[b];
    return std::equal(one.begin(), one.end(), other.begin(), other.end(),
                      [&](int x, int y) { return coding[x] == coding[y]; });
  };
  // A slot holds the low half of a hash, and a place counted from 1.
  std::vector<std::uint64_t> slots(std::bit_ceil<std::uint64_t>(3 * sequences.size() / 2 + 2));
  const int shift = 64 - std::countr_zero(slots.size());
  std::vector<std::int64_t> firsts(sequences.size());
  for (Index place = 0; place < sequences.size(); ++place) {
    firsts[place] =
        static_cast<std::int64_t>(hash_of(sequences[place], coding['U'] == coding['T']));
  }
  for (Index place = 0; place < sequences.size(); ++place) {
    const auto hash_at = [&](Index x) { return static_cast<std::uint64_t>(firsts[x]); };
    if (place + 16 < sequences.size()) __builtin_prefetch(&slots[hash_at(place + 16) >> shift]);
    const std::uint64_t mark = hash_at(place) << 32;
    for (std::size_t x = hash_at(place) >> shift;; x = (x + 1) & (slots.size() - 1)) {
      if (!slots[x]) slots[x] = mark | (place + 1);
      const Index first = static_cast<std::uint32_t>(slots[x]) - Index{1};
      if (first == place || ((slots[x] ^ mark) >> 32 == 0 && same(first, place))) {
        firsts[place] = first;
        break;
      }
    }
  }
  return firsts;
}

}  // namespace kband::index
