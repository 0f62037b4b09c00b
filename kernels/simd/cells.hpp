// The recurrence on vectors, for strips and lanes alike. `intra/scalar.cpp` is its sibling.
//
// A cell takes a Row from its left and a Flow from above, and updates both.
#pragma once

#include "simd/simd.hpp"

namespace kband::KBAND_LEVEL {

// Differences on the tilted table (Suzuki and Kasahara 2018), for all modes but local. With the
// diagonal neighbour as zero, `across` is H above, `down` is H on the left, and `v` and `e` are
// this cell's V and E. None is larger than Scheme::difference_range, at any length.
template <class Lane, bool kHasOpening>
struct Differences {
  using T = Lane;
  using V = Vector<T>;
  static constexpr bool kLocal = false, kAffine = kHasOpening, kTwoPiece = false;

  struct Row {
    V down, e, h;  // h, the low bits of H, is kept up only for a tile
  };
  struct Flow {
    V across, v;
  };

  static bool fits(const Scheme& scheme) {
    return scheme.difference_range() <= std::numeric_limits<T>::max();
  }
  static Score gain(const Scheme& scheme, Score score) { return scheme.tilted(score); }

  explicit Differences(const Scheme& scheme) : opening(splat<T>(scheme.opening())) {}

  // A row that starts `down` below the one above, at `h`.
  KBAND_INLINE Row start(V down, V h) const { return {down, sub(down, opening), h}; }

  // The H of a row's last cell, less the E on its right.
  KBAND_INLINE static V lag(const Row& row) { return kAffine ? sub(row.down, row.e) : V{}; }

  template <bool kTile>
  KBAND_INLINE V step(Row& row, Flow& flow, const auto& gain) const {
    const V down = row.down, across = flow.across;
    // H = max(H diagonal + gain, E, V). With linear gaps, E and V are the neighbours themselves.
    const V z = kAffine ? max(max(gain, row.e), flow.v) : max(max(gain, down), across);
    flow.across = sub(z, down);  // H - H left
    row.down = sub(z, across);   // H - H above
    if constexpr (kAffine) {
      const V opened = sub(z, opening);         // H - q
      flow.v = sub(max(flow.v, opened), down);  // V below = max(V, H - q), from H left
      row.e = sub(max(row.e, opened), across);  // E on the right = max(E, H - q), from H above
    }
    if constexpr (kTile) row.h = add(row.h, flow.across);
    return z;
  }

  KBAND_INLINE static Row choose(V active, const Row& a, const Row& b) {
    return {active ? a.down : b.down, active ? a.e : b.e, active ? a.h : b.h};
  }

  V opening;
};

// Differences with a second V and E, for two-piece costs (Gotoh 1990).
template <class Lane>
struct TwoPieces : Differences<Lane, true> {
  using Base = Differences<Lane, true>;
  using V = Vector<Lane>;
  static constexpr bool kTwoPiece = true;

  struct Row : Base::Row {
    V short_e;
  };
  struct Flow : Base::Flow {
    V short_v;
  };

  explicit TwoPieces(const Scheme& scheme)
      : Base(scheme),
        toll(splat<Lane>(scheme.toll(1))),
        surcharge(splat<Lane>(scheme.surcharge())) {}

  KBAND_INLINE Row start(V down, V h) const { return {Base::start(down, h), sub(down, toll)}; }

  template <bool kTile>
  KBAND_INLINE void step(Row& row, Flow& flow, const auto& gain) const {
    const V down = row.down, across = flow.across;
    const V z = Base::template step<kTile>(row, flow, max(max(gain, row.short_e), flow.short_v));
    const V opened = sub(z, toll);  // H less the first letter of a gap in the second piece
    flow.short_v = sub(max(sub(flow.short_v, surcharge), opened), down);  // second V below
    row.short_e = sub(max(sub(row.short_e, surcharge), opened), across);  // second E on the right
  }

  KBAND_INLINE static Row choose(V active, const Row& a, const Row& b) {
    return {Base::choose(active, a, b), active ? a.short_e : b.short_e};
  }

  V toll, surcharge;
};

// Scores themselves, for local mode, which has to know where 0 is. Here `across` is H above and
// `down` is H on the diagonal. A lane holds its score plus `zero`.
//
// H is at least 0, so V and E are at least -open, and the lowest values are -open - extend and the
// dearest substitution: `zero` leaves room for both. While every H so far is at most `highest`, the
// next sum is at most highest + best, and fits. So the first H above `highest` is still right, and
// shows in the lane's maximum. Such a pair is redone in wider lanes.
template <class Lane>
struct Absolutes {
  using T = Lane;
  using V = Vector<T>;
  static constexpr bool kLocal = true, kAffine = true, kTwoPiece = false;

