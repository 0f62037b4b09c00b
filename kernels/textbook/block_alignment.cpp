// Block alignment (Jones and Pevzner 2004, chapter 7): the best path that goes from corner to
// corner of t × t blocks, across a block or along its side. Its score is a lower bound.
//
//   C[a][b] = max(C[a-1][b-1] + crossing(a, b), C[a-1][b] - gap, C[a][b-1] - gap)
//
// A gap may run on through a corner, so each score here is three, by the path's last move, and a
// crossing is nine. The crossings of all pairs of t-mers are tabulated, in 32 bits; a block with a
// rare letter, or a short one at the end of a sequence, is aligned when it is met.
#include "textbook/block_alignment.hpp"

#include <bit>

#include "textbook/crossing.hpp"
#include "textbook/grid.hpp"

namespace kband {
namespace {

using namespace blocks;

// How the best path came to a corner, for one last move: its way, plus the last move before that.
using Link = std::uint8_t;
using Links = std::array<Link, 3>;
enum Way : Link { kStarted = 0, kAcross = 4, kAlong = 8 };

// The best offer for each last move. Links ride in the scores' low bits, so that no choice is a
// branch; of equal scores, the lowest link wins.
class Corner {
 public:
  void offer(Last move, Score score, int link) {
    packed_[move] = std::max(packed_[move], 16 * score + 15 - link);
  }
  void offer(Last move, const Scores& scores, Score gain, Way way) {
    for (const Last entry : kLasts) offer(move, scores[entry] + gain, int{way} + entry);
  }

  Scores scores() const { return {packed_[0] >> 4, packed_[1] >> 4, packed_[2] >> 4}; }
  Links links() const { return {link(kDiagonal), link(kInsertion), link(kDeletion)}; }

 private:
  Link link(Last move) const { return ~packed_[move] & 15; }

  Scores packed_{16 * kUnreachedCorner[0], 16 * kUnreachedCorner[1], 16 * kUnreachedCorner[2]};
};

class BlockSolver final : public Solver {
 public:
  BlockSolver(const Scheme& scheme, Letters typical)
      : scheme_(scheme), typical_(typical), side_(std::popcount(typical) > 4 ? 2 : kWidest) {
    std::vector<std::vector<Code>> words(1);
    for (Index length = 0; length < side_; ++length) words = lengthened(words);
    words_ = std::ssize(words);
    for (const auto& query : words) {
      for (const auto& target : words) {
        table_.push_back(crossing_of(scheme_, {query.data(), target.data(), side_, side_}));
      }
    }
  }

  Proof solve(Task& task, Path* path, Budget& budget) const override {
    const Pair& pair = task.pair;
    const Index corners = (blocks_in(pair.m) + 1) * (blocks_in(pair.n) + 1);
    task.method = Method::kBlock;
    if (path) require_room(pair, corners, sizeof(Links));
    if (task.floor > scheme_.best * pair.shorter()) return {};
    std::vector<Links> links(path ? corners : blocks_in(pair.n) + 1);
    const End end = fill(pair, links, budget);
    task.score = end.score;
    if (path && task.kept()) trace(pair, links, end, *path);
    return {doubled_k(scheme_, pair, task.score), false};
  }

 private:
  struct End {
    Score score;
    Index a, b;
    Last move;
  };
  static constexpr Index kUntabled = -1;

  std::vector<std::vector<Code>> lengthened(const std::vector<std::vector<Code>>& words) const {
    std::vector<std::vector<Code>> longer;
    for (const auto& word : words) {
      for (Letters left = typical_; left; left &= left - 1) {
        longer.emplace_back(word).push_back(static_cast<Code>(std::countr_zero(left)));
      }
    }
    return longer;
  }

  Index blocks_in(Index length) const { return (length + side_ - 1) / side_; }
  Index corner(Index block, Index length) const { return std::min(block * side_, length); }

