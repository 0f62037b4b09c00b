// Alignment by LZ78 phrases (Crochemore, Landau and Ziv-Ukelson 2003), in time and memory that
// follow the cells on the blocks' borders.
//
// A block is h letters of a query phrase by w of a target phrase. Its inputs x, from 0 to h + w, go
// up its left side and along its top; its outputs y go along its bottom and up its right side.
//
//   output[y] = max over x of input[x] + DIST[x][y]      DIST: the best path from x to y
//
// Every output but the corner is the corner of a block of prefixes, which came earlier. So a block
// adds one column to DIST, from those of the blocks that lack a last letter:
//
//   corner[x] = max(left[x], top[x-1], diagonal[x-1] + s)
//
// Paths that cross can swap tails, so the sums are totally monotone, and SMAWK finds the maxima.
// Scores are tilted: gaps are free, and no value is negative. Cells have 32 bits if that is enough.
#include "textbook/lz78.hpp"

#include "core/walk.hpp"
#include "textbook/grid.hpp"
#include "textbook/phrases.hpp"
#include "textbook/smawk.hpp"

namespace kband {
namespace {

// Over all blocks, those of the empty phrases too, h + w + 1.
Index border_cells(const Pair& pair, const Phrases& query, const Phrases& target) {
  const Index rows = query.count() + 1, columns = target.count() + 1;
  return pair.m * columns + pair.n * rows + rows * columns;
}

template <class T>
class Blocks {
 public:
  Blocks(const Scheme& scheme, const Pair& pair, const Phrases& query, const Phrases& target)
      : scheme_(scheme),
        pair_(pair),
        query_(query),
        target_(target),
        corners_(border_cells(pair, query, target)),
        bottoms_((query.count() + 1) * (pair.n + 1)),
        sides_((target.count() + 1) * (pair.m + 1)),
        input_(query.longest() + target.longest() + 1),
        dist_(input_.size()),
        smawk_(std::ssize(input_)) {}

  // The optimal score. The work is counted in entries of DIST made or looked up.
  Score fill(Budget& budget) {
    for (Index a = 1; a <= query_.count(); ++a) {
      Index entries = 0;
      for (Index b = 1; b <= target_.count(); ++b) {
        entries += add_corner(a, b);
        entries += propagate(a, b);
      }
      budget.spend(Kernel::kTextbook, entries);
    }
    return bottom(query_.count())[pair_.n] - scheme_.extend * (pair_.m + pair_.n);
  }

  // Refills the blocks that the path crosses.
  void trace(Walker walker) {
    Index a = query_.count(), b = target_.count();
    while (!walker.arrived(scheme_)) {
      while (query_.start(a) >= walker.i) --a;
      while (target_.start(b) >= walker.j) --b;
      walk(scheme_, pair_, refill(a, b), walker);
    }
  }

 private:
  struct Tile : TileFrame {
    Index width;
    std::vector<T> cells;

    T at(Index i, Index j) const { return cells[(i - top) * width + j - kept]; }
    Score lag(Index) const { return 0; }
  };

  // The DIST column of a block's corner.
  T* corner(Index a, Index b) {
    const Index above = (query_.start(a) + a) * (target_.count() + 1) + a * pair_.n;
    return &corners_[above + b * (query_.length(a) + 1) + target_.start(b)];
  }

  // The row below a query phrase, and the column right of a target phrase.
  T* bottom(Index a) { return &bottoms_[a * (pair_.n + 1)]; }
  T* side(Index b) { return &sides_[b * (pair_.m + 1)]; }

  T gain(Index i, Index j) const {
    return static_cast<T>(scheme_.tilted(scheme_.scores[pair_.query[i - 1]][pair_.target[j - 1]]));
  }

  // From its first and last inputs, a block is crossed by a gap alone, and the column stays 0.
  Index add_corner(Index a, Index b) {
    const Index last = query_.length(a) + target_.length(b);
    const T* left = corner(a, target_.prefix(b));
    const T* top = corner(query_.prefix(a), b);
    const T* diagonal = corner(query_.prefix(a), target_.prefix(b));
    const T s = gain(query_.end(a), target_.end(b));
    T* column = corner(a, b);
    for (Index x = 1; x < last; ++x) {
      column[x] = std::max({left[x], top[x - 1], diagonal[x - 1] + s});
    }
    return last + 1;
  }

