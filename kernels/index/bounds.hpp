// What a pair must have in order to pass a job's thresholds. The numbers are worked out, and
// proved, in `pipeline/kband/index/bounds.py`.
#pragma once

#include <cmath>
#include <vector>

#include "core/scheme.hpp"

namespace kband::index {

constexpr Index kAnyEdits = Index{1} << 40;

// A passing alignment of lengths m and n that scores at least `floor` has at most
// query * m + target * n + shorter * min(m, n) + score * floor + constant edits.
// `shorter` is not positive, so the limit is convex in n.
struct EditLimit {
  double query, target, shorter, score, constant;

  double at(Index m, Index n, Score floor) const {
    return query * m + target * n + shorter * std::min(m, n) + score * floor + constant;
  }
};

struct Bounds {
  std::vector<EditLimit> limits;
  bool inside;      // the edits are counted against a part of the target, not all of it
  double coverage;  // and over at least this share of the query

  // The score is at most the sum of `best` over the query's bytes, less the greatest of three
  // losses: by its lost words, by the letters that the target lacks, and by those it has too many.
  std::array<Score, 256> best, best_of_complement;
  Score per_word, per_missing_letter, per_surplus_letter;
  Index free_words;

  // For a target whose length lies from `shortest` to `longest`. Below 0, none can pass.
  Index most_edits(Index m, Index shortest, Index longest, Score floor) const {
    double most = kAnyEdits;
    for (const EditLimit& limit : limits) {
      most = std::min(most, std::max(limit.at(m, shortest, floor), limit.at(m, longest, floor)));
    }
    if (most < 0) return -1;
    // Each letter by which the lengths differ is an edit.
    const Index edits = static_cast<Index>(most);
    if (m - uncovered(m) - longest > edits || (!inside && shortest - m > edits)) return -1;
    return edits;
  }

  // How many letters of the query may lie outside the alignment.
  Index uncovered(Index m) const { return m - static_cast<Index>(coverage * m); }

  // How many disjoint words of the query the target may lack. An edit spoils at most one. So do
  // each `word` letters outside the alignment, and each of its two ends.
  Index most_lost_words(Index m, Index edits, int word) const {
    return edits + (uncovered(m) ? uncovered(m) / word + 2 : 0);
  }

  // The same, if at most `loss` of the best score may be lost.
  Index most_lost_words(Score loss) const {
    return per_word ? loss / per_word + free_words : kAnyEdits;
  }

  Score least_loss(Index m, Index shortest, Index longest, Index lost_words) const {
    return std::max({per_word * (lost_words - free_words), per_missing_letter * (m - longest),
                     per_surplus_letter * (shortest - m), Score{0}});
  }
};

}  // namespace kband::index
