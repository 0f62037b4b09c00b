#pragma once

#include <memory>
#include <optional>

#include "core/solver.hpp"
#include "textbook/graph.hpp"

namespace kband {

// The cost of a gap of each length, from 0. None is negative.
using GapCosts = std::vector<Score>;

// What stands for the scheme in the bounds of core/bounds.hpp.
class GapBounds {
 public:
  // The costs must reach the length of the longer sequence.
  GapBounds(const Scheme& scheme, const GapCosts& costs, const Pair& pair);

  // The least that so many gap letters or more can cost, however they are cut into gaps. That is
  // the cost of one gap, unless the costs fall somewhere or a split makes a gap cheaper.
  Score cheapest_gap(Index length) const { return least_.at(length); }

  const Ends ends;
  const Score best;

 private:
  std::vector<Score> least_;
};

// The optimal paths in a band. The scheme's own gap costs are not used.
std::unique_ptr<Graph> general_graph(const Scheme& scheme, const GapCosts& costs, const Pair& pair,
                                     Band band, Budget& budget);

// With `band`, it takes the best path inside that half-width.
std::shared_ptr<const Solver> general_gaps_solver(const Scheme& scheme, GapCosts costs,
                                                  std::optional<Index> band);

}  // namespace kband
