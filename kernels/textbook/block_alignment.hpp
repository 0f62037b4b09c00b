#pragma once

#include <memory>

#include "core/solver.hpp"

namespace kband {

// Its table holds the words of the `typical` letters. It throws TooLarge before it looks at a
// task's floor.
std::shared_ptr<const Solver> block_solver(const Scheme& scheme, Letters typical);

}  // namespace kband
