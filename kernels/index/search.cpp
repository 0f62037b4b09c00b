#include "index/search.hpp"

#include <optional>

#include "index/blocks.hpp"
#include "index/distance.hpp"
#include "index/words.hpp"
#include "index/yields.hpp"

namespace kband::index {
namespace {

// So many queries visit a tile while it is in the cache, if they have no more letters than this.
constexpr Index kTogether = 128, kLettersTogether = 1 << 17;
// A call returns after about a second, so that its caller can stop.
constexpr Index kMostWords = 1 << 29, kMostMeasured = 1 << 20;

struct Hit {
  Score ceiling;
  Target target;
  std::uint32_t lost : 30, strands : 2;  // a bit for each strand on which the pair may pass

  Rank rank() const { return {ceiling, target}; }
};

struct Query {
  Index place, m;
  Score perfect;  // the most that it can score
  Score floor;
  Score wanted;  // the floor, or a higher ceiling that enough hits have reached
  Digits digits[2];
  Words words[2];
  std::vector<Hit> hits;
};

class Searcher {
 public:
  Searcher(const Arrays& arrays, const Design& design, const Request& request)
      : design_(design),
        bounds_(design.bounds),
        request_(request),
        strands_(1 + design.both_strands),
        distances_(arrays, design.alphabet, request.wide) {
    if (design.word) {
      tiles_.emplace(arrays, design.word, request.wide);
    } else {
      probe_.emplace(arrays, design.alphabet, bounds_, design.floor);
    }
  }

  Candidates run() {
    std::vector<Query> held(tiles_ ? kTogether : 1);
    while (done() < request_.queries.size() && has_room()) {
      Index count = 0, letters = 0;
      while (count < std::ssize(held) && done() + count < request_.queries.size() &&
             letters < kLettersTogether) {
        read(done() + count, held[count]);
        letters += held[count++].m;
      }
      std::span<Query> queries = std::span(held).first(count);
      tiles_ ? scan(queries) : look_up(queries[0]);
      for (Query& query : queries) finish(query);
    }
    if (probe_) out_.probes = probe_->probes, out_.hits = probe_->hits;
    return std::move(out_);
  }

 private:
  Index done() const { return std::ssize(out_.counts); }

  bool has_room() const {
    return std::ssize(out_.targets) < request_.room && out_.words < kMostWords &&
           out_.measured < kMostMeasured;
  }

  void read(Index place, Query& query) const {
    const auto letters = request_.queries[place];
    query.place = place, query.m = std::ssize(letters), query.perfect = 0;
    query.wanted = query.floor = std::max(request_.floors[place], design_.floor);
    query.hits.clear();
    const Alphabet& alphabet = design_.alphabet;
    for (int strand = 0; strand < strands_; ++strand) {
      Digits& digits = query.digits[strand];
      request_.queries.translate(place, strand ? alphabet.complement : alphabet.digits, digits);
      if (strand) std::reverse(digits.begin(), digits.end());
      if (tiles_) words_of(digits, alphabet, design_.word, query.words[strand]);
      if (!request_.count && query.floor == kNever) continue;  // the score does not matter
      Score sum = 0;
      for (const int byte : letters)
        sum += (strand ? bounds_.best_of_complement : bounds_.best)[byte];
      query.perfect = std::max(query.perfect, sum);
    }
  }

  // The last queries are put off if the hits outgrow their room.
  void scan(std::span<Query>& queries) {
    for (const Tile& tile : tiles_->tiles) {
      Index hits = 0;
      for (Query& query : queries) scan(tile, query), hits += std::ssize(query.hits);
      for (; hits > 8 * request_.room && queries.size() > 1;
           queries = queries.first(queries.size() - 1)) {
        hits -= std::ssize(queries.back().hits);
        queries.back().hits = {};
      }
    }
  }

  void scan(const Tile& tile, Query& query) {
    const Index low = request_.low[query.place], high = request_.high[query.place];
    if (tile.highest < low) return;
    const Index edits = bounds_.most_edits(query.m, tile.shortest, tile.longest, query.floor);
    const Score loss = query.perfect - query.wanted;
    if (edits < 0 || bounds_.least_loss(query.m, tile.shortest, tile.longest, 0) > loss) return;
    const Index allowed = std::min(bounds_.most_lost_words(query.m, edits, design_.word),
                                   bounds_.most_lost_words(loss));
    TileBits within{};
    for (int strand = 0; strand < strands_; ++strand) {
      tiles_->count(tile, query.words[strand], allowed, lost_[strand]);
      for (std::size_t x = 0; x < within.size(); ++x) within[x] |= lost_[strand].within[x];
      out_.words += lost_[strand].visited;
    }
    const Target* const targets = &tiles_->targets[(&tile - tiles_->tiles.data()) * kTileWidth];
    for (std::size_t x = 0; x < within.size(); ++x) {
      for (std::uint64_t rest = within[x]; rest; rest &= rest - 1) {
        const int lane = static_cast<int>(64 * x) + std::countr_zero(rest);
        if (lane >= tile.size || targets[lane] < low || targets[lane] >= high) continue;
        Index lost = kAnyEdits;
        unsigned strands = 0;
        for (int strand = 0; strand < strands_; ++strand) {
          if (!lost_[strand].is_within(lane)) continue;
          lost = std::min(lost, lost_[strand].of(lane)), strands |= 1 << strand;
        }
        offer(query, targets[lane], lost, strands);
      }
    }
  }

