// A closer bound on what a path can still gain, for a group of pairs in global mode.
//
// `Goal` takes every letter that is left for a match. But the matches on the rest of a path are a
// common subsequence of the rests, so there are at most L, the length of the longest. With G and
// the mismatch gain g >= 0, the rest gains at most g * (the shorter rest) + (G - g) * L on the
// tilted table. Where a mismatch costs as much as two gap letters, that leaves out only the
// openings.
//
// A backward pass over the band finds L at a bit a cell, laid out as in `inter/bit_rows.hpp`. It
// compares only bits 1 and 2 of the codes: letters that it confuses can only raise the bound.
#pragma once

#include "inter/border.hpp"
#include "inter/letters.hpp"

namespace kband::KBAND_LEVEL {

class LaneLcs {
  static constexpr int kVectors = 4, kLag = 7;

 public:
  // L is kept at the multiples of these.
  static constexpr int kRows = 8 * kVectors, kStride = 8;

  static Score mismatch_gain(const Scheme& scheme) {
    return std::max<Score>(scheme.tilted(scheme.mismatch), 0);
  }

  // Whether the bound holds, and saves more than it costs.
  static bool pays(const Scheme& scheme, const Extent& extent, const Budget& budget) {
    return !scheme.ends.any() && !scheme.end_gaps && extent.width() >= kNarrowest &&
           4 * mismatch_gain(scheme) <= scheme.best_gain() &&
           places(extent) * Index{sizeof(Lengths)} <= budget.bytes / 4;
  }

  explicit LaneLcs(const Scheme& scheme)
      : gain_(static_cast<Word>(scheme.best_gain())),
        mismatch_(static_cast<Word>(mismatch_gain(scheme))) {}

  // Returns the number of cells in a lane.
  Index find(const SideBySide<std::int8_t>& queries, const SideBySide<std::int8_t>& targets,
             const Extent& extent) {
    const Index columns = round_up(extent.n, kStride), blocks = (extent.m + kRows - 1) / kRows;
    read_targets(targets, extent.n, columns);
    std::int8_t* const border = border_.fit((columns + 2 * kStride) * kBytes) + kStride * kBytes;
    std::memset(border_.data(), 0, (columns + 2 * kStride) * kBytes);
    Lengths* next = lengths_.fit(places(extent));
    lines_.resize(blocks + 1);
    *next = {}, lines_[blocks] = {next++, 0, 0};
    Index cells = 0;
    for (Index top = (blocks - 1) * kRows; top >= 0; top -= kRows) {
      const Index last = round_up(std::min(extent.n, top + kRows + extent.band.high), kStride);
      const Index first = std::clamp<Index>(top + extent.band.low, 0, last) / kStride * kStride;
      sweep(queries, top, extent.m, border, first, last);
      cells += kRows * (last - first);

      // The lagging bits have begun up to kLag columns further right, where L is as at `last`.
      store(border + (last + kLag) * kBytes, Bytes{});
      lines_[top / kRows] = {next, first / kStride, last / kStride + 1};
      Lengths total = *next++ = at(top + kRows, last);
      for (Index x = last; x >= first; x -= kStride) {
        Bytes grew{};
        for (int c = 0; c < kStride; ++c) grew -= load(border + (x + c) * kBytes);
        for (int l = 0; l < kBytes; ++l) total.lane[l] += grew[l];
        *next++ = total;
      }
    }
    return cells;
  }

  // LaneGoals, with this bound. Rows must be multiples of kRows.
  struct Goals {
    const LaneLcs& lcs;
    const LaneGoals<kBytes>& plain;

    bool live(Index row, Index column, const Words<kBytes>& scores, int before) const {
      return any_live(row, column - before, scores, 0);
    }

    // No live cell in the next kRows rows lies above this diagonal. The search starts at `near`.
    //
    // H in the border is at most q above `last_scores`, and gains at most G a row. The bound at a
    // cell r rows above the block's foot is at most r * G more than at the foot of its diagonal, as
    // the bound at the foot falls by at most G a column. So the foot's cell speaks for them all.
    Index last_diagonal(Index row, const Words<kBytes>& last_scores, Index near) const {
      const Index foot = row + kRows;
      Index column = round_up(std::max<Index>(foot + near, 0), kStride);
      while (any_live(row, column, last_scores, kRows)) column += kStride;
      while (column > 0 && !any_live(row, column - kStride, last_scores, kRows)) column -= kStride;
      return column - foot;
    }

