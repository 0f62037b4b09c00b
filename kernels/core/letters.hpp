// Comparing two sequences many letters at a time. Loads may reach into their margins.
#pragma once

#include <bit>
#include <cstring>

#include "core/pair.hpp"

#if defined(__x86_64__)
#include <emmintrin.h>
#endif

namespace kband {

KBAND_INLINE std::uint64_t eight_letters(const Code* first) {
  std::uint64_t word;
  std::memcpy(&word, first, sizeof word);
  return word;
}

// Every CPU has vectors of this size. GCC 14 for ARM crashes on an argument that is `aligned(1)`.
typedef std::int8_t Sixteen __attribute__((vector_size(16)));

KBAND_INLINE Sixteen sixteen_letters(const void* first) {
  Sixteen letters;
  std::memcpy(&letters, first, sizeof letters);
  return letters;
}

KBAND_INLINE void store_sixteen(void* first, Sixteen letters) {
  std::memcpy(first, &letters, sizeof letters);
}

// A bit for each lane of a comparison.
KBAND_INLINE std::uint32_t bits_of(Sixteen flags) {
#if defined(__x86_64__)
  return _mm_movemask_epi8(__m128i(flags));
#else
  typedef std::uint64_t Halves __attribute__((vector_size(16)));
  const auto bits = [](std::uint64_t half) { return half * 0x0101010101010101 >> 56; };
  const Halves weighted = Halves(flags) & 0x8040201008040201;
  return static_cast<std::uint32_t>(bits(weighted[0]) | bits(weighted[1]) << 8);
#endif
}

constexpr Letters kBases = 1 << ('A' & 31) | 1 << ('C' & 31) | 1 << ('G' & 31) | 1 << ('T' & 31);

// Which codes are A, C, G or T. The first two differ in one bit.
KBAND_INLINE Sixteen are_bases(Sixteen codes) {
  return ((codes | 2) == ('C' & 31)) | (codes == ('G' & 31)) | (codes == ('T' & 31));
}

constexpr Index kCompared = 32;

// A bit for each of the next kCompared places where the letters differ.
KBAND_INLINE std::uint32_t unequal(const Code* a, const Code* b) {
  return ~(bits_of(sixteen_letters(a) == sixteen_letters(b)) |
           bits_of(sixteen_letters(a + 16) == sixteen_letters(b + 16)) << 16);
}

// How many letters before these two are the same, up to `limit`.
KBAND_INLINE Index same_before(const Code* a, const Code* b, Index limit) {
  for (Index length = 0; length < limit; length += kCompared) {
    const std::uint32_t differ = unequal(a - length - kCompared, b - length - kCompared);
    if (differ) return std::min<Index>(limit, length + std::countl_zero(differ));
  }
  return limit;
}

// How many letters from these two on are the same: all, or some number from `enough` up.
KBAND_INLINE Index same_after(const Code* a, const Code* b, Index enough) {
  Index length = 0;
  for (; length < enough; length += kCompared) {
    const std::uint32_t differ = unequal(a + length, b + length);
    if (differ) return length + std::countr_zero(differ);
  }
  return length;
}

// Whether a word of 4 or 8 letters starts at any of so many places from `first` on, a multiple
// of 16.
template <int kLength>
KBAND_INLINE bool occurs(const Code* word, const Code* first, Index places) {
  typedef std::int32_t Fours __attribute__((vector_size(16), aligned(1), may_alias));
  const auto at = [](const Code* letters) { return *reinterpret_cast<const Fours*>(letters); };
  const std::int32_t head = at(word)[0], tail = at(word)[kLength / 4 - 1];
  Fours any{};
  for (const Code* last = first + places; first < last; first += 16) {
    for (int x = 0; x < 4; ++x)
      any |= (at(first + x) == head) & (at(first + x + kLength - 4) == tail);
  }
  return bits_of(Sixteen(any));
}

}  // namespace kband
