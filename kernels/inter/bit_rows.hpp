// Unit costs for many pairs at once: a byte to a lane, and a bit to a cell.
//
// A cell's edit distance rises by 1 over its diagonal neighbour's, unless its letters match or the
// distance falls on the way to the cell above or the one on the left. That gives the differences on
// its other two sides. Myers 1999, whose names the comments use, solves this down a word by an
// addition. Here the cells of a byte lie on an anti-diagonal, and need none: bit b has the rows 4b
// to 4b + 3, one in each of four vectors, and is b columns behind bit 0.
//
// The border's steps of 0, 1 and 2 are the horizontal differences: a distance that rises, stays and
// falls. Letters are compared a bit at a time: *plane* p holds bit p of 8 letters' codes.
#pragma once

#include "inter/border.hpp"
#include "inter/letters.hpp"

namespace kband::KBAND_LEVEL {

class BitRows {
  using Cells = Differences<std::int8_t, false>;
  static constexpr int kVectors = 4, kLag = 7, kPlanes = 5;
  static constexpr int kOthers = kPlanes;  // a further plane of the query: not A, C, G or T
  static_assert(kLag <= LaneBorder<Cells>::kSpare);

 public:
  static constexpr int kRows = 8 * kVectors;

  // Notes for each step the planes of the 8 columns that it is in. Bits 1 and 2 of a code tell A,
  // C, G and T apart, so the other planes are left out if no lane has another letter there.
  __attribute__((noinline)) void start(const LaneLetters<Cells>& letters, Index columns) {
    std::int8_t* const two = two_planes_.fit(2 * kBytes * (columns + kLag));
    std::int8_t* const three = other_planes_.fit(3 * kBytes * (columns + kLag));
    only_bases_.resize(columns + kLag);
    for (int code = 0; code < kCodes; ++code) {
      const std::int8_t compared = letters.compared_as[code];
      marked_[code] = compared | !(kBases >> compared & 1) << kOthers;
    }
    const auto letter = [&](Index x) { return letters.targets.within(columns, x); };
    const auto push = [](Bytes& plane, Bytes codes, int p) {
      return plane = shifted(plane, has_bit(codes, p));
    };
    Bytes planes[kPlanes] = {};
    Index last_other = -1, pushed = 0;
    for (Index x = 0; x < columns + kLag; ++x) {
      const Bytes codes = letter(x);
      for (int p : {1, 2}) store(two + (2 * x + p - 1) * kBytes, push(planes[p], codes, p));
      if (true_lanes(~(is_base(codes) | (codes == 0)))) last_other = x;
      if ((only_bases_[x] = x > last_other + kLag)) continue;
      for (pushed = std::max(pushed, x - kLag); pushed <= x; ++pushed) {
        for (int p : {0, 3, 4}) push(planes[p], letter(pushed), p);
      }
      for (int p : {0, 3, 4}) store(three + (3 * x + p / 2) * kBytes, planes[p]);
    }
  }

  // Moves the border down by kRows rows. With `free_start`, its first column costs nothing.
  __attribute__((noinline)) void advance(const LaneLetters<Cells>& letters,
                                         LaneBorder<Cells>& border, bool free_start) {
    auto& frame = border.frame;
    for (int v = 0; v < kVectors; ++v) read_query(letters, frame.row + v, queries_[v]);
    // Bits that are still left of the first column stay as they are: the distance falls along the
    // rows there, or with a free start it rises, as the letters before the target match nothing.
    const Bytes all = ~Bytes{}, costs = free_start ? Bytes{} : all;
    Front front{{costs, costs, costs, costs}, {}, ~costs, costs};
    sweep(border, frame.first, frame.last, front);

    // The front is now a staircase from the top of the last column to kLag columns before its foot.
    Bytes gained = count_bits(add(front.rose, front.rose)) -
                   count_bits(add(front.fell, front.fell)) + splat<std::int8_t>(kRows - kLag);
    for (int v = 0; v < kVectors; ++v)
      gained += count_bits(front.minus[v]) - count_bits(front.plus[v]);
    sweep(border, frame.last, frame.last + kLag, front);
    for (int b = 0; b < kLag; ++b) gained += load(border.across(frame.last - b));
    for (int l = 0; l < kBytes; ++l) {
      frame.first_score[l] += free_start * kRows, frame.last_score[l] += gained[l];
    }
    frame.row += kRows;
  }

