// A first band misses a path with long gaps, and is wide if the lengths differ. So for long pairs
// the first pass follows the longest chain of words that occur in the same order in both.
#include "methods/corridor.hpp"

#include <bit>

namespace kband {
namespace {

constexpr Index kSlack = 32;  // columns on each side of the chain

struct Anchor {
  Index i, j;
};

// Some words of the target, each with its place if it was seen once.
class Words {
 public:
  explicit Words(const Pair& pair)
      : target_(pair.target),
        length_(pair.n < 100'000 ? 12 : 16),
        stride_(std::max<Index>(4, pair.n >> 19)),
        places_(std::bit_ceil<std::uint64_t>(2 * pair.n / stride_), kEmpty) {
    for (Index j = 0; j + length_ <= pair.n; j += stride_) {
      std::int32_t& place = places_[slot(target_ + j)];
      place = place == kEmpty ? static_cast<std::int32_t>(j) : kSeveral;
    }
  }

  std::vector<Anchor> shared_with(const Code* query, Index m) const {
    std::vector<Anchor> anchors;
    for (Index i = 0; i + length_ <= m; ++i) {
      const Index j = places_[slot(query + i)];
      if (j < 0 || std::memcmp(query + i, target_ + j, length_)) continue;
      anchors.push_back({i, j});
      i += kSlack;
    }
    return anchors;
  }

 private:
  static constexpr std::int32_t kEmpty = -1, kSeveral = -2;

  std::size_t slot(const Code* word) const {
    std::uint64_t head, tail;
    std::memcpy(&head, word, 8);
    std::memcpy(&tail, word + length_ - 8, 8);
    const std::uint64_t hash = (head * 0x9e3779b97f4a7c15 + tail) * 0xd1342543de82ef95;
    return hash >> (64 - std::countr_zero(places_.size()));
  }

  const Code* target_;
  Index length_, stride_;
  std::vector<std::int32_t> places_;
};

// The longest run of anchors with rising columns, from corner to corner.
std::vector<Anchor> chain_of(const std::vector<Anchor>& anchors, const Pair& pair) {
  std::vector<Index> ends, before(anchors.size());
  for (Index x = 0; x < std::ssize(anchors); ++x) {
    const auto place =
        std::ranges::lower_bound(ends, anchors[x].j, {}, [&](Index y) { return anchors[y].j; });
    before[x] = place == ends.begin() ? -1 : place[-1];
    place == ends.end() ? ends.push_back(x) : void(*place = x);
  }
  std::vector<Anchor> chain{{pair.m, pair.n}};
  for (Index x = ends.empty() ? -1 : ends.back(); x >= 0; x = before[x])
    chain.push_back(anchors[x]);
  chain.push_back({0, 0});
  std::reverse(chain.begin(), chain.end());
  return chain;
}

}  // namespace

Score corridor_score(Sweep& sweep, const Pair& pair) {
  const std::vector<Anchor> chain = chain_of(Words(pair).shared_with(pair.query, pair.m), pair);
  double area = 0;
  for (std::size_t x = 1; x < chain.size(); ++x) {
    area += static_cast<double>(chain[x].i - chain[x - 1].i) * (chain[x].j - chain[x - 1].j);
  }
  if (area * 16 > static_cast<double>(pair.m) * pair.n) return kNever;

  const Goal goal = Goal::end_of(sweep.scheme, pair, kNever);
  Border border = Border::origin(sweep.scheme, 0);
  Cell end;
  for (auto above = chain.begin(), below = above; border.row < goal.i;) {
    const Index rows = std::min(sweep.height, goal.i - border.row);
    while (above[1].i < border.row) ++above;
    while (below != chain.end() - 1 && below->i <= border.row + rows) ++below;
    border.end_at(sweep.scheme, std::min(goal.j, below->j + kSlack));
    border.start_at(std::max(border.first, above->j - kSlack));
    sweep.advance(pair, border, rows, end);
  }
  sweep.offer_last_row(pair, border, end);
  return end.score;
}

}  // namespace kband
