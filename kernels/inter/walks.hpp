// The traceback of `core/walk.hpp` for all lanes at once, on a table that is held whole. Not for
// local mode.
//
// One walk is a chain of branches that cannot be predicted, each waiting for a cell from the cache.
// Here the lanes take turns, and a step has no branch: its outcome only picks the list that the
// lane joins next. So the steps of many lanes overlap.
#pragma once

#include "simd/simd.hpp"

namespace kband::KBAND_LEVEL {

struct LaneWalker {
  int lane;
  const Pair* pair;
  Walker walker;
};

class LaneWalks {
 public:
  explicit LaneWalks(const Scheme& scheme) : scheme_(scheme) {
    each_letter_pair([&](Code a, Code b) {
      gains_[a][b] = static_cast<std::int8_t>(scheme.tilted(scheme.scores[a][b]));
    });
  }

  // `table.cell(lane, i, j)` is where a cell is stored, `table.above(cell, i, h)` how much its
  // tilted H exceeds h, and `table.holds(lane, i, j)` whether it counts. Going up a column, the
  // first cell that does not count is still read.
  void run(const auto& table, std::span<LaneWalker> walkers) {
    start(walkers);
    while (!(diagonal_.empty() && inserting_.empty() && deleting_.empty())) {
      skip_matches(table), try_diagonals(table), try_insertions(table), try_deletions(table);
    }
    write_paths(walkers);
  }

 private:
  struct Lane {
    Index i;
    const Code* query;
    Index j;
    const Code* target;
    Index number;
    int h;                    // tilted; inside a gap, V or E
    int gap;                  // how many cells of a gap have been tried
    const std::int8_t* cell;  // the diagonal neighbour
    int gain;                 // of the move from there
    std::uint32_t doubts;     // all ones if matches must be looked at too: see `diagonal_moves`
    Walker* walker;
  };

  struct List {
    Lane* lanes[kBytes + 1];
    Lane** end = lanes;

    bool empty() const { return end == lanes; }
    std::span<Lane*> all() { return {lanes, end}; }
  };

  struct Gap {
    const Lane* lane;
    std::int32_t row;     // in which it ends
    std::int32_t length;  // negative for a deletion
  };

  KBAND_INLINE static void join(Lane**& end, Lane* lane, Index joins) { *end = lane, end += joins; }

  void start(std::span<LaneWalker> walkers) {
    List* const lists[] = {&diagonal_, &inserting_, &deleting_};  // as in Walker::State
    Index moves = 1;
    Lane* lane = lanes_;
    for (auto& [number, pair, w] : walkers) {
      const auto h = static_cast<int>(w.score + scheme_.extend * (w.i + w.j));
      const std::uint32_t doubts = pair->perfect && !scheme_.dip() ? 0 : ~0u;
      *lane = {w.i, pair->query, w.j, pair->target, number, h, 0, nullptr, 0, doubts, &w};
      if (!w.arrived(scheme_)) join(lists[static_cast<int>(w.state)]->end, lane, 1);
      moves += w.i + w.j, ++lane;
    }
    found_ = gaps_.fit(moves);
  }

  // Matches are always optimal. One move is left to be tried, whatever its letters.
  __attribute__((noinline)) void skip_matches(const auto table) {
    const int best = static_cast<int>(scheme_.best_gain());
    for (Lane* l : diagonal_.all()) {
      const Code *query = l->query + l->i, *target = l->target + l->j;
      const int same = std::countl_zero(unequal(query - kCompared, target - kCompared) | l->doubts);
      const Index run = std::min<Index>(same, std::min(l->i, l->j) - 1);
      l->i -= run, l->j -= run, l->h -= static_cast<int>(run) * best;
      l->gain = gains_[query[~run]][target[~run]];
      __builtin_prefetch(l->cell = table.cell(l->number, l->i - 1, l->j - 1));
    }
  }

  __attribute__((noinline)) void try_diagonals(const auto table) {
    Lane **diagonal = diagonal_.lanes, **inserting = inserting_.end;
    for (Lane* l : diagonal_.all()) {
      const Index moves = table.above(l->cell, l->i - 1, l->h - l->gain) == 0;
      l->i -= moves, l->j -= moves, l->h -= l->gain & -moves;
      join(diagonal, l, moves & (l->i * l->j != 0)), join(inserting, l, 1 - moves);
    }
    diagonal_.end = diagonal, inserting_.end = inserting;
  }

  // One cell further up, until an insertion from there fits, or none can.
  __attribute__((noinline)) void try_insertions(const auto table) {
    const int q = static_cast<int>(scheme_.opening());
    Lane **diagonal = diagonal_.end, **inserting = inserting_.lanes, **deleting = deleting_.end;
    Gap* found = found_;
    for (Lane* l : inserting_.all()) {
      const int length = l->gap + 1;
      const Index i = l->i - length;
      const int slack =
          table.above(table.cell(l->number, i, l->j), i, l->h) | -!table.holds(l->number, i, l->j);
      const Index opens = slack == q, inside = i != 0, goes_on = (slack >= 0) & ~opens & inside;
      *found = {l, static_cast<std::int32_t>(l->i), length}, found += opens;
      l->i -= length & -opens, l->h += q & -opens, l->gap = length & -goes_on;
      join(diagonal, l, opens & inside), join(inserting, l, goes_on);
      join(deleting, l, 1 - opens - goes_on);
    }
    diagonal_.end = diagonal, inserting_.end = inserting, deleting_.end = deleting, found_ = found;
  }

  // One cell further left, until the deletion opens.
  __attribute__((noinline)) void try_deletions(const auto table) {
    const int q = static_cast<int>(scheme_.opening());
    Lane **diagonal = diagonal_.end, **deleting = deleting_.lanes;
    Gap* found = found_;
    for (Lane* l : deleting_.all()) {
      const int length = l->gap + 1;
      const Index j = l->j - length, inside = j != 0;
      const Index opens = (table.above(table.cell(l->number, l->i, j), l->i, l->h) == q) | !inside;
      *found = {l, static_cast<std::int32_t>(l->i), -length}, found += opens;
      l->j -= length & -opens, l->h += q & -opens, l->gap = length & (opens - 1);
      join(diagonal, l, opens & inside), join(deleting, l, 1 - opens);
    }
    diagonal_.end = diagonal, deleting_.end = deleting, found_ = found;
  }

  void write_paths(std::span<LaneWalker> walkers) {
    for (const auto& [lane, row, length] : std::span(gaps_.data(), found_)) {
      Walker& w = *lane->walker;
      w.path->prepend(Operation::kDiagonal, w.i - row);
      w.path->prepend(length > 0 ? Operation::kInsertion : Operation::kDeletion, std::abs(length));
      w.i = row - std::max(length, 0);
    }
    for (const Lane& lane : std::span(lanes_, walkers.size())) {
      Walker& w = *lane.walker;
      if (w.state == Walker::State::kDone) continue;
      w.path->prepend(Operation::kDiagonal, w.i - lane.i);
      w.i = lane.i, w.j = lane.j, w.arrived(scheme_);
    }
  }

  const Scheme& scheme_;
  std::int8_t gains_[kCodes][kCodes] = {};
  Lane lanes_[kBytes];
  List diagonal_, inserting_, deleting_;
  Buffer<Gap> gaps_;
  Gap* found_ = nullptr;
};

}  // namespace kband::KBAND_LEVEL
