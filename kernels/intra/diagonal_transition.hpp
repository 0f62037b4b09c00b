// Diagonal transition (Ukkonen 1985, Myers 1986), with affine gaps (Marco-Sola et al. 2021).
//
// In global mode a scheme of one match and one mismatch score is the same as penalties that leave
// matches free: x for a mismatch and o + L * e for a gap (Eizenga and Paten 2022). Give each letter
// half a match; then 2 * score = match * (m + n) - penalty. A penalty never
// falls along a diagonal. So it is enough to know, for each penalty p and diagonal d = j - i, the
// furthest row that p pays for:
//
//   V[p][d] = max(H[p-o-e][d+1], V[p-e][d+1]) + 1     an insertion
//   E[p][d] = max(H[p-o-e][d-1], E[p-e][d-1])         a deletion
//   H[p][d] = max(H[p-x][d] + 1, V[p][d], E[p][d])    and then on, over equal letters
//
// The time is O(n + p²) for all but repetitive sequences. Rows take 32 bits, and are below 2^30.
//
// In a long pair, a greedy path first gives a penalty P that the best one cannot exceed. Each
// diagonal between a path and the last one costs e, so at penalty p only those within (P - p) / e
// of the last are filled. That is about half of them, and they depend on no others.
#pragma once

#include "simd/simd.hpp"

namespace kband::KBAND_LEVEL {

class DiagonalTransition : public Shortcut {
  using Row = std::int32_t;
  using V = Vector<Row>;
  static constexpr int kWidth = kLanes<Row>;
  static constexpr Row kNone = -(1 << 30);
  static constexpr Score kDearest = 64;  // of one edit, or most penalties would have no path
  static constexpr Index kLongPair = 1000;

  struct Penalties {
    explicit Penalties(const Scheme& scheme)
        : x(2 * (scheme.match - scheme.mismatch)),
          o(2 * scheme.opening()),
          e(2 * scheme.extend + scheme.match),
          unit(std::max<Score>(1, std::gcd(x, std::gcd(o, e)))) {
      o /= unit, e /= unit;
      x = std::min(x / unit, 2 * (o + e) + 1);  // dearer than I and D, it is on no path
    }

    Score dearest() const { return std::max(x, o + e); }

    Score x, o, e, unit;
  };

 public:
  static bool fits(const Scheme& scheme) {
    const Penalties penalties(scheme);
    return !scheme.ends.any() && !scheme.end_gaps && !scheme.two_piece() && penalties.x > 0 &&
           penalties.e > 0 && penalties.dearest() <= kDearest;
  }

  DiagonalTransition(const Scheme& scheme, Budget& budget)
      : scheme_(scheme), budget_(budget), penalties_(scheme) {}

  bool settle(Task& task, Path* path) override {
    const Pair& pair = task.pair;
    if (!pair.plain() || std::max(pair.m, pair.n) >= -kNone) return false;
    const std::optional<Score> penalty = search(pair);
    if (!penalty) return false;
    task.method = Method::kDiagonalTransition;
    task.score = (scheme_.match * (pair.m + pair.n) - *penalty * penalties_.unit) / 2;
    if (path && task.kept()) walk_back(pair, *penalty, *path);
    return true;
  }

 private:
  // Where a penalty's rows are held. A penalty that no path has shares the front before it.
  struct Front {
    Score penalty;
    Index reach;    // its diagonals are those from -reach to reach
    Index h, v, e;  // the places of diagonal 0
  };

  // The highest penalty at which this beats a band, as measured, and fits the memory. A penalty p
  // takes about p² / e cells.
  Score worthwhile(const Pair& pair) const {
    const double letters = static_cast<double>(pair.shorter());
    const double cells = std::min(letters * (3 + std::sqrt(letters) / 12), budget_.bytes / 32.0);
    return std::min<Score>(std::sqrt(penalties_.e * cells), penalties_.e * pair.shorter());
  }

