// The recurrence of core/scheme.hpp (Gotoh 1982), with H, V and E kept for every cell of the band.
// An edge is one letter long, so a node has at most four, and counting paths is linear in the band.
// Cells have 32 bits where the pair's scores allow, and else 64.
#include "textbook/affine_graph.hpp"

namespace kband {
namespace {

using enum Move;

template <class T>
class AffineGraph final : public Graph {
 public:
  AffineGraph(const Scheme& scheme, const Pair& pair, Band band)
      : Graph(scheme, pair, band), h_(pair, band, 3), v_(h_), e_(h_) {
    for (Index i = 0; i <= pair.m; ++i) {
      for (Index j = first(i); j <= last(i); ++j) fill(i, j);
    }
  }

 private:
  struct Costs {
    Score open, extend;
  };

  // Of the gap that enters a node.
  Costs costs(const Node& node) const {
    const auto [i, j, move] = node;
    const bool on_edge = move == kInsertion ? j == 0 || j == pair_.n : i == 0 || i == pair_.m;
    if (on_edge && scheme_.end_gaps) return {scheme_.end_gaps->open, scheme_.end_gaps->extend};
    return {scheme_.open, scheme_.extend};
  }

  void fill(Index i, Index j) {
    const auto gap = [&](Move move, Score h, Score open_gap) {
      const Costs cost = costs({i, j, move});
      return static_cast<T>(std::max(h - cost.open, open_gap - cost.extend));
    };
    if (holds(i - 1, j)) v_(i, j) = gap(kInsertion, h_(i - 1, j), v_(i - 1, j));
    if (holds(i, j - 1)) e_(i, j) = gap(kDeletion, h_(i, j - 1), e_(i, j - 1));
    Score score = std::max(v_(i, j), e_(i, j));
    if (i && j) score = std::max(score, h_(i - 1, j - 1) + substitution(i, j));
    if (may_start(scheme_.ends, i, j)) score = std::max<Score>(score, 0);
    h_(i, j) = static_cast<T>(score);
    offer(i, j, score);
  }

  Score held(Index i, Index j) const override { return h_(i, j); }

  Score after_gap(const Node& node) const override {
    return (node.move == kInsertion ? v_ : e_)(node.i, node.j);
  }

  std::vector<Node> before_gap(const Node& node, Score score) const override {
    const bool insertion = node.move == kInsertion;
    const Index i = node.i - insertion, j = node.j - !insertion;
    std::vector<Node> nodes;
    const auto [open, extend] = costs(node);
    if (open == extend) {
      collect(i, j, score + open, {kStart, kDiagonal, kInsertion, kDeletion}, nodes);
    } else {
      const Move other = insertion ? kDeletion : kInsertion;
      collect(i, j, score + open, {kStart, kDiagonal, other}, nodes);
      collect(i, j, score + extend, {node.move}, nodes);
    }
    return nodes;
  }

  Grid<T> h_, v_, e_;
};

}  // namespace

std::unique_ptr<Graph> affine_graph(const Scheme& scheme, const Pair& pair, Band band) {
  const Index longest = pair.m + pair.n + 1;
  const Score at_ends = scheme.end_gaps ? 2 * scheme.end_gap(longest) : 0;
  if (fits_32_bits(scheme, pair, scheme.gap(longest) + at_ends)) {
    return std::make_unique<AffineGraph<std::int32_t>>(scheme, pair, band);
  }
  return std::make_unique<AffineGraph<Score>>(scheme, pair, band);
}

}  // namespace kband
