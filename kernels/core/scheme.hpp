// How alignments are scored, in whole numbers.
//
// Rows i follow the query and columns j the target. Every kernel computes (Gotoh 1982)
//
//   V[i][j] = max(H[i-1][j] - open, V[i-1][j] - extend)      an insertion, I
//   E[i][j] = max(H[i][j-1] - open, E[i][j-1] - extend)      a deletion, D
//   H[i][j] = max(H[i-1][j-1] + s(i, j), V[i][j], E[i][j])   and at least 0 in local mode
//
// most of them on the tilted table H + extend * (i + j). There a gap costs open - extend
// whatever its length, and a substitution gains 2 * extend.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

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
  Score best = 0, worst = 0;  // of the substitution scores and 0

  // Where the scores are just these two, and `match` is the best, comparing letters replaces
  // looking them up.
  Score match = 0, mismatch = 0;
  std::array<Code, kCodes> compared_as{};   // kUnmatched for a letter that fails to match itself
  std::array<Letters, kCodes> irregular{};  // the partners with which a letter scores otherwise

  Letters perfect = 0;  // the letters that match themselves with the best score

  Score opening() const { return open - extend; }
  bool two_piece() const { return short_extend != extend; }
  bool linear() const { return open == extend && !two_piece(); }
  // Whether bit-vectors serve: every edit costs 1, and no score in the last column is wanted.
  bool unit_costs() const {
    return linear() && extend == 1 && match == 0 && mismatch == -1 && !ends.query_end;
  }
  Score gap(Index length) const { return length ? toll(length) + length * extend : 0; }

  // What a gap costs on the tilted table, and what each letter adds to that in the second piece.
  Score toll(Index length) const {
    return std::min(opening(), short_open - short_extend + length * surcharge());
  }
  Score surcharge() const { return short_extend - extend; }

  // Whether `match` and `mismatch` give every score between these letters.
  bool comparable(Letters query, Letters target) const;

  // A bound on the size of every value in the recurrence on differences.
  Score difference_range() const { return best + 2 * extend + 3 * opening() + surcharge() + 1; }

  // A tilted substitution score, raised to where an insertion and a deletion still beat it.
  Score tilted(Score score) const {
    const Score gain = score + 2 * extend, least = -2 * opening() - 1;
    return gain < least ? least : gain;
  }
};

}  // namespace kband
