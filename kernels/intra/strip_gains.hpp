// The substitution scores of a strip's cells, a vector at a time.
#pragma once

#include "simd/cells.hpp"

namespace kband::KBAND_LEVEL {

// How a strip's rows lie in its vectors. Each row is one column behind the row above, so a step
// computes an anti-diagonal. Neighbouring rows are in neighbouring vectors, which leaves one lane
// shift a step, and the bottom row is in lane 0, where it is cheap to store.
template <class Cells>
struct StripShape {
  using T = typename Cells::T;
  static constexpr int kDepth = (kRegisters >= 32 || !Cells::kAffine) && !Cells::kTwoPiece ? 4 : 2;
  static constexpr int kRows = kDepth * kLanes<T>;
  static constexpr int kChunk = 1024;  // steps between conversions of the border

  static constexpr int slot(Index row) {
    const unsigned r = static_cast<unsigned>(row);
    return r % kDepth * kLanes<T> + kLanes<T> - 1 - r / kDepth;
  }
};

template <class Cells>
class ComparedGains {
  using T = typename Cells::T;
  using V = Vector<T>;

 public:
  static constexpr bool kLooksUp = false;

  explicit ComparedGains(const Gains<Cells>& gains)
      : match_(splat<T>(gains.match)), mismatch_(splat<T>(gains.mismatch)) {}

  KBAND_INLINE Compared<V> at(int, int, V query, V target) const {
    return {query, target, match_, mismatch_};
  }

 private:
  V match_, mismatch_;
};

// A row's gains in successive steps are neighbours in its letter's profile of the target. So 16
// bytes are fetched for each row, and transposed.
template <class Cells>
class ProfiledGains {
  using T = typename Cells::T;
  using V = Vector<T>;
  using Shape = StripShape<Cells>;
  static constexpr int kSide = 16 / sizeof(T);
  static constexpr int kWidth = Shape::kRows + Shape::kChunk + kBytes;

 public:
  static constexpr bool kLooksUp = true;

  ProfiledGains(const Gains<Cells>& gains, const T* query, Buffer<T>& memory)
      : gains_(gains), profile_(memory.fit(kCodes * kWidth)) {
    for (int r = 0; r < Shape::kRows; ++r) {
      const int slot = Shape::slot(r), lane = slot % kLanes<T>, letter = query[slot];
      letters_ |= 1u << letter;
      const int piece = (slot / kLanes<T> * kSide + lane % kSide) * (kBytes / 16) + lane / kSide;
      sources_[piece] = letter * kWidth + Shape::kRows - r;
    }
  }

  // `target` holds the letter that enters at each step, and kRows before the first.
  void start_chunk(const T* target, int steps) {
    for (Letters rest = letters_; rest; rest &= rest - 1) {
      const int letter = __builtin_ctz(rest);
      T* row = profile_ + letter * kWidth + Shape::kRows;
      const ByteTable table(gains_.of_query[letter]);
      if (gains_.are_bytes) {
        for (int x = -Shape::kRows; x < steps + kSide; x += kLanes<T>) {
          store(row + x, look_up<T>(table, load(target + x)));
        }
      } else {
        for (int x = -Shape::kRows; x < steps + kSide; ++x) row[x] = gains_.wide[letter][target[x]];
      }
    }
  }

  KBAND_INLINE void start_step(int step) {
    if (step % kSide == 0) fetch(step);
  }

  KBAND_INLINE V at(int step, int vector, V, V) const {
    return load(block_ + (vector * kSide + step % kSide) * kLanes<T>);
  }

 private:
  __attribute__((noinline)) void fetch(int step) {
    const T* profile = profile_ + step;
    for (int piece = 0; piece < Shape::kRows; ++piece) {
      std::memcpy(block_ + piece * kSide, profile + sources_[piece], 16);
    }
    for (int v = 0; v < Shape::kDepth; ++v) transpose(block_ + v * kSide * kLanes<T>);
  }

  const Gains<Cells>& gains_;
  T* profile_;
  Letters letters_ = 0;
  int sources_[Shape::kRows];
  alignas(64) T block_[Shape::kRows * kSide];
};

}  // namespace kband::KBAND_LEVEL
