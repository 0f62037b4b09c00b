// The thin vector type: the compiler's vector extensions, and the few moves that they lack.
// It is included after `begin_level.hpp`, by files that are compiled once a SIMD level.
#pragma once

namespace kband::KBAND_LEVEL {

#if defined(KBAND_AVX512)
constexpr int kBytes = 64, kRegisters = 32;
#elif defined(KBAND_AVX2)
constexpr int kBytes = 32, kRegisters = 16;
#elif defined(KBAND_SSE4)
constexpr int kBytes = 16, kRegisters = 16;
#else
constexpr int kBytes = 16, kRegisters = 32;
#endif

template <class T, int kSize = kBytes>
struct VectorOf {
  typedef T Value __attribute__((vector_size(kSize)));
  // Loads by memcpy would be split in two by some compilers.
  typedef T Memory __attribute__((vector_size(kSize), aligned(1), may_alias));
};

template <class T>
using Vector = typename VectorOf<T>::Value;
using Bytes = Vector<std::int8_t>;

template <class T>
constexpr int kLanes = kBytes / sizeof(T);

template <class T>
KBAND_INLINE Vector<T> load(const T* from) {
#if defined(__aarch64__)  // GCC 14 crashes when a value loaded as `Memory` is passed to a function
  Vector<T> value;
  std::memcpy(&value, from, sizeof value);
  return value;
#else
  return *reinterpret_cast<const typename VectorOf<T>::Memory*>(from);
#endif
}

template <class T>
KBAND_INLINE void store(T* to, Vector<T> value) {
  *reinterpret_cast<typename VectorOf<T>::Memory*>(to) = value;
}

// Stores lane 0, and may overwrite the three bytes after its first.
template <class T>
KBAND_INLINE void store_first(T* to, Vector<T> value) {
  const std::int32_t word = Vector<std::int32_t>(value)[0];
  std::memcpy(to, &word, sizeof word);
}

template <class T>
KBAND_INLINE Vector<T> splat(Score value) {
  return Vector<T>{} + static_cast<T>(value);
}

template <class V>
KBAND_INLINE V max(V a, V b) {
  return a > b ? a : b;
}

template <class V>
KBAND_INLINE V min(V a, V b) {
  return a < b ? a : b;
}

// Sums that wrap around, for lanes that hold only low bits or nothing of use.
template <class V>
KBAND_INLINE V add(V a, V b) {
  using Bits = Vector<std::make_unsigned_t<std::remove_reference_t<decltype(a[0])>>>;
  return V(Bits(a) + Bits(b));
}

template <class V>
KBAND_INLINE V sub(V a, V b) {
  using Bits = Vector<std::make_unsigned_t<std::remove_reference_t<decltype(a[0])>>>;
  return V(Bits(a) - Bits(b));
}

// Sums that stop at the ends of a byte's range.
KBAND_INLINE Bytes add_saturating(Bytes a, Bytes b) {
#if defined(KBAND_AVX512)
  return Bytes(_mm512_adds_epi8(__m512i(a), __m512i(b)));
#elif defined(KBAND_AVX2)
  return Bytes(_mm256_adds_epi8(__m256i(a), __m256i(b)));
#elif defined(KBAND_SSE4)
  return Bytes(_mm_adds_epi8(__m128i(a), __m128i(b)));
#else
  return Bytes(vqaddq_s8(int8x16_t(a), int8x16_t(b)));
#endif
}

// Hides where a value came from. Without it, a compiler keeps copies of what a loop has worked out
// from the value, for use after the loop, and they spill.
template <class V>
KBAND_INLINE V afresh(V value) {
#if defined(KBAND_NEON)
  asm("" : "+w"(value));
#else
  asm("" : "+v"(value));
#endif
  return value;
}

// A bit for each lane of a comparison that holds.
KBAND_INLINE std::uint64_t true_lanes(Bytes flags) {
#if defined(KBAND_AVX512)
  return _mm512_movepi8_mask(__m512i(flags));
#elif defined(KBAND_AVX2)
  return static_cast<std::uint32_t>(_mm256_movemask_epi8(__m256i(flags)));
#else
  return bits_of(Sixteen(flags));
#endif
}

KBAND_INLINE Bytes has_bit(Bytes bytes, int place) {
  const Bytes bit = splat<std::int8_t>(1 << place);
  return (bytes & bit) == bit;
}

// Moves each byte's bits up by one. A comparison gives the new bit 0.
KBAND_INLINE Bytes shifted(Bytes bits, Bytes holds) { return sub(add(bits, bits), holds); }

// a & ~b, in one step. Where b has two such uses, GCC would invert it in a third.
KBAND_INLINE Bytes and_not(Bytes a, Bytes b) {
#if defined(KBAND_AVX2)
  return Bytes(_mm256_andnot_si256(__m256i(b), __m256i(a)));
#elif defined(KBAND_SSE4)
  return Bytes(_mm_andnot_si128(__m128i(b), __m128i(a)));
#else
  return a & ~b;
#endif
}

// Logic of three inputs. AVX-512 does any in one step, by its truth table, which compilers miss.
#if defined(KBAND_AVX512)
#define KBAND_LOGIC(name, formula)                                                             \
  template <class V>                                                                           \
  KBAND_INLINE V name(V x, V y, V z) {                                                         \
    constexpr int a = 0xf0, b = 0xcc, c = 0xaa;                                                \
    return V(_mm512_ternarylogic_epi64(__m512i(x), __m512i(y), __m512i(z), (formula) & 0xff)); \
  }
#else
#define KBAND_LOGIC(name, formula)     \
  template <class V>                   \
  KBAND_INLINE V name(V a, V b, V c) { \
    return formula;                    \
  }
#endif

KBAND_LOGIC(and_xor, a&(b ^ c))
KBAND_LOGIC(or_xor, a | (b ^ c))
KBAND_LOGIC(or_and_not, a | (b & ~c))
KBAND_LOGIC(either_but, (a | b) & ~c)
KBAND_LOGIC(but_neither, a & ~b & ~c)

// A gain not yet worked out: `same` where the letters are equal, else `other`.
template <class V>
struct Compared {
  V a, b, same, other;