  Index propagate(Index a, Index b) {
    const Index h = query_.length(a), w = target_.length(b);
    const Index i = query_.start(a), j = target_.start(b);
    std::reverse_copy(side(b - 1) + i, side(b - 1) + i + h + 1, input_.begin());
    std::copy_n(bottom(a - 1) + j, w + 1, input_.begin() + h);
    for (Index y = w, prefix = b; y >= 0; --y, prefix = target_.prefix(prefix)) {
      dist_[y] = corner(a, prefix);
    }
    for (Index y = w, prefix = a; y <= w + h; ++y, prefix = query_.prefix(prefix)) {
      dist_[y] = corner(prefix, b);
    }

    Index lookups = 0;
    const auto output = smawk_.column_maxima(h + w + 1, [&](Index x, Index y) -> Score {
      ++lookups;
      // Where no path leads, entries fall with the distance, which keeps the matrix monotone.
      if (const Index beyond = std::max(x - y - h, y - w - x); beyond > 0) return -beyond;
      return input_[x] + dist_[y][x - std::max<Index>(y - w, 0)];
    });
    std::copy_n(output.begin(), w + 1, bottom(a) + j);
    std::copy_n(output.rbegin(), h + 1, side(b) + i);
    return lookups;
  }

  Tile refill(Index a, Index b) {
    const Index top = query_.start(a), left = target_.start(b), width = target_.length(b) + 1;
    Tile tile{{.top = top, .left = 0, .kept = left, .tilt = scheme_.extend}, width, {}};
    tile.cells.assign(bottom(a - 1) + left, bottom(a - 1) + left + width);
    for (Index i = top + 1; i <= query_.end(a); ++i) {
      tile.cells.push_back(side(b - 1)[i]);
      for (Index j = left + 1; j <= target_.end(b); ++j) {
        const T diagonal = tile.at(i - 1, j - 1) + gain(i, j);
        tile.cells.push_back(std::max({diagonal, tile.at(i - 1, j), tile.at(i, j - 1)}));
      }
    }
    return tile;
  }

  const Scheme& scheme_;
  const Pair& pair_;
  const Phrases &query_, &target_;
  std::vector<T> corners_, bottoms_, sides_, input_;
  std::vector<const T*> dist_;  // the columns of the block in hand
  Smawk smawk_;
};

class Lz78Solver final : public Solver {
 public:
  explicit Lz78Solver(const Scheme& scheme) : scheme_(scheme) {
    if (!scheme.linear() || scheme.ends.any()) throw std::invalid_argument("not a scheme for LZ78");
  }

  Proof solve(Task& task, Path* path, Budget& budget) const override {
    const Pair& pair = task.pair;
    task.method = Method::kLz78;
    fits_32_bits(scheme_, pair, 2 * scheme_.extend * pair.shorter())
        ? align<std::int32_t>(task, path, budget)
        : align<Score>(task, path, budget);
    return {doubled_k(scheme_, pair, task.score), true};
  }

 private:
  template <class T>
  void align(Task& task, Path* path, Budget& budget) const {
    const Pair& pair = task.pair;
    const Index room = kTableMebibytes << 20;  // with more phrases than this allows, none fits
    const Phrases query(pair.query, pair.m, room / (pair.n + 1));
    const Phrases target(pair.target, pair.n, room / (pair.m + 1));
    require_room(pair, border_cells(pair, query, target), 2 * sizeof(T));
    if (task.floor > scheme_.best * pair.shorter()) return;
    Blocks<T> blocks(scheme_, pair, query, target);
    task.score = blocks.fill(budget);
    if (path && task.kept()) blocks.trace(Walker({task.score, pair.m, pair.n}, *path));
  }

  const Scheme scheme_;
};

}  // namespace

std::shared_ptr<const Solver> lz78_solver(const Scheme& scheme) {
  return std::make_shared<Lz78Solver>(scheme);
}

}  // namespace kband