    // Whether a path may be live that has `scores` in this row, and then matches `rows` letters.
    KBAND_INLINE bool any_live(Index row, Index column, const Words<kBytes>& scores,
                               int rows) const {
      const Lengths& lengths = lcs.at(row + rows, column);
      const Word top = static_cast<Word>(row), left = static_cast<Word>(column) - rows;
      const Word granted = plain.opening + rows * lcs.gain_, bonus = lcs.gain_ - lcs.mismatch_;
      Word any = 0;
      for (int l = 0; l < kBytes; ++l) {
        const Word both = std::min(plain.i[l] - top, plain.j[l] - left);
        const Word most = lcs.mismatch_ * std::max(both - rows, 0) + bonus * lengths.lane[l];
        any |= ~(both | (scores[l] + granted + most - plain.score[l]));
      }
      return any < 0;
    }
  };

 private:
  static constexpr Index kNarrowest = 256;

  struct Lengths {
    std::uint16_t lane[kBytes];
  };

  // A row's L from right to left. Its columns are counted in strides.
  struct Line {
    const Lengths* lengths;
    Index first, last;
  };

  static Index round_up(Index number, Index step) { return (number + step - 1) / step * step; }

  static Index places(const Extent& extent) {
    return (extent.m / kRows + 2) * ((extent.width() + kRows) / kStride + 4);
  }

  // At least L at this cell, if it is in the band.
  KBAND_INLINE const Lengths& at(Index row, Index column) const {
    const Line& line = lines_[std::min<std::size_t>(row / kRows, lines_.size() - 1)];
    return line.lengths[line.last - std::clamp(column / kStride, line.first, line.last)];
  }

  // For each step, the two planes of the 8 letters from its column on, inverted.
  void read_targets(const SideBySide<std::int8_t>& targets, Index length, Index columns) {
    std::int8_t* const out = planes_.fit(2 * kBytes * (columns + kLag)) + 2 * kBytes * kLag;
    Bytes low{}, high{};
    for (Index x = columns - 1; x >= -kLag; --x) {
      const Bytes codes = targets.within(length, x);
      store(out + 2 * kBytes * x, low = shifted(low, ~has_bit(codes, 1)));
      store(out + 2 * kBytes * x + kBytes, high = shifted(high, ~has_bit(codes, 2)));
    }
  }

  // Moves the border up to the row `top`. It holds -1 for each letter at which L grows.
  __attribute__((noinline)) void sweep(const SideBySide<std::int8_t>& queries, Index top,
                                       Index length, std::int8_t* border, Index first,
                                       Index last) const {
    Bytes present[kVectors] = {}, low[kVectors] = {}, high[kVectors] = {};
    for (Index row = top; row < top + kRows; row += kVectors) {
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v) {
        const Bytes codes = queries.within(length, row + kVectors - 1 - v);
        present[v] = shifted(present[v], codes > 0);
        low[v] = shifted(low[v], has_bit(codes, 1)), high[v] = shifted(high[v], has_bit(codes, 2));
      }
    }
    const std::int8_t* const planes = planes_.data() + 2 * kBytes * kLag;
    Bytes up[kVectors] = {}, left{};  // whether L grows in that direction
    for (Index x = last - 1; x >= first - kLag; --x) {
      const Bytes one = load(planes + 2 * kBytes * x), two = load(planes + 2 * kBytes * x + kBytes);
      left = shifted(left, load(border + x * kBytes));
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v) {
        const Bytes equal = and_xor(and_xor(present[v], low[v], one), high[v], two), was = up[v];
        up[v] = either_but(equal, was, left), left = either_but(equal, left, was);
      }
      store(border + (x + kLag) * kBytes, left < 0);
    }
  }

  const Word gain_, mismatch_;
  Buffer<std::int8_t> planes_, border_;
  Buffer<Lengths> lengths_;
  std::vector<Line> lines_;
};

}  // namespace kband::KBAND_LEVEL
