#include "engine/one_pair.hpp"

#include "textbook/affine_graph.hpp"

namespace kband {
namespace {

// A graph of two-piece costs takes each gap whole, or a length at which the pieces tie would count
// twice.
GapCosts costs_for(const Scheme& scheme, GapCosts costs, const Pair& pair) {
  if (!scheme.two_piece()) return costs;
  costs.resize(std::max(pair.m, pair.n) + 1);
  for (Index length = 0; length < std::ssize(costs); ++length) costs[length] = scheme.gap(length);
  return costs;
}

}  // namespace

OnePair::OnePair(const Scheme& scheme, const GapCosts& costs, std::vector<Code> query,
                 std::vector<Code> target)
    : scheme_(scheme),
      query_(std::move(query)),
      target_(std::move(target)),
      pair_{query_.data(), target_.data(), std::ssize(query_), std::ssize(target_)},
      costs_(costs_for(scheme, costs, pair_)) {
  if (!costs.empty()) bounds_.emplace(scheme_, costs_, pair_);
}

Score OnePair::bound(Index k) const {
  return bounds_ ? outside_bound(*bounds_, pair_, k) : outside_bound(scheme_, pair_, k);
}

Index OnePair::narrowest(Score score) const {
  return bounds_ ? least_k(*bounds_, pair_, score) : least_k(scheme_, pair_, score);
}

void OnePair::fill(Index k) {
  Budget budget{0, stopped_};
  const Band band = Band::around(pair_, k);
  graph_.reset();
  graph_ = !costs_.empty() ? general_graph(scheme_, costs_, pair_, band, budget)
                           : affine_graph(scheme_, pair_, band);
}

const Graph& OnePair::graph() const {
  if (!graph_) throw std::logic_error("no band is filled");
  return *graph_;
}

Rows OnePair::row(std::span<const Node> nodes) const {
  Task task{pair_, 0, kNever};
  task.score = graph().best();
  const Path path = graph().path_through(nodes);
  Rows rows(1, true);
  rows.record(scheme_, task, 0, true, &path);
  rows.close();
  return rows;
}

}  // namespace kband