  struct Row {
    V down, e, h, best;
  };
  struct Flow {
    V across, v;
  };

  // A substitution dearer than this is on no path, and may as well cost this.
  static Score dearest(const Scheme& scheme) {
    return std::max(scheme.worst, -2 * scheme.open - 1);
  }
  static Score gain(const Scheme& scheme, Score score) { return std::max(score, dearest(scheme)); }
  static Score zero(const Scheme& scheme) {
    return std::numeric_limits<T>::min() +
           std::max({scheme.open + scheme.extend, scheme.short_open + scheme.short_extend,
                     -dearest(scheme)});
  }
  static Score highest(const Scheme& scheme) {
    return std::numeric_limits<T>::max() - scheme.best - zero(scheme);
  }
  static bool fits(const Scheme& scheme) {
    return zero(scheme) < 0 && scheme.best <= std::numeric_limits<T>::max() / 2 &&
           scheme.difference_range() <= std::numeric_limits<T>::max();
  }

  explicit Absolutes(const Scheme& scheme)
      : open(splat<T>(scheme.open)),
        extend(splat<T>(scheme.extend)),
        floor(splat<T>(zero(scheme))) {}

  // A row that starts at `h`, below one that starts at `above`.
  KBAND_INLINE Row start(V above, V h) const { return {above, sub(h, open), h, floor}; }

  template <bool kTile>
  KBAND_INLINE void step(Row& row, Flow& flow, V gain) const {
    const V h = max(max(max(add(row.down, gain), floor), row.e),
                    flow.v);        // H = max(H diagonal + s, 0, E, V)
    const V opened = sub(h, open);  // H - open
    row.down = flow.across;
    flow.across = h;
    flow.v = max(sub(flow.v, extend), opened);  // V below = max(V - extend, H - open)
    row.e = max(sub(row.e, extend), opened);    // E on the right = max(E - extend, H - open)
    if constexpr (kTile) {
      row.h = h;
    } else {
      row.best = max(row.best, h);
    }
  }

  KBAND_INLINE static Row choose(V active, const Row& a, const Row& b) {
    return {active ? a.down : b.down, active ? a.e : b.e, active ? a.h : b.h,
            active ? a.best : b.best};
  }

  V open, extend, floor;
};

// Absolutes with a second V and E, for two-piece costs in local mode.
template <class Lane>
struct LocalTwoPieces : Absolutes<Lane> {
  using Base = Absolutes<Lane>;
  using V = Vector<Lane>;
  static constexpr bool kTwoPiece = true;

  struct Row : Base::Row {
    V short_e;
  };
  struct Flow : Base::Flow {
    V short_v;
  };

  explicit LocalTwoPieces(const Scheme& scheme)
      : Base(scheme),
        short_open(splat<Lane>(scheme.short_open)),
        short_extend(splat<Lane>(scheme.short_extend)) {}

  KBAND_INLINE Row start(V above, V h) const { return {Base::start(above, h), sub(h, short_open)}; }

  template <bool kTile>
  KBAND_INLINE void step(Row& row, Flow& flow, V gain) const {
    // The second E and V compete with the substitution, so they go in as its gain.
    Base::template step<kTile>(row, flow, max(gain, sub(max(row.short_e, flow.short_v), row.down)));
    const V opened = sub(flow.across, short_open);                // H - the second opening
    flow.short_v = max(sub(flow.short_v, short_extend), opened);  // second V below
    row.short_e = max(sub(row.short_e, short_extend), opened);    // second E on the right
  }

  KBAND_INLINE static Row choose(V active, const Row& a, const Row& b) {
    return {Base::choose(active, a, b), active ? a.short_e : b.short_e};
  }

  V short_open, short_extend;
};

// The gains of each query letter against the 32 codes, and of each target letter likewise.
template <class Cells>
struct Gains {
  using T = typename Cells::T;

  explicit Gains(const Scheme& scheme)
      : match(static_cast<T>(Cells::gain(scheme, scheme.match))),
        mismatch(static_cast<T>(Cells::gain(scheme, scheme.mismatch))) {
    for (int a = 0; a < kCodes; ++a) {
      for (int b = 0; b < kCodes; ++b) {
        const bool known = kAllLetters >> a & kAllLetters >> b & 1;
        const Score gain = Cells::gain(scheme, known ? scheme.scores[a][b] : scheme.worst);
        wide[a][b] = static_cast<T>(gain);
        of_query[a][b] = of_target[b][a] = static_cast<std::int8_t>(gain);
        are_bytes &= gain == of_query[a][b];
      }
    }
  }

  T match, mismatch;
  T wide[kCodes][kCodes];
  std::int8_t of_query[kCodes][kCodes], of_target[kCodes][kCodes];
  bool are_bytes = true;
};

}  // namespace kband::KBAND_LEVEL