  // The penalty of a path that takes, at each difference, the shortest edit after which a word
  // matches. It gives up once that is more than `most`.
  Score greedy_penalty(const Pair& pair, Score most) const {
    constexpr Index kLongestGap = 16;
    constexpr std::uint32_t kWord = (1 << 10) - 1;
    const auto [x, o, e, unit] = penalties_;
    Index i = 0, j = 0;
    for (Score p = 0; p <= most;) {
      const Index left = std::min(pair.m - i, pair.n - j);
      const Index run = same_after(pair.query + i, pair.target + j, left);
      if (run >= left) {
        const Index rest = std::abs((pair.m - i) - (pair.n - j));
        return p + (rest ? o + e * rest : 0);
      }
      i += run, j += run;
      Index down = 1, across = 1;
      // After the substitution come gaps of 1, 1, 2, 2, ... letters, by turns I and D.
      for (Index turn = 2; unequal(pair.query + i + down, pair.target + j + across) & kWord;
           ++turn) {
        if (turn / 2 > std::min(kLongestGap, left - run)) {
          down = across = 1;
          break;
        }
        down = turn % 2 ? 0 : turn / 2, across = turn / 2 - down;
      }
      i += down, j += across, p += down == across ? x : o + e * (down + across);
    }
    return most + 1;
  }

  // The diagonals that are filled at a penalty.
  Band filled(const Pair& pair, Score p) const {
    const Index reach = at(p).reach, last = pair.n - pair.m;
    if (!limit_) return {-reach, reach};
    const Index spare = (*limit_ - p) / penalties_.e;
    return {std::max(-reach, last - spare), std::min(reach, last + spare)};
  }

  // The least penalty, unless the pace so far promises one that is not worthwhile.
  std::optional<Score> search(const Pair& pair) {
    const auto [x, o, e, unit] = penalties_;
    const Index last = pair.n - pair.m;
    Score most = worthwhile(pair);
    const Score grace = 2 * penalties_.dearest() + most / 8;
    if (o + e * std::abs(last) > most) return {};
    limit_.reset();
    if (pair.shorter() >= kLongPair) {
      if (const Score found = greedy_penalty(pair, most); found <= most) limit_ = most = found;
    }
    for (Score p = 0; p <= most; ++p) {
      if (p == std::ssize(fronts_) - kDearest) add_front();
      const Front front = at(p);
      if (front.penalty != p) continue;
      Row* const h = rows_.data() + front.h;
      const Band band = filled(pair, p);
      if (p == 0) {
        *h = static_cast<Row>(same_after(pair.query, pair.target, pair.shorter()));
      } else {
        fill(pair, front, band);
      }
      budget_.spend(Kernel::kDiagonalTransition, band.high - band.low + 1);
      if (std::abs(last) <= front.reach && h[last] >= pair.m) return p;
      if (!limit_ && p > grace && p % 8 == 0) {
        const Row furthest = *std::max_element(h - front.reach, h + front.reach + 1);
        if ((p - grace) * pair.m > most * furthest) break;
      }
    }
    assert(!limit_);
    return {};
  }

  KBAND_INLINE void fill(const Pair pair, const Front& front, Band band) {
    const auto [x, o, e, unit] = penalties_;
    Row* const rows = rows_.data();
    const Row* const mismatched = rows + at(front.penalty - x).h;
    const Row* const opened = rows + at(front.penalty - o - e).h;
    const Row* const inserted = rows + at(front.penalty - e).v;
    const Row* const deleted = rows + at(front.penalty - e).e;
    const V bottom = splat<Row>(pair.m);
    V right = splat<Row>(pair.n - band.low) - lane_numbers<Row>();
    for (Index d = band.low; d <= band.high; d += kWidth, right -= kWidth) {
      const V down = max(load(opened + d + 1), load(inserted + d + 1)) + 1;  // V
      const V across = max(load(opened + d - 1), load(deleted + d - 1));     // E
      const V best = max(max(load(mismatched + d) + 1, down), across);       // H
      store(rows + front.v + d, down), store(rows + front.e + d, across);
      match(pair, front, d, min(best, min(bottom, right)), rows + front.h);
    }
  }

