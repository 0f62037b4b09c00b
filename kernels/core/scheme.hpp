// How alignments are scored, in whole numbers.
//
// Rows i follow the query and columns j the target. Every kernel computes (Gotoh 1982)
//
//   V[i][j] = max(H[i-1][j] - open, V[i-1][j] - extend)      an insertion, I
//   E[i][j] = max(H[i][j-1] - open, E[i][j-1] - extend)      a deletion, D
//   H[i][j] = max(H[i-1][j-1] + s(i, j), V[i][j], E[i][j])   and at least 0 in local mode
//
// Most of them work on the *tilted* table, H + extend * (i + j), which saves the two subtractions
// of `extend`. There a gap costs q = open - extend whatever its length, and a substitution of score
// s has the *gain* s + 2 * extend.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <optional>

#define KBAND_INLINE inline __attribute__((always_inline))

namespace kband {

using Score = std::int64_t;
using Index = std::int64_t;

// A letter's place in the alphabet, from 1. Code 0 pads vectors, and no letter has kUnmatched.
using Code = std::uint8_t;
constexpr int kCodes = 32;
constexpr Code kUnmatched = 31;

// A set of letters, one bit a code.
using Letters = std::uint32_t;
constexpr Code kLastLetter = 27;  // A to Z, then *
constexpr Letters kAllLetters = (2u << kLastLetter) - 2;

template <class Visit>
void each_letter_pair(Visit visit) {
  for (Code a = 1; a <= kLastLetter; ++a) {
    for (Code b = 1; b <= kLastLetter; ++b) visit(a, b);
  }
}

// Scores and costs below 2^24 and lengths below 2^31 keep every sum far from these.
constexpr Score kNever = -(Score{1} << 60);
constexpr Index kFar = Index{1} << 32;

// The ends whose letters may stay unaligned at no cost. Local mode has all four.
struct Ends {
  bool query_start = false, query_end = false, target_start = false, target_end = false;
  bool local = false;

  bool any() const { return query_start || query_end || target_start || target_end; }
};

// The price of gaps along the four edges of a global alignment's table: see `core/end_gaps.hpp`.
struct EndGaps {
  Score open, extend;
};

struct Scheme {
  template <class T>
  using Square = std::array<std::array<T, kCodes>, kCodes>;

  Scheme(const Square<std::int32_t>& scores, const Square<bool>& equal, Score open, Score extend,
         Ends ends);

  Square<std::int32_t> scores;
  Square<bool> equal;  // what the CIGAR calls `=`
  Score open, extend;
  // A second affine cost, which opens for less and extends for more. A gap takes the cheaper one.
  Score short_open = open, short_extend = extend;
  Ends ends;
  std::optional<EndGaps> end_gaps;  // only with no free ends and no second piece
  Score best = 0, worst = 0;        // of the substitution scores and 0

  // The highest and lowest substitution score. If a pair's letters have no other scores, the
  // kernels compare letters instead of looking their scores up.
  Score match = 0, mismatch = 0;
  std::array<Code, kCodes> compared_as{};   // kUnmatched for a letter that fails to match itself
  std::array<Letters, kCodes> irregular{};  // the partners with which a letter scores otherwise

  Letters perfect = 0;  // the letters that match themselves with the best score

  Score opening() const { return open - extend; }
  bool two_piece() const { return short_extend != extend; }
  bool linear() const { return open == extend && !two_piece(); }
  // Whether bit-vectors serve: every edit costs 1, and no score in the last column is wanted.
  bool unit_costs() const {
    return linear() && extend == 1 && match == 0 && mismatch == -1 && !ends.query_end && !end_gaps;
  }
  Score gap(Index length) const { return length ? toll(length) + length * extend : 0; }

  // What a gap costs on the tilted table, and what each letter adds to that in the second piece.
  Score toll(Index length) const {
    return std::min(opening(), short_open - short_extend + length * surcharge());
  }
  Score surcharge() const { return short_extend - extend; }

  Score end_gap(Index length) const {
    return length ? end_gaps->open + (length - 1) * end_gaps->extend : 0;
  }

  // The least that so many letters of I, or of D, can cost. Cutting them into several gaps never
  // helps, as no opening is cheaper than the lower of the two extensions.
  Score cheapest_gap(Index length) const {
    return end_gaps ? std::min(gap(length), end_gap(length)) : gap(length);
  }

  // The most by which a gap letter along an edge, free or not, is cheaper than `extend`.
  Score discount(bool free) const {
    return free ? extend : end_gaps ? std::max<Score>(extend - end_gaps->extend, 0) : 0;
  }

  // Whether column 0, and row 0, are given by `edge` and not by an ordinary gap from the corner.
  bool own_first_column() const { return ends.query_start || end_gaps; }
  bool own_first_row() const { return ends.target_start || end_gaps; }

  // The tilted H of such a column or row, so many letters from the corner.
  Score edge(Index length) const {
    return extend * length - (end_gaps ? std::min(end_gap(length), gap(length) + dip()) : 0);
  }

  // How far `edge` may lie below an ordinary gap: 0 unless end gaps are the dearer. A leading gap
  // that costs this much more loses to the path that takes one substitution first and then the same
  // gap as an inner one. So its price can be capped there, which keeps all differences small.
  Score dip() const {
    const bool dearer = end_gaps && (end_gaps->open > open || end_gaps->extend > extend);
    return dearer ? best - worst + 1 : 0;
  }

  // Whether `match` and `mismatch` give every score between these letters.
  bool comparable(Letters query, Letters target) const;

  // The highest gain, G.
  Score best_gain() const { return best + 2 * extend; }

  // A bound on the size of every value in the recurrence on differences, at any length.
  //
  // Take the diagonal neighbour H[i-1][j-1] as 0. The cells above and on the left are at least -q,
  // since a gap reaches them, so H[i][j] is at least -2q and a gap opened from it at least -3q.
  // H[i][j] is at most G: take the last query letter and the last target letter out of its path,
  // and what is left is a path to the diagonal neighbour with at most one substitution less and no
  // more gaps. V and E are at most H, and two neighbours differ by at most G + q. A second piece
  // goes lower by one surcharge, and dear end gaps widen both sides by their dip.
  Score difference_range() const { return best_gain() + 3 * opening() + surcharge() + dip() + 1; }

  // A substitution's gain. One that loses to an insertion and a deletion is on no optimal path, so
  // it is raised to where it only just loses, which keeps it inside the range.
  Score tilted(Score score) const {
    return std::max(score + 2 * extend, -2 * opening() - dip() - 1);
  }
};

}  // namespace kband
