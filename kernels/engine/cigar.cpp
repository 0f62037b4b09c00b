#include "engine/cigar.hpp"

#include <charconv>

#include "core/letters.hpp"

namespace kband {
namespace {

constexpr Index kLongestRun = 11;  // in characters

// The digits of each length below 100, and how many they are.
struct Digits {
  char text[3];
  std::uint8_t count;
};
constexpr auto kDigits = [] {
  std::array<Digits, 100> all{};
  for (int n = 0; n < 100; ++n) {
    const char tens = static_cast<char>('0' + n / 10), ones = static_cast<char>('0' + n % 10);
    all[n] = n < 10 ? Digits{{ones}, 1} : Digits{{tens, ones}, 2};
  }
  return all;
}();

KBAND_INLINE char* write_run(char* out, Index length, char symbol) {
  if (length < std::ssize(kDigits)) [[likely]] {
    std::memcpy(out, &kDigits[length], sizeof(Digits));
    out += kDigits[length].count;
  } else {
    out = std::to_chars(out, out + kLongestRun, length).ptr;
  }
  *out = symbol;
  return out + 1;
}

// A bit for each X among these letters.
KBAND_INLINE std::uint32_t mismatches(const Scheme& scheme, bool plain, const Code* query,
                                      const Code* target, Index length) {
  if (plain) return unequal(query, target);
  std::uint32_t bits = 0;
  for (Index x = 0; x < length; ++x) bits |= std::uint32_t{!scheme.equal[query[x]][target[x]]} << x;
  return bits;
}

}  // namespace

KBAND_INLINE char* CigarWriter::with_room(char* out) {
  constexpr Index kRoom = (kCompared + 1) * kLongestRun;
  const Index used = out - text_.data();
  if (used + kRoom > std::ssize(text_)) [[unlikely]]
    text_.resize(used + used / 2 + 4 * kRoom);
  return text_.data() + used;
}

CigarWriter::Counts CigarWriter::append(const Scheme& scheme, const Pair& pair, const Path& path) {
  const Code *query = pair.query + path.query_start, *target = pair.target + path.target_start;
  const bool plain = pair.plain();
  Counts counts{};
  char* out = text_.data() + size_;
  for (auto run = path.runs.rbegin(), end = path.runs.rend(); run != end; ++run) {
    const Index length = run->length;
    if (run->operation != Operation::kDiagonal) {
      const bool deletion = run->operation == Operation::kDeletion;
      out = write_run(with_room(out), length, "ID"[deletion]);
      counts[2 + deletion] += length;
      query += length * !deletion, target += length * deletion;
      continue;
    }
    unsigned kind = !scheme.equal[*query][*target];  // of the run of = or X from `start` on
    Index start = 0;
    const auto end_run = [&](Index stop) {
      out = write_run(out, stop - start, "=X"[kind]);
      counts[kind] += stop - start;
      start = stop, kind ^= 1;
    };
    for (Index x = 0; x < length; x += kCompared) {
      out = with_room(out);
      const Index count = std::min(kCompared, length - x);
      const std::uint32_t bits = mismatches(scheme, plain, query + x, target + x, count);
      std::uint32_t changes = (bits ^ (bits << 1 | kind)) & ~0u >> (kCompared - count);
      for (; changes; changes &= changes - 1) end_run(x + std::countr_zero(changes));
    }
    end_run(length);
    query += length, target += length;
  }
  size_ = out - text_.data();
  return counts;
}

}  // namespace kband