  // Stores the rows of the diagonals from `first` on, moved over equal letters. In a wide front,
  // four letters settle nearly all at once. A row may run past the table's edge, into whatever
  // letters lie there, which changes nothing inside.
  KBAND_INLINE static void match(const Pair& pair, const Front& front, Index first, V i, Row* h) {
    V settled = i >> 31;
    if (front.reach >= 8) {
      const V j = i + lane_numbers<Row>() + splat<Row>(first);
      const V differ = gather(pair.query, max(i, V{})) ^ gather(pair.target, max(j, V{}));
      for (const Row letters : {0xff, 0xffff, 0xffffff}) i = differ & letters ? i : i + 1;
      settled |= differ;
    }
    store(h + first, i);
    for (unsigned rest = zero_lanes(settled); rest; rest &= rest - 1) {
      const Index d = first + std::countr_zero(rest), row = h[d];
      const Code *query = pair.query + row, *target = pair.target + row + d;
      const std::uint64_t differ = eight_letters(query) ^ eight_letters(target);
      h[d] += differ ? static_cast<unsigned>(std::countr_zero(differ)) / 8
                     : same_after(query, target, std::min(pair.m, pair.n - d) - row);
    }
  }

  // The tie rule, as in `core/walk.hpp`. A move is optimal if the rest of the penalty pays for the
  // cell that it comes from.
  void walk_back(const Pair& pair, Score p, Path& path) const {
    const Score x = penalties_.x, o = penalties_.o, e = penalties_.e;
    const auto pays = [&](Score rest, Index i, Index j) {
      return rest >= 0 && filled(pair, rest).holds(i, j) && rows_[at(rest).h + j - i] >= i;
    };
    Walker walker({0, pair.m, pair.n}, path);
    Index &i = walker.i, &j = walker.j;
    const auto leave_gap = [&](Operation operation, Index down, Index across) {
      for (Index length = 1; o + length * e <= p && length <= (down ? i : j); ++length) {
        if (!pays(p - o - length * e, i - length * down, j - length * across)) continue;
        path.prepend(operation, length);
        i -= length * down, j -= length * across, p -= o + length * e;
        return true;
      }
      return false;
    };
    while (!walker.arrived(scheme_)) {
      const Index run = same_before(pair.query + i, pair.target + j, std::min(i, j));
      path.prepend(Operation::kDiagonal, run);
      i -= run, j -= run;
      if (!i || !j) continue;
      if (pays(p - x, i - 1, j - 1)) {
        path.prepend(Operation::kDiagonal, 1);
        --i, --j, p -= x;
      } else if (!leave_gap(Operation::kInsertion, 1, 0)) {
        leave_gap(Operation::kDeletion, 0, 1);
      }
    }
  }

  // A front has the same place for every pair, so the margins around it are written only once.
  void add_front() {
    const auto [x, o, e, unit] = penalties_;
    const Score p = std::ssize(fronts_) - kDearest;
    const auto has_path = [&](Score penalty) { return at(penalty).penalty == penalty; };
    if (p && !has_path(p - x) && !has_path(p - o - e) && !(p > o + e && has_path(p - e))) {
      fronts_.push_back(fronts_.back());
    } else {
      fronts_.push_back(placed(p));
    }
  }

  Front placed(Score p) {
    const Index reach = std::max<Score>(p - penalties_.o, 0) / penalties_.e;
    const Index margin = penalties_.dearest() / penalties_.e + 3;
    const Index size = 2 * (reach + margin) + kWidth, h = std::ssize(rows_) + margin + reach;
    rows_.resize(rows_.size() + 3 * size, kNone);
    return {p, reach, h, h + size, h + 2 * size};
  }

  const Front& at(Score p) const { return fronts_[p + kDearest]; }

  const Scheme& scheme_;
  Budget& budget_;
  const Penalties penalties_;
  std::optional<Score> limit_;  // P, for the pair in hand
  std::vector<Row> rows_;
  std::vector<Front> fronts_{kDearest, placed(kNever)};  // from the penalties below 0 on
};

}  // namespace kband::KBAND_LEVEL
