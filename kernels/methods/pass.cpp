#include "methods/pass.hpp"

namespace kband {
namespace {

// A deletion that runs out of a tile is followed along its row alone, and not tile by tile.
void finish_deletion(Sweep& sweep, const Pair& pair, Border row, Walker& walker) {
  const Scheme& scheme = sweep.scheme;
  Cell ignored;
  row.end_at(scheme, walker.j);
  sweep.advance(pair, row, walker.i - row.row, ignored);
  Score slack = row.last_score - walker.score - scheme.extend * (walker.i + walker.j);
  Index length = 0;
  do {
    slack -= *row.step(walker.j - length++);
  } while (slack != scheme.toll(walker.gap + length));
  walker.path->prepend(Operation::kDeletion, length);
  walker.j -= length, walker.score += length * scheme.extend + slack;
  walker.gap = 0, walker.state = Walker::State::kFree;
}

}  // namespace

void Checkpoints::offer(const Border& border) {
  if (offered_++ % spacing_) return;
  borders.push_back(border.compact());
  bytes_ += border.bytes();
  // At least two must stay, or the traceback's recursion would never end.
  if (bytes_ <= room_ || borders.size() <= 2) return;
  bytes_ = borders[0].bytes();
  for (std::size_t from = 2; from < borders.size(); from += 2) {
    bytes_ += borders[from].bytes();
    borders[from / 2] = std::move(borders[from]);
  }
  borders.resize((borders.size() + 1) / 2);
  spacing_ *= 2;
}

bool descend(Sweep& sweep, const Pair& pair, Border& border, Index row, const Goal& goal, Band band,
             Cell& end, Checkpoints* kept) {
  while (border.prune(sweep.scheme, goal, band)) {
    if (border.row == row) return true;
    if (kept) kept->offer(border);
    const Index rows = std::min(sweep.height, row - border.row);
    border.end_at(sweep.scheme, std::min(goal.j, border.row + rows + band.high));
    sweep.advance(pair, border, rows, end);
    assert(border.is_consistent(sweep.scheme));
  }
  return false;
}

Cell forward_pass(Sweep& sweep, const Pair& pair, Band band, Score least, Checkpoints* kept) {
  const Scheme& scheme = sweep.scheme;
  if (scheme.end_gaps && !pair.shorter()) return {-scheme.end_gap(pair.m + pair.n)};
  const Goal goal = Goal::end_of(scheme, pair, least);
  Border border = Border::origin(scheme, std::min(goal.j, band.high));
  Cell end;
  sweep.offer_first_row(pair, border, end);
  if (descend(sweep, pair, border, goal.i, goal, band, end, kept)) {
    sweep.offer_last_row(pair, border, end);
  }
  return end;
}

Cell locate(Sweep& sweep, const Pair& pair, const Checkpoints& kept, Cell end) {
  if (end.j != Cell::kSomeColumn) return end;
  Border border = *std::find_if(kept.borders.rbegin(), kept.borders.rend(),
                                [&](const Border& above) { return above.row < end.i; });
  Cell ignored, found;
  const Score extend = sweep.scheme.extend;  // as a discount: the rest of the way is free
  descend(sweep, pair, border, end.i, {end.i, pair.n, end.score, extend, extend}, {}, ignored);
  border.each(sweep.scheme, [&](Index j, Score score) { found.offer(score, end.i, j); });
  assert(found.score == end.score);
  return found;
}

void trace(Sweep& sweep, const Pair& pair, Checkpoints& kept, Walker& walker) {
  for (; !walker.arrived(sweep.scheme) && !kept.borders.empty(); kept.borders.pop_back()) {
    trace(sweep, pair, std::move(kept.borders.back()), walker, kept.room() / 2);
  }
}

void trace(Sweep& sweep, const Pair& pair, Border top, Walker& walker, Index room) {
  // The walker's cell and score are known exactly, so with them as the goal few cells are live.
  while (!walker.arrived(sweep.scheme) && walker.i > top.row) {
    const Goal goal{walker.i, walker.j, walker.score};
    const Index strips_above = (walker.i - top.row - 1) / sweep.height;
    if (strips_above) {
      Checkpoints kept(room);
      Cell ignored;
      descend(sweep, pair, top, top.row + strips_above * sweep.height, goal, {}, ignored, &kept);
      kept.borders.push_back(std::move(top));
      return trace(sweep, pair, kept, walker);
    }
    Band band;
    top.prune(sweep.scheme, goal, band);
    top.end_at(sweep.scheme, walker.j);
    if (!sweep.retrace(pair, top, walker)) {
      return trace(sweep.finer(), pair, std::move(top), walker, room);
    }
    if (walker.state == Walker::State::kDeletion) finish_deletion(sweep, pair, top, walker);
  }
}

}  // namespace kband
