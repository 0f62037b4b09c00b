#pragma once

#include <memory>

#include "textbook/graph.hpp"

namespace kband {

// The optimal paths in a band under the scheme's own gap costs, which must be of one piece.
std::unique_ptr<Graph> affine_graph(const Scheme& scheme, const Pair& pair, Band band);

}  // namespace kband
