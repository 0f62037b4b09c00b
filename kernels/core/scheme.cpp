#include "core/scheme.hpp"

#include <algorithm>

namespace kband {

Scheme::Scheme(const Square<std::int32_t>& scores, const Square<bool>& equal, Score open,
               Score extend, Ends ends)
    : scores(scores), equal(equal), open(open), extend(extend), ends(ends) {
  // In a matrix for nucleotides, too, the four bases have the highest and the lowest score.
  match = mismatch = scores[1][1];
  each_letter_pair([&](Code a, Code b) {
    match = std::max<Score>(match, scores[a][b]);
    mismatch = std::min<Score>(mismatch, scores[a][b]);
  });
  best = std::max<Score>(match, 0);
  worst = std::min<Score>(mismatch, 0);
  each_letter_pair([&](Code a, Code b) {
    compared_as[a] = scores[a][a] == match ? a : kUnmatched;
    const Score compared = compared_as[a] == b ? match : mismatch;
    if (scores[a][b] != compared || match < 0 || (a != b && equal[a][b])) irregular[a] |= 1u << b;
    if (a == b && scores[a][a] == best && equal[a][a]) perfect |= 1u << a;
  });
}

bool Scheme::comparable(Letters query, Letters target) const {
  // Kernels that compare letters take a match unseen. Beside a dear end gap it may not be the best.
  if (dip()) return false;
  for (; query; query &= query - 1) {
    if (irregular[__builtin_ctz(query)] & target) return false;
  }
  return true;
}

}  // namespace kband
