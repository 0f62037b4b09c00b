// Any cost g(L) for a gap of L letters (Waterman, Smith and Beyer 1976), in cubic time.
//
//   V[i][j] = max over L of A[i-L][j] - g(L)        A = max(M, E): an insertion may follow
//   E[i][j] = max over L of B[i][j-L] - g(L)        B = max(M, V): a deletion may follow
//   M[i][j] = max(A, B)[i-1][j-1] + s(i, j)         and at least 0 where a path may start
//
// No gap follows one of its own kind, so a run of gap letters is charged once, concave or not.
// Cells have 32 bits where the pair's scores allow, and else 64, which holds costs up to 2^44.
// As in KBand, a narrow band gives a score, and that score the band that proves it.
#include "textbook/general_gaps.hpp"

namespace kband {
namespace {

using enum Move;

constexpr Index kTrialBand = 16;

// The inner loop of both kinds of gap, which compilers turn into vector code.
template <class T>
void lift(T* __restrict scores, const T* __restrict terms, T shift, Index count) {
  for (Index x = 0; x < count; ++x) scores[x] = std::max<T>(scores[x], terms[x] + shift);
}

template <class T>
class GeneralGraph final : public Graph {
 public:
  GeneralGraph(const Scheme& scheme, std::span<const Score> costs, const Pair& pair, Band band,
               Budget& budget)
      : Graph(scheme, pair, band), a_(pair, band, 2), b_(a_) {
    for (const Score cost : costs) gains_.push_back(static_cast<T>(-cost));
    for (Index i = 0; i <= pair.m; ++i) budget.spend(Kernel::kTextbook, insert_into(i) + finish(i));
  }

 private:
  // Leaves V in a row of B. Both return the number of gaps tried.
  Index insert_into(Index i) {
    Index tried = 0;
    for (Index above = i - 1; above >= 0 && last(above) >= first(i); --above) {
      const Index count = last(above) - first(i) + 1;
      lift(&b_(i, first(i)), &a_(above, first(i)), gains_[i - above], count);
      tried += count;
    }
    return tried;
  }

  // Each finished cell offers its deletions to the rest of the row, so A holds E when it is
  // reached.
  Index finish(Index i) {
    for (Index j = first(i); j <= last(i); ++j) {
      T entered = may_start(scheme_.ends, i, j) ? 0 : kUnreached<T>;
      if (i && j) entered = std::max<T>(entered, held(i - 1, j - 1) + substitution(i, j));
      a_(i, j) = std::max(a_(i, j), entered);
      b_(i, j) = std::max(b_(i, j), entered);
      offer(i, j, held(i, j));
      lift(&a_(i, j) + 1, gains_.data() + 1, b_(i, j), last(i) - j);
    }
    return (last(i) - first(i)) * (last(i) - first(i) + 1) / 2;
  }

  Score held(Index i, Index j) const override { return std::max(a_(i, j), b_(i, j)); }

  // Calls visit(i, j, length, score) for each gap into a node, the shortest first.
  template <class Visit>
  void each_gap(const Node& node, Visit visit) const {
    const bool insertion = node.move == kInsertion;
    for (Index length = 1;; ++length) {
      const Index i = node.i - insertion * length, j = node.j - !insertion * length;
      if (!holds(i, j)) return;
      visit(i, j, length, (insertion ? a_ : b_)(i, j) + gains_[length]);
    }
  }

  Score after_gap(const Node& node) const override {
    Score best = kNever;
    each_gap(node, [&](Index, Index, Index, Score score) { best = std::max(best, score); });
    return best;
  }

  std::vector<Node> before_gap(const Node& node, Score score) const override {
    const Move other = node.move == kInsertion ? kDeletion : kInsertion;
    std::vector<Node> nodes;
    each_gap(node, [&](Index i, Index j, Index length, Score reached) {
      if (reached != score) return;
      collect(i, j, score - gains_[length], {kStart, kDiagonal, other}, nodes);
    });
    if (node.move == kInsertion) prefer_inserting(node, nodes);
    return nodes;
  }

  // Where a longer insertion costs just what its two parts would, as with linear costs, the tie
  // rule sees a second insertion after the first, and takes it before a deletion.
  void prefer_inserting(const Node& node, std::vector<Node>& nodes) const {
    const auto stops = [&](const Node& stop) {
      return stop.move != kDeletion || std::ranges::none_of(nodes, [&](const Node& further) {
               return further.i < stop.i &&
                      gains_[node.i - further.i] ==
                          gains_[node.i - stop.i] + gains_[stop.i - further.i];
             });
    };
    const auto chosen = std::ranges::find_if(nodes, stops);
    if (chosen != nodes.end()) std::rotate(nodes.begin(), chosen, chosen + 1);
  }

  Grid<T> a_, b_;
  std::vector<T> gains_;  // -g
};

std::span<const Score> costs_within(const GapCosts& costs, const Pair& pair) {
  const Index count = std::max(pair.m, pair.n) + 1;
  if (count > std::ssize(costs)) throw std::out_of_range("a gap may be longer than the costs go");
  return std::span(costs).first(count);
}

class GeneralGapsSolver final : public Solver {
 public:
  GeneralGapsSolver(const Scheme& scheme, GapCosts costs, std::optional<Index> band)
      : scheme_(scheme), costs_(std::move(costs)), band_(band) {}

  Proof solve(Task& task, Path* path, Budget& budget) const override {
    const Pair& pair = task.pair;
    const GapBounds bounds(scheme_, costs_, pair);
    task.method = Method::kGeneralGaps;
    task.k = band_.value_or(kTrialBand);
    while (true) {
      const auto graph = general_graph(scheme_, costs_, pair, Band::around(pair, task.k), budget);
      task.score = graph->best();
      if (band_ || proves(bounds, pair, task.k, task.least())) {
        if (path && task.kept()) *path = graph->standard_path();
        break;
      }
      task.k = least_k(bounds, pair, task.least());
    }
    const Index k = band_ ? *band_ : doubled_k(bounds, pair, task.score);
    return {k, proves(bounds, pair, k, task.score)};
  }

 private:
  const Scheme scheme_;
  const GapCosts costs_;
  const std::optional<Index> band_;
};

}  // namespace

GapBounds::GapBounds(const Scheme& scheme, const GapCosts& costs, const Pair& pair)
    : ends(scheme.ends), best(scheme.best) {
  const auto within = costs_within(costs, pair);
  least_.assign(within.begin(), within.end());
  for (Index length = 2; length < std::ssize(least_); ++length) {
    for (Index part = 1; part <= length / 2; ++part) {
      least_[length] = std::min(least_[length], least_[part] + least_[length - part]);
    }
  }
  for (Index length = std::ssize(least_) - 2; length > 0; --length) {
    least_[length] = std::min(least_[length], least_[length + 1]);
  }
}

std::unique_ptr<Graph> general_graph(const Scheme& scheme, const GapCosts& costs, const Pair& pair,
                                     Band band, Budget& budget) {
  const auto within = costs_within(costs, pair);
  if (fits_32_bits(scheme, pair, std::ranges::max(within))) {
    return std::make_unique<GeneralGraph<std::int32_t>>(scheme, within, pair, band, budget);
  }
  return std::make_unique<GeneralGraph<Score>>(scheme, within, pair, band, budget);
}

std::shared_ptr<const Solver> general_gaps_solver(const Scheme& scheme, GapCosts costs,
                                                  std::optional<Index> band) {
  return std::make_shared<GeneralGapsSolver>(scheme, std::move(costs), band);
}

}  // namespace kband
