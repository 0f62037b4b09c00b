// Included before every source by scripts/check_avx512.sh, so that the AVX-512 level runs on a CPU
// with AVX2. GCC splits the wide vectors by itself; the intrinsics are written out here.
#pragma once

#include <immintrin.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <iterator>

#undef KBAND_TARGET
#define KBAND_TARGET "avx2"
#define __builtin_cpu_supports(feature) true
#define asm(...)  // no register is wide enough for `afresh`

namespace emulated {

using Mask = std::uint64_t;

template <class T>
T lane(const auto& vector, int l) {
  T value;
  std::memcpy(&value, reinterpret_cast<const char*>(&vector) + l * sizeof(T), sizeof(T));
  return value;
}

inline int byte(const auto& vector, int l) { return lane<std::int8_t>(vector, l); }
inline int word(const auto& vector, int l) { return lane<std::int32_t>(vector, l); }

// Lane l is value(l) where the mask has a bit, and that of `rest` elsewhere.
template <class T>
__m512i lanes(auto value, Mask mask = ~Mask{0}, const __m512i& rest = __m512i{}) {
  T all[64 / sizeof(T)];
  for (int l = 0; l < std::ssize(all); ++l)
    all[l] = mask >> l & 1 ? static_cast<T>(value(l)) : lane<T>(rest, l);
  __m512i vector;
  std::memcpy(&vector, all, sizeof(all));
  return vector;
}

Mask where(int count, auto holds) {
  Mask mask = 0;
  for (int l = 0; l < count; ++l) mask |= Mask{holds(l)} << l;
  return mask;
}

using Vector = const __m512i&;

inline __m512i set1_epi8(int value) {
  return lanes<std::int8_t>([&](int) { return value; });
}

inline __m512i adds_epi8(Vector a, Vector b) {
  return lanes<std::int8_t>([&](int l) { return std::clamp(byte(a, l) + byte(b, l), -128, 127); });
}

inline __m512i mask_max_epi8(Vector rest, Mask mask, Vector a, Vector b) {
  return lanes<std::int8_t>([&](int l) { return std::max(byte(a, l), byte(b, l)); }, mask, rest);
}

inline __m512i mask_shuffle_epi8(Vector rest, Mask mask, Vector table, Vector index) {
  const auto chosen = [&](int l) {
    return byte(index, l) < 0 ? 0 : byte(table, (l & ~15) + (byte(index, l) & 15));
  };
  return lanes<std::int8_t>(chosen, mask, rest);
}

inline __m512i shuffle_epi8(Vector table, Vector index) {
  return mask_shuffle_epi8(table, ~Mask{0}, table, index);
}

inline __m512i alignr_epi8(Vector high, Vector low, int by) {
  return lanes<std::int8_t>(
      [&](int l) { return l % 16 + by < 16 ? byte(low, l + by) : byte(high, l + by - 16); });
}

inline __m512i maskz_alignr_epi32(Mask mask, Vector high, Vector low, int by) {
  return lanes<std::int32_t>(
      [&](int l) { return l + by < 16 ? word(low, l + by) : word(high, l + by - 16); }, mask);
}

inline __m512i maskz_broadcast_i32x4(Mask mask, __m128i four) {
  return lanes<std::int32_t>([&](int l) { return word(four, l % 4); }, mask);
}

inline __m512i maskz_cvtepu8_epi32(Mask mask, __m128i bytes) {
  return lanes<std::int32_t>([&](int l) { return lane<std::uint8_t>(bytes, l); }, mask);
}

inline __m512i mask_i32gather_epi32(Vector rest, Mask mask, Vector index, const void* base,
                                    int scale) {
  const auto at = [&](int l) {
    return word(static_cast<const char*>(base)[word(index, l) * scale], 0);
  };
  return lanes<std::int32_t>(at, mask, rest);
}

inline __m512i ternarylogic_epi64(Vector a, Vector b, Vector c, int table) {
  __m512i found{};
  for (int row = 0; row < 8; ++row) {
    if (table >> row & 1) found |= (row & 4 ? a : ~a) & (row & 2 ? b : ~b) & (row & 1 ? c : ~c);
  }
  return found;
}

inline Mask movepi8_mask(Vector a) {
  return where(64, [&](int l) { return byte(a, l) < 0; });
}

inline Mask cmpneq_epi8_mask(Vector a, Vector b) {
  return where(64, [&](int l) { return byte(a, l) != byte(b, l); });
}

inline Mask test_epi8_mask(Vector a, Vector b) {
  return where(64, [&](int l) { return (byte(a, l) & byte(b, l)) != 0; });
}

inline Mask testn_epi32_mask(Vector a, Vector b) {
  return where(16, [&](int l) { return (word(a, l) & word(b, l)) == 0; });
}

}  // namespace emulated

#define _mm512_adds_epi8 emulated::adds_epi8
#define _mm512_alignr_epi8 emulated::alignr_epi8
#define _mm512_cmpneq_epi8_mask emulated::cmpneq_epi8_mask
#define _mm512_mask_i32gather_epi32 emulated::mask_i32gather_epi32
#define _mm512_mask_max_epi8 emulated::mask_max_epi8
#define _mm512_mask_shuffle_epi8 emulated::mask_shuffle_epi8
#define _mm512_maskz_alignr_epi32 emulated::maskz_alignr_epi32
#define _mm512_maskz_broadcast_i32x4 emulated::maskz_broadcast_i32x4
#define _mm512_maskz_cvtepu8_epi32 emulated::maskz_cvtepu8_epi32
#define _mm512_movepi8_mask emulated::movepi8_mask
#define _mm512_set1_epi8 emulated::set1_epi8
#define _mm512_shuffle_epi8 emulated::shuffle_epi8
#define _mm512_ternarylogic_epi64 emulated::ternarylogic_epi64
#define _mm512_test_epi8_mask emulated::test_epi8_mask
#define _mm512_testn_epi32_mask emulated::testn_epi32_mask
