#pragma once

#include <memory>

#include "core/solver.hpp"

namespace kband {

// For global mode with linear gaps. It throws TooLarge before it looks at a task's floor.
std::shared_ptr<const Solver> lz78_solver(const Scheme& scheme);

}  // namespace kband
