// Chooses each pair's method, and the band of its next pass. A wrong guess here costs time, never
// the answer.
#pragma once

#include "core/sweep.hpp"

namespace kband {

class Chooser {
 public:
  // `dissimilar` is the method for pairs that KBand does not suit. `typical` are the letters of
  // ordinary sequences, from which it learns what unrelated ones score.
  Chooser(const Scheme& scheme, Method method, Method dissimilar, Letters typical);

  // Whether diagonal transition is worth a try.
  bool near_identical(const Pair& pair) const;

  // Both set the task's method and k. A pass costs `overhead` columns more than its band's.
  void first(Task& task, Index overhead) const;
  void next(Task& task, Score before, Index overhead) const;

  // The same, for a task whose score so far is taken to be close to the best.
  void last(Task& task) const;

 private:
  bool beats_chance(const Task& task) const;
  bool shares_words(const Pair& pair, int samples, int needed) const;
  void take_whole_table(Task& task) const;

  const Scheme& scheme_;
  const Method method_, dissimilar_;
  // With free ends or a matrix, only close relatives have a band much smaller than the table.
  const bool demanding_;
  double related_;  // the score a letter above which two sequences are taken to be related
  int word_;        // letters in a word that is unlikely to be shared by chance
};

}  // namespace kband
