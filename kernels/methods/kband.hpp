#pragma once

#include "core/kernels.hpp"

namespace kband {

// One pass over the task's band, and whether it proved the outcome. If so, and if the task is
// kept, fills the path, if given.
bool kband_pass(Sweep& sweep, Task& task, Path* path);

// The best path that stays inside the task's band, optimal or not.
void fixed_band(Sweep& sweep, RowFiller filler, Task& task, Path* path);

}  // namespace kband