  KBAND_INLINE operator V() const {
#if defined(KBAND_AVX2) || defined(KBAND_SSE4)
    return add(other, V(a == b) & sub(same, other));  // a blend would take longer
#else
    return a == b ? same : other;
#endif
  }
};

// For a `rival` that is at most `same`, which saves AVX-512 a step.
template <class V>
KBAND_INLINE V max(const Compared<V>& gain, V rival) {
#if defined(KBAND_AVX512)
  if constexpr (sizeof(rival[0]) == 1) {
    const __mmask64 differ = _mm512_cmpneq_epi8_mask(__m512i(gain.a), __m512i(gain.b));
    return V(_mm512_mask_max_epi8(__m512i(gain.same), differ, __m512i(gain.other), __m512i(rival)));
  }
#endif
  return max(V(gain), rival);
}

// Moves every lane down by one, and fills the last from memory. Reads four bytes.
template <class T>
KBAND_INLINE Vector<T> shift_in(Vector<T> value, const T* from) {
  std::int32_t word;
  std::memcpy(&word, from, sizeof word);
  const auto next = splat<std::int32_t>(word);
#if defined(KBAND_AVX512)
  const __m512i above = _mm512_maskz_alignr_epi32(0xffff, __m512i(next), __m512i(value), 4);
  return Vector<T>(_mm512_alignr_epi8(above, __m512i(value), sizeof(T)));
#elif defined(KBAND_AVX2)
  const __m256i above = _mm256_permute2x128_si256(__m256i(value), __m256i(next), 0x21);
  return Vector<T>(_mm256_alignr_epi8(above, __m256i(value), sizeof(T)));
#elif defined(KBAND_SSE4)
  return Vector<T>(_mm_alignr_epi8(__m128i(next), __m128i(value), sizeof(T)));
#else
  return Vector<T>(vextq_s8(int8x16_t(value), int8x16_t(next), sizeof(T)));
#endif
}

template <class T>
KBAND_INLINE Vector<T> lane_numbers() {
  static constexpr T kNumbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  static_assert(kLanes<T> <= std::size(kNumbers));
  return load(kNumbers);
}

// The four letters from each of these places.
KBAND_INLINE Vector<std::int32_t> gather(const Code* letters, Vector<std::int32_t> places) {
#if defined(KBAND_AVX512)
  const __m512i words = _mm512_mask_i32gather_epi32(__m512i{}, 0xffff, __m512i(places), letters, 1);
  return Vector<std::int32_t>(words);
#else
  std::int32_t words[kLanes<std::int32_t>];
  for (int l = 0; l < kLanes<std::int32_t>; ++l) std::memcpy(words + l, letters + places[l], 4);
  return load(words);
#endif
}

// A bit for each lane that holds 0.
KBAND_INLINE unsigned zero_lanes(Vector<std::int32_t> value) {
#if defined(KBAND_AVX512)
  return _mm512_testn_epi32_mask(__m512i(value), __m512i(value));
#elif defined(KBAND_AVX2)
  return _mm256_movemask_ps(__m256(value == 0));
#elif defined(KBAND_SSE4)
  return _mm_movemask_ps(__m128(value == 0));
#else
  return vaddvq_s32(int32x4_t((value == 0) & Vector<std::int32_t>{1, 2, 4, 8}));
#endif
}

// A byte for each letter, to be looked up in every lane at once.
struct ByteTable {
  Bytes low, high;  // codes 0 to 15 and 16 to 31, in each 16 bytes

