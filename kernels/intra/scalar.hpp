#pragma once

#include <memory>

#include "core/sweep.hpp"

namespace kband {

// One cell at a time. With a fence, no path leaves that band: the sweep behind `--band`.
std::unique_ptr<Sweep> scalar_sweep(const Scheme& scheme, Budget& budget, Band fence = {});

}  // namespace kband
