#include "textbook/graph.hpp"

namespace kband {

using enum Move;

std::vector<Node> Graph::ends() const {
  // Every empty alignment is the same one, where they would differ only in their place.
  const bool single = !pair_.shorter() || (scheme_.ends.local && best_ == 0);
  std::vector<Node> nodes;
  for (Index i = 0; i <= pair_.m; ++i) {
    for (Index j = first(i); j <= last(i); ++j) {
      if (!may_end(scheme_.ends, pair_, i, j) || held(i, j) != best_) continue;
      for (const Move move : {kStart, kDiagonal, kInsertion, kDeletion}) {
        const Node node{i, j, move};
        if (score_of(node) != best_ || pads(node, best_)) continue;
        nodes.push_back(node);
        if (single) return nodes;
      }
    }
  }
  return nodes;
}

std::vector<Node> Graph::before(const Node& node) const {
  const auto [i, j, move] = node;
  if (move == kStart || !holds(i, j)) return {};
  if (move != kDiagonal) return before_gap(node, after_gap(node));
  std::vector<Node> nodes;
  collect(i - 1, j - 1, cell(i - 1, j - 1), {kStart, kDiagonal, kInsertion, kDeletion}, nodes);
  return nodes;
}

Path Graph::path_through(std::span<const Node> nodes) const {
  Path path{{}, nodes.back().i, nodes.front().i, nodes.back().j, nodes.front().j};
  for (std::size_t step = 1; step < nodes.size(); ++step) {
    const auto [i, j, move] = nodes[step - 1];
    const Index length = std::max(i - nodes[step].i, j - nodes[step].j);
    path.prepend(operation_of(move), length);
  }
  return path;
}

Path Graph::standard_path() const {
  std::vector<Node> nodes{ends().at(0)};
  while (nodes.back().move != kStart) nodes.push_back(before(nodes.back()).at(0));
  return path_through(nodes);
}

void Graph::collect(Index i, Index j, Score score, std::initializer_list<Move> moves,
                    std::vector<Node>& nodes) const {
  if (!holds(i, j) || (scheme_.ends.local && score == best_)) return;
  for (const Move move : moves) {
    const Node node{i, j, move};
    if (!pads(node, score) && score_of(node) == score) nodes.push_back(node);
  }
}

Score Graph::score_of(const Node& node) const {
  const auto [i, j, move] = node;
  if (move == kStart) return may_start(scheme_.ends, i, j) ? 0 : kNever;
  if (move == kDiagonal) return i && j ? held(i - 1, j - 1) + substitution(i, j) : kNever;
  return after_gap(node);
}

bool Graph::pads(const Node& node, Score score) const {
  const Ends& ends = scheme_.ends;
  const auto [i, j, move] = node;
  if (ends.local) return move != kStart && score <= 0;
  if (move == kInsertion) return (j == 0 && ends.query_start) || (j == pair_.n && ends.query_end);
  return move == kDeletion && ((i == 0 && ends.target_start) || (i == pair_.m && ends.target_end));
}

}  // namespace kband