  // The place of each block's word among the table's, from block 1.
  std::vector<Index> numbered(const Code* letters, Index length) const {
    std::vector<Index> numbers(blocks_in(length) + 1);
    for (Index place = 0; place < blocks_in(length) * side_; ++place) {
      Index& number = numbers[place / side_ + 1];
      const Letters letter = place < length ? 1u << letters[place] : 0;
      number = number != kUntabled && typical_ & letter
                   ? number * std::popcount(typical_) + std::popcount(typical_ & (letter - 1))
                   : kUntabled;
    }
    return numbers;
  }

  // The block whose last corner is a, b.
  Pair words_of(const Pair& pair, Index a, Index b) const {
    const Index i = (a - 1) * side_, j = (b - 1) * side_;
    return {pair.query + i, pair.target + j, corner(a, pair.m) - i, corner(b, pair.n) - j};
  }

  // Where no path is wanted, `links` is one row, used over and over.
  End fill(const Pair& pair, std::vector<Links>& links, Budget& budget) const {
    const auto query = numbered(pair.query, pair.m), target = numbered(pair.target, pair.n);
    std::vector<Scores> above(target.size()), row(target.size());
    End end{kNever, 0, 0, kDiagonal};
    for (Index a = 0; a < std::ssize(query); ++a, above.swap(row)) {
      Links* const row_links = &links[a * row.size() % links.size()];
      for (Index b = 0; b < std::ssize(target); ++b) {
        const Index i = corner(a, pair.m), j = corner(b, pair.n);
        Corner here;
        if (may_start(scheme_.ends, i, j)) here.offer(kDiagonal, 0, kStarted);
        if (a && b) {
          const Crossing crossing = query[a] == kUntabled || target[b] == kUntabled
                                        ? crossing_of(scheme_, words_of(pair, a, b))
                                        : table_[query[a] * words_ + target[b]];
          for (const Last move : kLasts) {
            Scores scores = above[b - 1];
            for (const Last entry : kLasts) scores[entry] += crossing[entry][move];
            here.offer(move, scores, 0, kAcross);
          }
        }
        const auto along = [&](Last move, const Scores& from, Index letters) {
          here.offer(move, opened(scheme_, from, move), -scheme_.extend * letters, kAlong);
        };
        if (a) along(kInsertion, above[b], i - (a - 1) * side_);
        if (b) along(kDeletion, row[b - 1], j - (b - 1) * side_);
        row[b] = here.scores(), row_links[b] = here.links();
        if (may_end(scheme_.ends, pair, i, j) && std::ranges::max(row[b]) > end.score) {
          end = {std::ranges::max(row[b]), a, b, best_of(row[b])};
        }
      }
      budget.spend(Kernel::kTextbook, std::ssize(row));
    }
    return end;
  }

  void trace(const Pair& pair, const std::vector<Links>& links, End end, Path& path) const {
    auto [score, a, b, move] = end;
    path = {{}, 0, corner(a, pair.m), 0, corner(b, pair.n)};
    while (true) {
      const Link link = links[a * (blocks_in(pair.n) + 1) + b][move];
      if (link == kStarted) break;
      const auto entry = Last(link % 4);
      if (link < kAlong) {
        Block(scheme_, words_of(pair, a--, b--), entry).trace(move, path);
      } else if (move == kInsertion) {
        path.prepend(Operation::kInsertion, corner(a, pair.m) - (a - 1) * side_), --a;
      } else {
        path.prepend(Operation::kDeletion, corner(b, pair.n) - (b - 1) * side_), --b;
      }
      move = entry;
    }
    path.query_start = corner(a, pair.m), path.target_start = corner(b, pair.n);
  }

  const Scheme scheme_;
  const Letters typical_;
  const Index side_;
  Index words_;
  std::vector<Crossing> table_;
};

}  // namespace

std::shared_ptr<const Solver> block_solver(const Scheme& scheme, Letters typical) {
  return std::make_shared<BlockSolver>(scheme, typical);
}

}  // namespace kband
