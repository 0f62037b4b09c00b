// The plain dynamic program (Needleman and Wunsch 1970, Smith and Waterman 1981, Gotoh 1982), on
// the tilted table, with q = open - extend:
//
//   V = max(H above - q, V above)    E = max(H left - q, E left)
//   H = max(H diagonal + s + 2 * extend, V, E)
//
// Two-piece costs add a second V and E. Scores are 64 bits wide, which no allowed length or scoring
// can fill; or 32, if a RowFiller takes the inner loop.
#include "intra/scalar.hpp"

#include <limits>

namespace kband {
namespace {

constexpr Index kHeight = 48;

struct ScalarTile : TileFrame {
  const Border& border;
  const std::int32_t* cells;
  Index width;

  std::int32_t at(Index i, Index j) const { return cells[(i - top) * width + j - kept]; }
  Score lag(Index j) const { return *border.lag(j); }
  Score short_lag(Index j) const { return *border.short_lag(j); }
};

template <class T>
class RowSweep : public Sweep {
  static constexpr bool kOnVectors = sizeof(T) < sizeof(Score);
  static constexpr T kOutside = std::numeric_limits<T>::min() / 2;

 public:
  RowSweep(const Scheme& scheme, Budget& budget, Band fence, RowFiller filler = nullptr)
      : Sweep(scheme, budget, kHeight, fence), filler_(filler) {}

  void advance(const Pair& pair, Border& border, Index rows, Cell& end) override {
    const bool last_column = ends_in_column(pair, border);
    fill(pair, border, rows, [&](Index i, Index from, Index to) {
      if (i == border.row) return;
      if (scheme.ends.local) end.offer(row_best_, i, Cell::kSomeColumn);
      if (!last_column || to != border.last) return;
      const T *first = &h_[from - border.first], *last = &h_[to - border.first];
      const Score e = scheme.end_gaps ? *std::max_element(first, last + 1) - scheme.opening() : 0;
      offer_last_column(pair, i, *last, *last - e, end);
    });
    const Index base = border.first;
    border.row += rows;
    const auto [from, to] = fenced(border, border.row);
    border.end_at(scheme, to);
    border.start_at(from);
    for (Index j = from; j <= to; ++j) {
      const Score h = h_[j - base];
      if (j > from) *border.step(j) = static_cast<std::int32_t>(h - h_[j - 1 - base]);
      *border.lag(j) = static_cast<std::int32_t>(std::min(h - v_[j - base], scheme.opening()));
      if (!scheme.two_piece()) continue;
      const Score short_lag = h - short_v_[j - base] + scheme.surcharge();
      *border.short_lag(j) = static_cast<std::int32_t>(std::min(short_lag, scheme.toll(1)));
    }
    border.first_score = h_[from - base], border.last_score = h_[to - base];
  }

  bool retrace(const Pair& pair, const Border& top, Walker& walker) override {
    const Index width = std::min(top.columns(), std::max<Index>(budget.bytes / 16 / kHeight, 8));
    const Index kept = top.last + 1 - width;
    tile_.resize((kHeight + 1) * width);
    fill(pair, top, walker.i - top.row, [&](Index i, Index, Index) {
      std::copy_n(h_.begin() + (kept - top.first), width, tile_.begin() + (i - top.row) * width);
    });
    const TileFrame frame{top.row, top.first, kept, scheme.extend, fence.high};
    walk(scheme, pair, ScalarTile{frame, top, tile_.data(), width}, walker);
    return true;
  }

 private:
  std::pair<Index, Index> fenced(const Border& border, Index row) const {
    return {std::max(border.first, row + fence.low), std::min(border.last, row + fence.high)};
  }

