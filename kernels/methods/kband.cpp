// KBand (Fickett 1984, Ukkonen 1985): fill only a band of diagonals, and repeat with a wider one
// until the score is greater than U(k), the most that a path outside can make. Then every optimal
// path is inside, and the tie rule sees them all.
//
// Each pass's score is a lower bound for the next, which drops the cells that cannot reach it.
// The chooser sets the widths.
#include "methods/kband.hpp"

#include "intra/scalar.hpp"
#include "methods/pass.hpp"

namespace kband {
namespace {

bool band_pass(Sweep& sweep, Task& task, Path* path, bool is_final) {
  Checkpoints kept(sweep.budget.bytes);
  const Band band = Band::around(task.pair, task.k);
  const Cell end = forward_pass(sweep, task.pair, band, task.least(), path ? &kept : nullptr);
  if (!settle(sweep.scheme, task, end.score) && !is_final) return false;
  if (path && task.kept()) {
    Walker walker =
        walker_from(sweep.scheme, task.pair, locate(sweep, task.pair, kept, end), *path);
    trace(sweep, task.pair, kept, walker);
  }
  return true;
}

}  // namespace

bool kband_pass(Sweep& sweep, Task& task, Path* path) {
  return band_pass(sweep, task, path, false);
}

void fixed_band(Sweep& sweep, RowFiller filler, Task& task, Path* path) {
  // Strips also fill some cells outside the band. That is harmless if the band proves the result;
  // if not, the pass is repeated with a fence.
  if (band_pass(sweep, task, path, false) || !task.kept()) return;
  task.score = kNever;
  const Band fence = Band::around(task.pair, task.k);
  band_pass(*fenced_sweep(sweep.scheme, sweep.budget, task.pair, fence, filler), task, path, true);
}

}  // namespace kband
