// The interface of the textbook methods, which align a whole pair in one call and use no Sweep.
#pragma once

#include "core/pair.hpp"

namespace kband {

// Many threads use one solver at once.
class Solver {
 public:
  // The `k` and `exact` columns.
  struct Proof {
    Index k;
    bool exact;
  };

  virtual ~Solver() = default;

  // Sets the task's score and method. If the task is kept, fills the path, if given.
  virtual Proof solve(Task& task, Path* path, Budget& budget) const = 0;
};

}  // namespace kband