  // Calls done(row, from, to) with each row in h_, the top one too.
  template <class Done>
  void fill(const Pair& pair, const Border& top, Index rows, Done done) {
    const Index size = top.columns() + TableRow::kSpare;
    h_.assign(size, kOutside), v_.assign(size, kOutside);
    short_v_.assign(scheme.two_piece() ? size : 0, kOutside);
    const auto [top_from, top_to] = fenced(top, top.row);
    Score score = top.first_score;
    for (Index j = top.first; j <= top_to; ++j) {
      if (j > top.first) score += *top.step(j);
      h_[j - top.first] = score, v_[j - top.first] = score - *top.lag(j);
      if (scheme.two_piece())
        short_v_[j - top.first] = score - *top.short_lag(j) + scheme.surcharge();
    }
    done(top.row, top_from, top_to);
    for (Index i = top.row + 1; i <= top.row + rows; ++i) {
      const auto [from, to] = fenced(top, i);
      const Index edge = std::max(from - 1, top.first) - top.first;
      const Score diagonal = h_[edge];
      v_[edge] = std::max<Score>(h_[edge] - scheme.opening(), v_[edge]);
      if (scheme.two_piece()) short_v_[edge] = short_gap(h_[edge], short_v_[edge]);
      h_[edge] = from == top.first ? left_edge(top, i - top.row) : kOutside;
      if constexpr (kOnVectors) {
        const Index j = top.first + edge;
        row_best_ =
            filler_({scheme, pair.query[i - 1], pair.target + j - 1, &h_[edge], &v_[edge], to - j,
                     static_cast<T>(diagonal), static_cast<T>(scheme.extend * (i + j))});
      } else {
        const auto row = scheme.ends.local || scheme.two_piece() ? &RowSweep::fill_row<true, true>
                         : scheme.linear()                       ? &RowSweep::fill_row<false, false>
                                                                 : &RowSweep::fill_row<true, false>;
        (this->*row)(pair, i, top.first, edge, to - top.first, diagonal);
      }
      done(i, from, to);
      budget.spend(kOnVectors ? Kernel::kFencedRows : Kernel::kScalar, to - from);
    }
  }

  Score short_gap(Score h, Score gap) const {
    return std::max(h - scheme.toll(1), gap - scheme.surcharge());
  }

  // Fills row i right of `edge` and up to `last`, both counted from the column `base`.
  template <bool kAffine, bool kGeneral>
  void fill_row(const Pair& pair, Index i, Index base, Index edge, Index last, Score diagonal) {
    const auto& scores = scheme.scores[pair.query[i - 1]];
    const Code* target = pair.target + base - 1;
    const Score opening = scheme.opening(), extend = scheme.extend;
    Score *h = h_.data(), *v = v_.data(), left = h[edge], e = kNever, short_e = kNever,
          row_best = 0;
    for (Index x = edge + 1; x <= last; ++x) {
      Score best = diagonal + scores[target[x]] + 2 * extend;
      diagonal = h[x];
      if (kGeneral && scheme.ends.local) best = std::max(best, extend * (i + base + x));
      if (kGeneral && scheme.two_piece()) {
        short_v_[x] = short_gap(diagonal, short_v_[x]), short_e = short_gap(left, short_e);
        best = std::max({best, short_v_[x], short_e});
      }
      if constexpr (kAffine) {
        v[x] = std::max(diagonal - opening, v[x]);
        e = std::max(left - opening, e);
        h[x] = left = std::max(std::max(best, v[x]), e);
      } else {
        h[x] = left = std::max(std::max(best, diagonal), left);
      }
      if constexpr (kGeneral) row_best = std::max(row_best, left - extend * (i + base + x));
    }
    row_best_ = row_best;
  }

  const RowFiller filler_;
  Score row_best_ = 0;  // in local mode, the highest H of the last row filled, without its tilt
  std::vector<T> h_, v_, short_v_;
  std::vector<std::int32_t> tile_;
};

}  // namespace

std::unique_ptr<Sweep> scalar_sweep(const Scheme& scheme, Budget& budget) {
  return std::make_unique<RowSweep<Score>>(scheme, budget, Band{});
}

std::unique_ptr<Sweep> fenced_sweep(const Scheme& scheme, Budget& budget, const Pair& pair,
                                    Band fence, RowFiller filler) {
  // No letter moves a tilted score by more than this. Half the range is left below kOutside.
  const Score a_letter = scheme.difference_range() - scheme.worst;
  if (filler && a_letter * (pair.m + pair.n + TableRow::kSpare) < 1 << 29) {
    return std::make_unique<RowSweep<std::int32_t>>(scheme, budget, fence, filler);
  }
  return std::make_unique<RowSweep<Score>>(scheme, budget, fence);
}

}  // namespace kband
