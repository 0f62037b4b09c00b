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
  void fill(Index i, Index j) {
    const auto gap = [&](Score h, Score open_gap) {
      return static_cast<T>(std::max(h - scheme_.open, open_gap - scheme_.extend));
    };
    if (holds(i - 1, j)) v_(i, j) = gap(h_(i - 1, j), v_(i - 1, j));
    if (holds(i, j - 1)) e_(i, j) = gap(h_(i, j - 1), e_(i, j - 1));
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
    if (scheme_.linear()) {
      collect(i, j, score + scheme_.open, {kStart, kDiagonal, kInsertion, kDeletion}, nodes);
    } else {
      const Move other = insertion ? kDeletion : kInsertion;
      collect(i, j, score + scheme_.open, {kStart, kDiagonal, other}, nodes);
      collect(i, j, score + scheme_.extend, {node.move}, nodes);
    }
    return nodes;
  }

  Grid<T> h_, v_, e_;
};

}  // namespace

std::unique_ptr<Graph> affine_graph(const Scheme& scheme, const Pair& pair, Band band) {
  if (fits_32_bits(scheme, pair, scheme.gap(pair.m + pair.n + 1))) {
    return std::make_unique<AffineGraph<std::int32_t>>(scheme, pair, band);
  }
  return std::make_unique<AffineGraph<Score>>(scheme, pair, band);
}

}  // namespace kband
