// Alignment in linear space (Hirschberg 1975), with affine gaps (Myers and Miller 1988).
//
// A forward sweep and a backward one meet in the middle row. An optimal path crosses it where
//
//   forward H + backward H,   or inside an insertion   forward V + backward V + open - extend
//
// is highest. Several crossings may tie. So the lower half is solved first, from all of them with
// their forward scores, and the upper half then ends where the tie rule has come to.
//
// The first pass over the table keeps as many evenly spaced borders as the budget holds, and so
// makes the first levels of splits at once. A piece whose borders all fit is solved directly.
#include "methods/hirschberg.hpp"

#include "methods/pass.hpp"

namespace kband {
namespace {

Scheme anchored(Scheme scheme) {
  scheme.ends = {}, scheme.end_gaps.reset();
  return scheme;
}

std::vector<Code> reversed(const Code* letters, Index length) {
  std::vector<Code> codes(length + 2 * kMargin);
  std::reverse_copy(letters, letters + length, codes.begin() + kMargin);
  return codes;
}

class Splitter {
 public:
  Splitter(Sweep& forward, const SweepMaker& make_sweep, const Pair& pair)
      : forward_(forward),
        scheme_(forward.scheme),
        pair_(pair),
        backward_scheme_(anchored(scheme_)),
        backward_(make_sweep(backward_scheme_)),
        query_(reversed(pair_.query, pair_.m)),
        target_(reversed(pair_.target, pair_.n)) {}

  // Walks back to the border.
  void solve(Border top, Walker& walker) {
    while (!walker.arrived(scheme_) && walker.i > top.row) {
      const Goal goal{walker.i, walker.j, walker.score};
      Band band;
      top.prune(scheme_, goal, band);
      const Index rows = walker.i - top.row;
      if (fits(forward_, rows, walker.j - top.first + 1)) {
        return trace(forward_, pair_, std::move(top), walker, forward_.budget.bytes / 2);
      }
      Border middle = top;
      Cell ignored;
      descend(forward_, pair_, middle, top.row + rows / 2, goal, band, ignored);
      // A backward sweep cannot start inside a deletion, as the exit to an end gap may.
      if (walker.state != Walker::State::kDeletion) {
        middle.start_at(std::min(first_crossing(middle, walker).j, first_start(middle, goal)));
      }
      solve(middle.compact(), walker);
    }
  }

  static bool fits(const Sweep& sweep, Index rows, Index columns) {
    const Index each = Border::bytes_for(columns, sweep.scheme.two_piece());
    const Index room = std::max<Index>(2, sweep.budget.bytes / 2 / each);
    return columns == 1 || rows / sweep.height < room;
  }

 private:
  // The leftmost of the best crossings, by a sweep from the walker back to the border.
  Cell first_crossing(const Border& middle, const Walker& walker) {
    const Pair turned{query_.data() + kMargin + pair_.m - walker.i,
                      target_.data() + kMargin + pair_.n - walker.j, walker.i - middle.row,
                      walker.j - middle.first, pair_.comparable};
    Border back = Border::origin(backward_scheme_, turned.n);
    if (walker.state == Walker::State::kInsertion) *back.lag(0) = 0;
    Cell ignored, crossing;
    descend(*backward_, turned, back, turned.m, {turned.m, turned.n, kNever}, {}, ignored);

    Score rest = back.last_score - scheme_.extend * (turned.m + turned.n);
    middle.each(scheme_, [&](Index j, Score score) {
      const Index x = walker.j - j;
      const Score saved = scheme_.opening() - *middle.lag(j) - *back.lag(x);
      crossing.offer(score + rest + std::max<Score>(saved, 0), middle.row, j);
      rest -= *back.step(x) - scheme_.extend;
    });
    return crossing;
  }

  // Paths that start below the middle row cross it nowhere. None starts left of this column.
  Index first_start(const Border& middle, const Goal& goal) const {
    if (middle.first == 0 && goal.awaits_start(scheme_, middle.row)) return 0;
    if (!scheme_.ends.local) return kFar;
    Index j = middle.first;
    while (j < middle.last && goal.most_from(scheme_, middle.row, j) < goal.score) ++j;
    return j;
  }

  Sweep& forward_;
  const Scheme& scheme_;
  const Pair& pair_;
  const Scheme backward_scheme_;
  const std::unique_ptr<Sweep> backward_;
  const std::vector<Code> query_, target_;
};

}  // namespace

void hirschberg(Sweep& sweep, const SweepMaker& make_sweep, Task& task, Path* path) {
  const Pair& pair = task.pair;
  const Scheme& scheme = sweep.scheme;
  Checkpoints kept(sweep.budget.bytes);
  const Cell end = forward_pass(sweep, pair, {}, task.least(), path ? &kept : nullptr);
  task.score = end.score;
  if (!path || !task.kept()) return;
  Walker walker = walker_from(scheme, pair, locate(sweep, pair, kept, end), *path);
  if (Splitter::fits(sweep, pair.m, pair.n + 1)) return trace(sweep, pair, kept, walker);
  Splitter splitter(sweep, make_sweep, pair);
  for (; !walker.arrived(scheme) && !kept.borders.empty(); kept.borders.pop_back()) {
    splitter.solve(std::move(kept.borders.back()), walker);
  }
}

}  // namespace kband