 private:
  struct Front {
    Bytes plus[kVectors], minus[kVectors];  // Pv, Mv
    Bytes rose, fell;                       // Ph, Mh below each bit's last row
  };

  // Bit 0 goes through the columns after `from`, up to `to`.
  __attribute__((noinline)) void sweep(const LaneBorder<Cells>& border, Index from, Index to,
                                       Front& kept) const {
    const std::int8_t *two = two_planes_.data(), *three = other_planes_.data();
    const std::int8_t* const only_bases = only_bases_.data();
    std::int8_t* const columns = border.across(1);
    Front front = kept;
    for (Index x = from; x < to;) {
      for (; x < to && only_bases[x]; ++x)
        step<true>(columns + x * kBytes, two + 2 * x * kBytes, nullptr, front);
      for (; x < to && !only_bases[x]; ++x)
        step<false>(columns + x * kBytes, two + 2 * x * kBytes, three + 3 * x * kBytes, front);
    }
    kept = front;
  }

  template <bool kOnlyBases>
  KBAND_INLINE void step(std::int8_t* column, const std::int8_t* two, const std::int8_t* three,
                         Front& front) const {
    auto& [plus, minus, rose, fell] = front;
    rose = shifted(rose, load(column) == 0), fell = shifted(fell, load(column) == 2);
#pragma GCC unroll 4
    for (int v = 0; v < kVectors; ++v) {
      const Bytes* const query = queries_[v];
      Bytes differ = kOnlyBases ? query[kOthers] : Bytes{};  // ~Eq
      for (int p : {1, 2}) differ = or_xor(differ, query[p], load(two + (p - 1) * kBytes));
      if constexpr (!kOnlyBases) {
        for (int p : {0, 3, 4}) differ = or_xor(differ, query[p], load(three + p / 2 * kBytes));
      }
      const Bytes rises = but_neither(differ, minus[v], fell);  // along the diagonal
      const Bytes left_plus = plus[v], left_minus = minus[v];
      plus[v] = or_and_not(fell, rises, rose), minus[v] = and_not(rose, rises);
      rose = or_and_not(left_minus, rises, left_plus), fell = and_not(left_plus, rises);
    }
    store(column - kLag * kBytes, 1 + Bytes(rose < 0) - Bytes(fell < 0));
  }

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

  // Each lane's 8 letters are a square of bits, and its transpose is their planes.
  KBAND_INLINE void read_query(const LaneLetters<Cells>& letters, Index top, Bytes* planes) const {
    using Wide = Vector<std::uint16_t>;
    const ByteTable marked(marked_);
    Wide rows[8];
#pragma GCC unroll 8
    for (int b = 0; b < 8; ++b)
      rows[b] = Wide(marked[load(letters.queries.at(top + b * kVectors))]);
#pragma GCC unroll 3
    for (int side = 1; side < 8; side *= 2) {
      const Wide low = splat<std::uint16_t>(0xffff / ((1 << side) + 1));  // 0x5555, 0x3333, 0x0f0f
#pragma GCC unroll 8
      for (int b = 0; b < 8; ++b) {
        if (b & side) continue;
        const Wide swapped = (rows[b] >> side ^ rows[b + side]) & low;
        rows[b] ^= swapped << side, rows[b + side] ^= swapped;
      }
    }
#pragma GCC unroll 8
    for (int p = 0; p <= kOthers; ++p) planes[p] = Bytes(rows[p]);
  }

  std::int8_t marked_[kCodes];  // what a query letter is compared as, with its bit kOthers
  alignas(kBytes) Bytes queries_[kVectors][kOthers + 1];
  Buffer<std::int8_t> two_planes_, other_planes_;
  std::vector<std::int8_t> only_bases_;
};

}  // namespace kband::KBAND_LEVEL
