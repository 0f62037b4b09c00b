#pragma once

#include <memory>

#include "core/kernels.hpp"

namespace kband {

// One cell at a time. It holds any pair.
std::unique_ptr<Sweep> scalar_sweep(const Scheme& scheme, Budget& budget);

// The sweep behind `--band`: no path leaves the fence. If there is a `filler` and 32 bits hold the
// pair's scores, its rows are filled on vectors.
std::unique_ptr<Sweep> fenced_sweep(const Scheme& scheme, Budget& budget, const Pair& pair,
                                    Band fence, RowFiller filler);

}  // namespace kband
