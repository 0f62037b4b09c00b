// Unit costs for many pairs at once: the bit-vectors of `intra/bit_vectors.hpp`, a byte to a lane.
//
// A byte holds the vertical differences of 8 rows. The border's steps of 0, 1 and 2 are the
// horizontal ones: an edit distance that rises, stays and falls. The comments use the names of
// Myers 1999. Letters are compared a bit at a time: *plane* p holds bit p of 8 letters' codes.
#pragma once

#include "inter/border.hpp"
#include "inter/letters.hpp"

namespace kband::KBAND_LEVEL {

class BitRows {
  using Cells = Differences<std::int8_t, false>;
  static constexpr int kBlocks = 4, kPlanes = 5;

 public:
  static constexpr int kRows = 8 * kBlocks;

  // Bits 1 and 2 of a code tell A, C, G and T apart. That is enough in a column where no lane has
  // another letter, so those columns are noted, with their two planes.
  void start(const LaneLetters<Cells>& letters, Index columns) {
    std::int8_t* planes = target_planes_.fit(2 * kBytes * columns);
    only_bases_.resize(columns);
    for (Index x = 0; x < columns; ++x, planes += 2 * kBytes) {
      const Bytes letter = load(letters.targets.at(x));
      only_bases_[x] = !true_lanes(~(is_base(letter) | (letter == 0)));
      store(planes, lacks(letter, 1)), store(planes + kBytes, lacks(letter, 2));
    }
  }

  // Moves the border down by kRows rows. With `free_start`, its first column costs nothing.
  __attribute__((noinline)) void advance(const LaneLetters<Cells>& letters,
                                         LaneBorder<Cells>& border, bool free_start) {
    auto& frame = border.frame;
    Bytes plus[kBlocks], minus[kBlocks] = {};  // Pv, Mv
    for (int b = 0; b < kBlocks; ++b) {
      read_query(letters, frame.row + 8 * b, blocks_[b]);
      plus[b] = splat<std::int8_t>(free_start ? 0 : -1);
    }
    for (Index x = frame.first; x < frame.last;) {
      const std::int8_t* const kinds = only_bases_.data();
      const void* other = std::memchr(kinds + x, !kinds[x], frame.last - x);
      const Index count = (other ? static_cast<const std::int8_t*>(other) - kinds : frame.last) - x;
      if (kinds[x]) {
        sweep<true>(target_planes_.data() + 2 * kBytes * x, border.across(x + 1), count, plus,
                    minus);
      } else {
        sweep<false>(letters.targets.at(x), border.across(x + 1), count, plus, minus);
      }
      x += count;
    }
    Bytes gained = splat<std::int8_t>(kRows);
    for (int b = 0; b < kBlocks; ++b) gained += count_bits(minus[b]) - count_bits(plus[b]);
    for (int l = 0; l < kBytes; ++l) {
      frame.first_score[l] += free_start * kRows, frame.last_score[l] += gained[l];
    }
    frame.row += kRows;
  }

 private:
  // The query letters of 8 rows.
  struct Block {
    Bytes planes[kPlanes];
    Bytes bases;  // a bit for each that is A, C, G or T
  };

  // `target` holds each column's two planes if they have only bases, and else their letters.
  template <bool kOnlyBases>
  __attribute__((noinline)) void sweep(const std::int8_t* target, std::int8_t* column, Index count,
                                       Bytes* all_plus, Bytes* all_minus) const {
    Bytes plus[kBlocks], minus[kBlocks];
    for (int b = 0; b < kBlocks; ++b) plus[b] = all_plus[b], minus[b] = all_minus[b];
    for (; count; --count, column += kBytes, target += (1 + kOnlyBases) * kBytes) {
      sweep_column<kOnlyBases>(target, column, plus, minus);
    }
    for (int b = 0; b < kBlocks; ++b) all_plus[b] = plus[b], all_minus[b] = minus[b];
  }

  template <bool kOnlyBases>
  KBAND_INLINE void sweep_column(const std::int8_t* target, std::int8_t* column, Bytes* plus,
                                 Bytes* minus) const {
    // The horizontal difference above a block, as masks. Ph is kept inverted, which saves a step.
    Bytes not_rose = load(column) > 0, fell = load(column) == 2;
#pragma GCC unroll 4
    for (int b = 0; b < kBlocks; ++b) {
      Bytes equal = kOnlyBases ? blocks_[b].bases : ~Bytes{};  // Eq
#pragma GCC unroll 5
      for (int p = 0; p < (kOnlyBases ? 2 : kPlanes); ++p) {
        const Bytes absent = kOnlyBases ? load(target + p * kBytes) : lacks(load(target), p);
        equal = and_xor(equal, blocks_[b].planes[p + kOnlyBases], absent);
      }
      const Bytes down = equal | minus[b];                         // Xv
      const Bytes sum = sub(add(equal & plus[b], plus[b]), fell);  // (Eq & Pv) + Pv + carry
      const Bytes across = or_xor(equal, sum, plus[b]);            // Xh
      const Bytes not_rises = ~minus[b] & (across | plus[b]);      // ~Ph
      const Bytes falls = plus[b] & across;                        // Mh
      const Bytes not_rises_above = sub(add(not_rises, not_rises), not_rose);  // ~Ph, a row down
      plus[b] = sub(add(falls, falls), fell) | (~down & not_rises_above);  // Pv = Mh | ~(Xv | Ph)
      minus[b] = ~not_rises_above & down;                                  // Mv = Ph & Xv
      not_rose = not_rises < 0, fell = falls < 0;
    }
    store(column, sub(-not_rose, fell));
  }

  KBAND_INLINE static Bytes bit(int place) { return splat<std::int8_t>(1 << place); }
  KBAND_INLINE static Bytes lacks(Bytes letters, int place) { return (letters & bit(place)) == 0; }

  KBAND_INLINE static Bytes is_base(Bytes codes) {
    return (codes == ('A' & 31)) | (codes == ('C' & 31)) | (codes == ('G' & 31)) |
           (codes == ('T' & 31));
  }

  KBAND_INLINE static Bytes count_bits(Bytes bits) {
    static constexpr std::int8_t kInNibble[kCodes] = {0, 1, 1, 2, 1, 2, 2, 3,
                                                      1, 2, 2, 3, 2, 3, 3, 4};
    const ByteTable counts(kInNibble);
    return counts[bits & 15] + counts[Bytes(Vector<std::uint16_t>(bits) >> 4) & 15];
  }

  KBAND_INLINE static void read_query(const LaneLetters<Cells>& letters, Index top, Block& block) {
    const ByteTable compared(letters.compared_as);
    Block read{};
#pragma GCC unroll 1
    for (int r = 7; r >= 0; --r) {
      const Bytes letter = compared[load(letters.queries.at(top + r))];
      for (int p = 0; p < kPlanes; ++p) {
        const Bytes has_bit = (letter & bit(p)) == bit(p);
        read.planes[p] = sub(add(read.planes[p], read.planes[p]), has_bit);
      }
      read.bases = sub(add(read.bases, read.bases), is_base(letter));
    }
    block = read;
  }

  alignas(kBytes) Block blocks_[kBlocks];
  Buffer<std::int8_t> target_planes_;
  std::vector<std::int8_t> only_bases_;
};

}  // namespace kband::KBAND_LEVEL
