// The recurrence of `intra/scalar.cpp` for one row, on vectors of 32-bit scores.
//
// Strips hold differences, which cannot say "outside the band", so `--band` needs this where its
// result is not proven. On the tilted table a deletion costs q at any length. So if T is the best
// of the diagonal and V, then H = max(T, the highest T on the left - q): a running maximum.
#pragma once

#include "simd/simd.hpp"

namespace kband::KBAND_LEVEL {

class FencedRows {
  using T = std::int32_t;
  using V = Vector<T>;
  static constexpr int kWidth = kLanes<T>;
  static constexpr auto kEvery = std::make_index_sequence<kWidth>();

 public:
  static bool fits(const Scheme& scheme) {
    return !scheme.two_piece() && scheme.worst >= -128 && scheme.best <= 127;
  }

  static T fill(const TableRow& row) {
    const Scheme& scheme = row.scheme;
    std::int8_t bytes[kCodes];
    for (int code = 0; code < kCodes; ++code)
      bytes[code] = static_cast<std::int8_t>(scheme.scores[row.query][code]);
    const ByteTable scores(bytes);
    const V opening = splat<T>(scheme.opening()), extend = splat<T>(scheme.extend);
    const V count = splat<T>(row.count);
    const bool local = scheme.ends.local;
    T *const h = row.h, *const v = row.v;

    V places = lane_numbers<T>() + 1, tilt = places * extend + row.tilt;
    V left = splat<T>(h[0]), best{};
    V diagonal = places == 1 ? splat<T>(row.diagonal) : load(h);
    for (Index x = 1, last = row.count; x <= last; x += kWidth) {
      const V above = load(h + x), v_above = load(v + x);
      const V inserted = max(above - opening, v_above);  // V
      V cell =
          max(diagonal + look_up<T>(scores, widened(row.target + x)) + 2 * extend, inserted);  // T
      if (local) cell = max(cell, tilt);
      const V highest = max(running_max<1>(cell), left);
      cell = max(cell, highest - opening);  // H
      left = moved<kWidth>(highest, kEvery);
      diagonal = load(h + x + kWidth - 1);
      const V inside = places <= count;
      store(h + x, inside ? cell : above), store(v + x, inside ? inserted : v_above);
      if (local) best = max(best, inside & (cell - tilt));
      places += kWidth, tilt += kWidth * extend;
    }
    return running_max<1>(best)[kWidth - 1];
  }

 private:
  // Each lane takes the one so many below it, if there is one. With kWidth, all take the last.
  template <std::size_t kBy, std::size_t... kLane>
  KBAND_INLINE static V moved(V value, std::index_sequence<kLane...>) {
    return __builtin_shufflevector(value, value,
                                   (kBy == kWidth ? kWidth - 1
                                    : kLane < kBy ? kLane
                                                  : kLane - kBy)...);
  }

  template <std::size_t kBy>
  KBAND_INLINE static V running_max(V value) {
    if constexpr (kBy < kWidth) return running_max<2 * kBy>(max(value, moved<kBy>(value, kEvery)));
    return value;
  }

  KBAND_INLINE static V widened(const Code* letters) {
#if defined(KBAND_AVX512)
    return V(_mm512_maskz_cvtepu8_epi32(0xffff, __m128i(sixteen_letters(letters))));
#elif defined(KBAND_AVX2)
    return V(_mm256_cvtepu8_epi32(__m128i(sixteen_letters(letters))));
#elif defined(KBAND_SSE4)
    return V(_mm_cvtepu8_epi32(__m128i(sixteen_letters(letters))));
#else
    return V(vmovl_u16(vget_low_u16(vmovl_u8(vld1_u8(letters)))));
#endif
  }
};

}  // namespace kband::KBAND_LEVEL
