#include "engine/cigar.hpp"

#include <charconv>

#include "core/letters.hpp"

namespace kband {
namespace {

constexpr Index kLongestRun = 11;                       // in characters
constexpr Index kRoom = (kCompared + 1) * kLongestRun;  // for the runs of one comparison
constexpr char kSymbols[] = "=XID";

// The text of each run of fewer than 100 letters. Its last byte is its length.
using ShortRun = std::array<char, 4>;
constexpr auto kShortRuns = [] {
  std::array<std::array<ShortRun, 4>, 100> all{};
  for (int n = 0; n < 100; ++n) {
    const char tens = static_cast<char>('0' + n / 10), ones = static_cast<char>('0' + n % 10);
    for (int kind = 0; kind < 4; ++kind) {
      const char symbol = kSymbols[kind];
      all[n][kind] = n < 10 ? ShortRun{ones, symbol, 0, 2} : ShortRun{tens, ones, symbol, 3};
    }
  }
  return all;
}();

KBAND_INLINE char* write_run(char* out, Index length, Index kind) {
  if (length < std::ssize(kShortRuns)) [[likely]] {
    std::memcpy(out, &kShortRuns[length][kind], sizeof(ShortRun));
    return out + kShortRuns[length][kind][3];
  }
  out = std::to_chars(out, out + kLongestRun, length).ptr;
  *out = kSymbols[kind];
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

// Returns where `out` is now.
char* CigarWriter::grow(char* out) {
  const Index used = out - text_.get(), size = 2 * used + 4 * kRoom;
  std::unique_ptr<char[]> larger(new char[size]);
  std::copy_n(text_.get(), used, larger.get());
  text_ = std::move(larger), full_ = text_.get() + size - kRoom;
  return text_.get() + used;
}

CigarWriter::Counts CigarWriter::append(const Scheme& scheme, const Pair& pair, const Path& path) {
  const Code *query = pair.query + path.query_start, *target = pair.target + path.target_start;
  const bool plain = pair.plain();
  Index diagonal = 0, unequal = 0;
  char* out = text_.get() + size_;
  for (auto run = path.runs.rbegin(), end = path.runs.rend(); run != end; ++run) {
    const Index length = run->length;
    if (run->operation != Operation::kDiagonal) {
      const Index deletion = run->operation == Operation::kDeletion;
      out = write_run(out < full_ ? out : grow(out), length, 2 + deletion);
      query += length & (deletion - 1), target += length & -deletion;
      continue;
    }
    Index kind = !scheme.equal[*query][*target];  // of the run of = or X from `start` on
    Index start = 0;                              // counted from the letters in hand
    const auto end_run = [&](Index stop) {
      out = write_run(out, stop - start, kind);
      unequal += (stop - start) & -kind;
      start = stop, kind ^= 1;
    };
    for (Index left = length; left;) {
      if (out >= full_) [[unlikely]]
        out = grow(out);
      const Index count = std::min(kCompared, left);
      const std::uint32_t bits = mismatches(scheme, plain, query, target, count);
      std::uint32_t changes = (bits ^ (bits << 1 | kind)) & ~0u >> (kCompared - count);
      for (; changes; changes &= changes - 1) end_run(std::countr_zero(changes));
      query += count, target += count, start -= count, left -= count;
    }
    end_run(0);
    diagonal += length;
  }
  size_ = out - text_.get();
  return {diagonal - unequal, unequal, query - pair.query - path.query_start - diagonal,
          target - pair.target - path.target_start - diagonal};
}

}  // namespace kband