  ByteTable() = default;
  KBAND_INLINE explicit ByteTable(const std::int8_t* bytes)
      : low(repeated(bytes)), high(repeated(bytes + 16)) {}

  KBAND_INLINE Bytes operator[](Bytes codes) const {
#if defined(KBAND_AVX512)
    const __m512i index = __m512i(codes);
    const __mmask64 is_high = _mm512_test_epi8_mask(index, _mm512_set1_epi8(16));
    return Bytes(_mm512_mask_shuffle_epi8(_mm512_shuffle_epi8(__m512i(low), index), is_high,
                                          __m512i(high), index));
#elif defined(KBAND_AVX2)
    // A shuffle gives 0 for an index with its top bit set.
    return Bytes(_mm256_shuffle_epi8(__m256i(low), __m256i(add(codes, splat<std::int8_t>(112))))) |
           Bytes(_mm256_shuffle_epi8(__m256i(high), __m256i(codes - 16)));
#elif defined(KBAND_SSE4)
    return Bytes(_mm_shuffle_epi8(__m128i(low), __m128i(add(codes, splat<std::int8_t>(112))))) |
           Bytes(_mm_shuffle_epi8(__m128i(high), __m128i(codes - 16)));
#else
    return Bytes(vqtbl2q_s8({{int8x16_t(low), int8x16_t(high)}}, uint8x16_t(codes)));
#endif
  }

  KBAND_INLINE static Bytes repeated(const std::int8_t* bytes) {
#if defined(KBAND_AVX512)
    return Bytes(_mm512_maskz_broadcast_i32x4(0xffff, _mm_loadu_si128((const __m128i*)bytes)));
#elif defined(KBAND_AVX2)
    return Bytes(_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i*)bytes)));
#else
    return load(bytes);
#endif
  }
};

// Looks up codes held in lanes of any width.
template <class T>
KBAND_INLINE Vector<T> look_up(const ByteTable& table, Vector<T> codes) {
  const auto found = Vector<std::make_unsigned_t<T>>(table[Bytes(codes)]);
  constexpr int kSpare = 8 * (sizeof(T) - 1);
  return Vector<T>(found << kSpare) >> kSpare;
}

template <class T, int kHalf, std::size_t... kLane>
KBAND_INLINE Vector<T> interleave(Vector<T> a, Vector<T> b, std::index_sequence<kLane...>) {
  constexpr std::size_t kSide = 16 / sizeof(T);
  return __builtin_shufflevector(
      a, b,
      (kLane / kSide * kSide + kHalf * kSide / 2 + kLane % kSide / 2 + kLane % 2 * kLanes<T>)...);
}

// Transposes the squares that 16 / sizeof(T) vectors form in each of their 16 bytes.
template <class T>
__attribute__((noinline)) void transpose(T* vectors) {
  constexpr int kSide = 16 / sizeof(T);
  constexpr auto kEvery = std::make_index_sequence<kLanes<T>>();
  Vector<T> rows[kSide], next[kSide];
  for (int r = 0; r < kSide; ++r) rows[r] = load(vectors + r * kLanes<T>);
#pragma GCC unroll 4
  for (int round = 0; round < __builtin_ctz(kSide); ++round) {
    for (int r = 0; r < kSide / 2; ++r) {
      next[2 * r] = interleave<T, 0>(rows[r], rows[r + kSide / 2], kEvery);
      next[2 * r + 1] = interleave<T, 1>(rows[r], rows[r + kSide / 2], kEvery);
    }
    for (int r = 0; r < kSide; ++r) rows[r] = next[r];
  }
  for (int r = 0; r < kSide; ++r) store(vectors + r * kLanes<T>, rows[r]);
}

// Memory that starts on a cache line, and keeps nothing when it grows.
template <class T>
class Buffer {
 public:
  T* fit(Index size) {
    if (size > size_) {
      size_ = size + size / 8;
      memory_.reset();
      memory_.reset(new T[size_ + 64]);
      data_ = memory_.get() + -reinterpret_cast<std::uintptr_t>(memory_.get()) % 64 / sizeof(T);
    }
    return data_;
  }

  T* data() const { return data_; }

 private:
  std::unique_ptr<T[]> memory_;
  T* data_ = nullptr;
  Index size_ = -1;
};

}  // namespace kband::KBAND_LEVEL
