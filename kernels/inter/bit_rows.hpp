// Unit costs for many pairs at once: the bit-vectors of `intra/bit_vectors.hpp`, a byte to a lane.
//
// A byte holds the vertical differences of 8 rows. The border's steps of 0, 1 and 2 are the
// horizontal ones: an edit distance that rises, stays and falls.
#pragma once

#include "inter/border.hpp"
#include "inter/letters.hpp"

namespace kband::KBAND_LEVEL {

class BitRows {
  using Cells = Differences<std::int8_t, false>;
  static constexpr int kBlocks = 4, kPlanes = 5;

 public:
  static constexpr int kRows = 8 * kBlocks;

  // Moves the border down by kRows rows. With `free_start`, its first column costs nothing.
  __attribute__((noinline)) static void advance(const LaneLetters<Cells>& letters,
                                                LaneBorder<Cells>& border, bool free_start) {
    auto& frame = border.frame;
    Bytes query[kBlocks][kPlanes], plus[kBlocks], minus[kBlocks] = {};
    for (int b = 0; b < kBlocks; ++b) {
      read_query(letters, frame.row + 8 * b, query[b]);
      plus[b] = splat<std::int8_t>(free_start ? 0 : -1);
    }
    const std::int8_t* target = letters.targets.at(frame.first);
    std::int8_t* const last = border.across(frame.last);
    for (auto* column = border.across(frame.first + 1); column <= last; column += kBytes) {
      Bytes planes[kPlanes];  // all ones where the letter's bit is 0
      for (int p = 0; p < kPlanes; ++p) planes[p] = (load(target) & bit(p)) == 0;
      target += kBytes;
      // A lane that is below 0 carries its difference into the next block.
      Bytes rises = load(column) - 1, falls = 1 - load(column);
#pragma GCC unroll 4
      for (int b = 0; b < kBlocks; ++b) {
        Bytes equal = query[b][0] ^ planes[0];
        for (int p = 1; p < kPlanes; ++p) equal = and_xor(equal, query[b][p], planes[p]);
        const Bytes rose = rises, fell = falls, down = equal | minus[b];  // Xv
        const Bytes sum = carried(add(equal & plus[b], plus[b]), fell);
        const Bytes across = or_xor(equal, sum, plus[b]);                     // Xh
        rises = or_nor(minus[b], across, plus[b]), falls = plus[b] & across;  // Ph, Mh
        const Bytes rises_above = carried(add(rises, rises), rose);
        plus[b] = or_nor(carried(add(falls, falls), fell), down, rises_above);
        minus[b] = rises_above & down;
      }
      store(column, carried(rises < 0 ? Bytes{} : splat<std::int8_t>(1), falls));
    }
    Bytes gained = splat<std::int8_t>(kRows);
    for (int b = 0; b < kBlocks; ++b) {
      for (int r = 0; r < 8; ++r) gained += ((plus[b] & bit(r)) != 0) - ((minus[b] & bit(r)) != 0);
    }
    for (int l = 0; l < kBytes; ++l) {
      frame.first_score[l] += free_start * kRows, frame.last_score[l] += gained[l];
    }
    frame.row += kRows;
  }

 private:
  KBAND_INLINE static Bytes bit(int place) { return splat<std::int8_t>(1 << place); }

  // Adds the top bit of `from`.
  KBAND_INLINE static Bytes carried(Bytes value, Bytes from) {
    return from < 0 ? add(value, bit(0)) : value;
  }

  // Plane p gets bit p of the letters of 8 rows.
  KBAND_INLINE static void read_query(const LaneLetters<Cells>& letters, Index top, Bytes* planes) {
    const ByteTable compared(letters.compared_as);
    std::fill_n(planes, kPlanes, Bytes{});
    for (int r = 0; r < 8; ++r) {
      const Bytes letter = compared[load(letters.queries.at(top + r))];
      for (int p = 0; p < kPlanes; ++p) planes[p] |= ((letter & bit(p)) != 0) & bit(r);
    }
  }
};

}  // namespace kband::KBAND_LEVEL