  void look_up(Query& query) {
    found_.clear();
    std::size_t forward = 0;
    for (int strand = 0; strand < strands_; ++strand) {
      forward = found_.size();
      probe_->find(query.digits[strand], request_.low[query.place], request_.high[query.place],
                   found_);
    }
    if (forward) {
      std::sort(found_.begin(), found_.end());
      found_.erase(std::unique(found_.begin(), found_.end()), found_.end());
    }
    for (const Target target : found_) distances_.prefetch(target);
    for (const Target target : found_) offer(query, target, 0, 3);
  }

  void offer(Query& query, Target target, Index lost, unsigned strands) {
    const Index n = distances_.length(target);
    const Score ceiling = query.perfect - bounds_.least_loss(query.m, n, n, lost);
    if (ceiling < query.wanted) return;
    if (request_.count) {
      if (!request_.after[query.place].before({ceiling, target})) return;
      strands = 3;  // a strand may have fallen short of `wanted` alone, and not of the floor
    }
    query.hits.push_back({ceiling, target, static_cast<std::uint32_t>(lost), strands});
    if (request_.count && std::ssize(query.hits) >= 2 * request_.count) keep_best(query);
  }

  void keep_best(Query& query) const {
    const auto last = query.hits.begin() + request_.count - 1;
    std::nth_element(query.hits.begin(), last, query.hits.end(),
                     [](const Hit& a, const Hit& b) { return a.rank().before(b.rank()); });
    query.wanted = last->ceiling;
    query.hits.resize(request_.count);
  }

  void finish(Query& query) {
    if (request_.count) {
      const bool more = std::ssize(query.hits) >= request_.count;
      if (more) keep_best(query);
      out_.reached.push_back(more ? query.hits.back().rank() : Rank{kNever, 0});
    }
    sift(query);
    std::sort(query.hits.begin(), query.hits.end(),
              [](const Hit& a, const Hit& b) { return a.target < b.target; });
    out_.counts.push_back(std::ssize(query.hits));
    for (const Hit& hit : query.hits) {
      out_.targets.push_back(hit.target);
      if (request_.count) out_.ceilings.push_back(hit.ceiling);
    }
  }

  // Keeps the hits that may be within their limit of edits on some strand.
  void sift(Query& query) {
    // The letters that every passing alignment spans.
    const Index margin = bounds_.uncovered(query.m), core = query.m - 2 * margin;
    std::vector<Hit>& hits = query.hits;
    passed_.assign(hits.size(), false);
    for (int strand = 0; strand < strands_; ++strand) {
      choose_checks(query, strand, core);
      if (checks_.empty()) continue;
      distances_.check(std::span(query.digits[strand]).subspan(margin, core), bounds_.inside,
                       checks_);
      for (const Distances::Check& check : checks_) {
        passed_[check.owner] = check.within;
        yields_.note(hits[check.owner].lost, check.limit, check.within);
      }
      out_.measured += std::ssize(checks_);
    }
    std::size_t kept = 0;
    for (std::size_t x = 0; x < hits.size(); ++x) hits[kept] = hits[x], kept += passed_[x];
    hits.resize(kept);
  }

  // Lists the hits whose distance is worth measuring, and passes those that go unmeasured.
  void choose_checks(const Query& query, int strand, Index core) {
    checks_.clear();
    const std::vector<Hit>& hits = query.hits;
    std::array<std::pair<Index, Index>, 16> known;  // the limits of some lengths
    known.fill({-1, 0});
    Index widest = 0;
    for (std::uint32_t x = 0; x < hits.size(); ++x) {
      if (passed_[x] || !(hits[x].strands >> strand & 1)) continue;
      const Index n = distances_.length(hits[x].target), lost = hits[x].lost;
      auto& [length, edits] = known[n % known.size()];
      if (length != n) length = n, edits = bounds_.most_edits(query.m, n, n, query.floor);
      if (edits < 0 || (tiles_ && lost > bounds_.most_lost_words(query.m, edits, design_.word)))
        continue;
      // Even unrelated sequences come within a limit of half their letters.
      passed_[x] = 2 * edits > core || core <= 0 || !n || std::max(core, n) > kLongestMeasured ||
                   !yields_.is_worth_measuring(lost, edits);
      if (!passed_[x]) checks_.push_back({hits[x].target, static_cast<std::int32_t>(edits), x});
      widest = std::max(widest, edits);
    }
    // A vector is swept until its last target is settled, so like should go with like.
    if (widest > 32) {
      std::sort(checks_.begin(), checks_.end(), [&](const auto& a, const auto& b) {
        return hits[a.owner].lost < hits[b.owner].lost;
      });
    }
  }

  const Design& design_;
  const Bounds& bounds_;
  const Request& request_;
  const int strands_;
  Distances distances_;
  std::optional<WordTiles> tiles_;
  std::optional<BlockProbe> probe_;
  LostWords lost_[2];
  std::vector<Target> found_;
  std::vector<Distances::Check> checks_;
  std::vector<std::uint8_t> passed_;
  Yields yields_;
  Candidates out_;
};

}  // namespace

BuiltArrays build_index(const Sequences& targets, const Design& design) {
  BuiltArrays arrays;
  build_planes(targets, design.alphabet, arrays);
  if (design.word) {
    build_words(targets, design.alphabet, design.word, arrays);
  } else {
    build_blocks(targets, design.alphabet, design.bounds, design.floor, design.kept, arrays);
  }
  return arrays;
}

Candidates search(const Arrays& arrays, const Design& design, const Request& request) {
  return Searcher(arrays, design, request).run();
}

}  // namespace kband::index
