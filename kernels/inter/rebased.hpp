// The fast inner loop of the lanes: `Differences` with fewer operations.
//
// Tilted scores take 6 operations a cell and their differences take 9, but only differences fit 8
// bits at any length. So a few rows sweep a short stretch of columns on scores that are counted
// from the stretch's top left corner. Differences are turned into scores on the way in, and back on
// the way out.
#pragma once

#include "simd/cells.hpp"

namespace kband::KBAND_LEVEL {

// How many columns a byte lasts for. Let the corner be 0, with G and q as in Scheme.
//
// An insertion and a deletion reach any cell, so H is at least -2q; a gap opened from there, or a
// substitution, goes lower once more. A path to a cell at most c rows and c columns from the corner
// crosses the corner's row or column, and gains at most c * G after that. A gap leads from the
// crossing to the corner, so H is at most c * G + q. Dear end gaps widen both sides by q + dip.
struct RebasedRange {
  explicit RebasedRange(const Scheme& scheme) {
    const Score q = scheme.opening(), dip = scheme.dip() ? q + scheme.dip() : 0;
    const Score below = 2 * q + std::max(q, -scheme.tilted(scheme.worst)) + dip;
    corner = std::numeric_limits<std::int8_t>::min() + below;
    columns = (255 - below - q - dip) / std::max<Score>(scheme.best_gain(), 1);
    sums_fit = 4 * scheme.best_gain() + q + dip <= std::numeric_limits<std::int8_t>::max();
  }

  Score corner;   // what a byte holds for the corner
  Index columns;  // and so also the most rows
  bool sums_fit;  // a byte holds the difference of two cells that are 4 rows or columns apart
};

// With kFreeMismatch a mismatch gains 0, as under `dna` and `vsearch`, which saves an addition.
template <bool kFreeMismatch>
KBAND_INLINE Bytes add_gain(Bytes h, const auto& gain) {
  if constexpr (!kFreeMismatch) {
    return add(h, Bytes(gain));
  } else if constexpr (kBytes == 64) {
    return gain.a == gain.b ? add(h, gain.same) : h;  // AVX-512 adds under a mask
  } else {
    return add(h, Bytes(gain.a == gain.b) & gain.same);
  }
}

// Sweeps `count` columns from column j, whose border is at `column` and whose letters at `target`.
template <class Cells, int kRows, bool kFreeMismatch>
KBAND_INLINE void sweep_rebased(const Cells& cells, const RebasedRange& range, const auto& gains,
                                typename Cells::Row* rows, Index j, Index count,
                                std::int8_t* column, const std::int8_t* target, auto& out) {
  Bytes h[kRows + 1], e[kRows];  // H on the left, from the border's row down; E of the next column
  h[0] = splat<std::int8_t>(range.corner);
  for (int r = 0; r < kRows; ++r) h[r + 1] = add(h[r], rows[r].down), e[r] = add(h[r], rows[r].e);
  const Bytes base = sub(rows[0].h, h[1]);  // gives the low bits of the true H

#pragma GCC unroll 1
  for (const Index last = j + count; j < last; ++j) {
    const Bytes letter = load(target);
    Bytes diagonal = h[0], v = add(diagonal, load(column + Cells::kAffine * kBytes));
    h[0] = Cells::kAffine ? add(diagonal, load(column)) : v;
#pragma GCC unroll 4
    for (int r = 0; r < kRows; ++r) {
      const Bytes substituted =
          add_gain<kFreeMismatch>(diagonal, gains.at(r, j, letter));  // H diagonal + gain
      diagonal = h[r + 1];
      if constexpr (Cells::kAffine) {
        h[r + 1] = max(max(substituted, e[r]), v);          // H
        const Bytes opened = sub(h[r + 1], cells.opening);  // H - q
        e[r] = max(e[r], opened);                           // E on the right
        v = max(v, opened);                                 // V below
      } else {
        h[r + 1] = max(max(substituted, diagonal), h[r]);  // H, as gaps are free on this table
      }
      out.put(r, add(h[r + 1], base));
    }
    store(column, sub(h[kRows], diagonal));
    if constexpr (Cells::kAffine) store(column + kBytes, sub(v, diagonal));
    column += (1 + Cells::kAffine) * kBytes, target += kBytes, out.next();
  }

  for (Bytes& last : h) last = afresh(last);
  for (int r = 0; r < kRows; ++r)
    rows[r] = {sub(h[r + 1], h[r]), sub(e[r], h[r]), add(h[r + 1], base)};
}

}  // namespace kband::KBAND_LEVEL
