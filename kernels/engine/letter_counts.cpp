#include "engine/letter_counts.hpp"

#include <algorithm>
#include <utility>

#include "core/letters.hpp"

namespace kband {
namespace {

using Counts = std::array<std::int64_t, 256>;
typedef std::uint8_t Tallies __attribute__((vector_size(16)));

constexpr std::size_t kPiece = 16 * 255;  // no lane's count overflows

// Comparisons run on vectors and a histogram does not. False if the piece is not all A, C, G and T.
bool count_bases(const std::uint8_t* piece, Counts& counts) {
  constexpr std::int8_t kCapitals[] = {'A', 'C', 'G', 'T'};
  Tallies lanes[4] = {};
  for (std::size_t x = 0; x < kPiece; x += 16) {
    const Sixteen capitals = sixteen_letters(piece + x) & ~0x20;
    for (int base = 0; base < 4; ++base) lanes[base] -= Tallies(capitals == kCapitals[base]);
  }
  unsigned found[4] = {};
  for (int base = 0; base < 4; ++base) {
    for (int l = 0; l < 16; ++l) found[base] += lanes[base][l];
  }
  if (found[0] + found[1] + found[2] + found[3] != kPiece) return false;
  for (int base = 0; base < 4; ++base) counts[kCapitals[base]] += found[base];
  return true;
}

}  // namespace

Counts count_letters(std::span<const std::uint8_t> text) {
  Counts counts{};
  for (std::size_t start = 0; start < text.size(); start += kPiece) {
    const auto piece = text.subspan(start, std::min(kPiece, text.size() - start));
    if (piece.size() == kPiece && count_bases(piece.data(), counts)) continue;
    for (const std::uint8_t byte : piece) ++counts[byte];
  }
  for (int lower = 'a'; lower <= 'z'; ++lower)
    counts[lower - 'a' + 'A'] += std::exchange(counts[lower], 0);
  return counts;
}

}  // namespace kband
