// The three kinds of kernel that a SIMD level offers to the engine.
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

  // Gives its next pass to each task that is better off in a lane. Returns those tasks, and leaves
  // the others in the list.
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

struct Kernels {
  std::vector<std::unique_ptr<Sweep>> sweeps;  // the fastest first; the last holds any pair
  std::vector<std::unique_ptr<Lanes>> lanes;
  // For near-identical pairs, if the scheme allows: first in lanes, and then one by one.
  std::unique_ptr<Lanes> narrow;
  std::unique_ptr<Shortcut> shortcut;
};

}  // namespace kband
