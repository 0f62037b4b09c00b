// The kinds of kernel that a SIMD level offers to the engine.
#pragma once

#include <functional>
#include <memory>

#include "core/sweep.hpp"

namespace kband {

// Passes over many short pairs at once, one pair a lane.
class Lanes {
 public:
  // Is given each task that a pass has settled, and its path if one was traced.
  using Finish = std::function<void(const Task&, const Path*)>;

  virtual ~Lanes() = default;

  // Runs the next pass of each task that is faster in a lane than alone. Returns those tasks, and
  // leaves the others in the list.
  virtual std::vector<Task*> pass(std::vector<Task*>& tasks, bool trace, const Finish& finish) = 0;
};

// A method that is fast for near-identical pairs, and gives up on others.
class Shortcut {
 public:
  virtual ~Shortcut() = default;

  // Whether it has found the task's score. If so, and if the task is kept, fills the path, if
  // given.
  virtual bool settle(Task& task, Path* path) = 0;
};

// Part of one row of the tilted table, in 32 bits, to be moved down by a row. Place 0 is the cell
// on its left. The arrays have kSpare more places after `count`, which are left as they are.
struct TableRow {
  static constexpr Index kSpare = 32;

  const Scheme& scheme;
  Code query;
  const Code* target;  // place x has the letter target[x]
  std::int32_t *h, *v;
  Index count;
  std::int32_t diagonal;  // H above place 0
  std::int32_t tilt;      // of place 0
};

// Returns the highest H, without its tilt. It needs scores that fit a byte, and one piece.
using RowFiller = std::int32_t (*)(const TableRow&);

struct Kernels {
  std::vector<std::unique_ptr<Sweep>> sweeps;  // the fastest first; the last holds any pair
  std::vector<std::unique_ptr<Lanes>> lanes;
  // For near-identical pairs, if the scheme allows: first in lanes, and then one by one.
  std::unique_ptr<Lanes> narrow;
  std::unique_ptr<Shortcut> shortcut;
  RowFiller fenced_row = nullptr;  // for a band that no path may leave
};

}  // namespace kband
