// The index's loops need only plain operations, so each is written once for a vector size.
#pragma once

#include <cstring>

#include "core/scheme.hpp"

namespace kband::index {

template <class T, int kBytes>
struct VectorOf {
  typedef T Value __attribute__((vector_size(kBytes)));
  typedef T Memory __attribute__((vector_size(kBytes), aligned(1), may_alias));
};

template <class V>
KBAND_INLINE bool any(const V& vector) {
  const auto words = typename VectorOf<std::uint64_t, sizeof(V)>::Value(vector);
  std::uint64_t all = 0;
  for (std::size_t word = 0; word < sizeof(V) / 8; ++word) all |= words[word];
  return all;
}

#if defined(__x86_64__)
template <class Loop>
__attribute__((target("avx2"))) void run_on_avx2(Loop& loop) {
  loop.template run<32>();
}
#endif

// Calls loop.run<kBytes>(), which must be KBAND_INLINE, on AVX2 if `wide`, or else on the 16-byte
// vectors that every CPU has.
template <class Loop>
void run_on_vectors(Loop& loop, [[maybe_unused]] bool wide) {
#if defined(__x86_64__)
  if (wide) return run_on_avx2(loop);
#endif
  loop.template run<16>();
}

}  // namespace kband::index
