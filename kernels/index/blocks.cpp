#include "index/blocks.hpp"

#include <numeric>

namespace kband::index {
namespace {

constexpr std::uint64_t kBase = 0x9e3779b97f4a7c15;
constexpr Index kMostEdits = 32;  // a query takes about e^3 look-ups
constexpr Index kMostKeys = 128;  // of one target
constexpr std::size_t kMostPlanned = 1 << 20;

std::uint64_t power(std::uint64_t base, Index exponent) {
  std::uint64_t result = 1;
  for (; exponent; exponent /= 2, base *= base) result *= exponent % 2 ? base : 1;
  return result;
}

// Lists the keys that a sequence of length m may share with a target of the group, if their runs
// of kept blocks move by `moves` letters in all.
class Planner {
 public:
  Planner(const Group& group, std::span<const Index> cuts, Index m, Index moves, KeyPlan& plan)
      : group_(group), cuts_(cuts.subspan(group.first_cut)), m_(m), plan_(plan) {
    leave_out(0, group.edits, 0, moves, mixed(group.length + 1));
  }

 private:
  // Leaves out some of the `spare` blocks from `block` on. The run before was moved by `shift`.
  void leave_out(Index block, Index spare, Index shift, Index moves, std::uint64_t salt) {
    const Index last_shift = m_ - group_.length;
    if (block + spare == group_.blocks) {
      if (std::abs(last_shift - shift) > std::min(spare, moves)) return;
      plan_.stretches.insert(plan_.stretches.end(), runs_.begin(), runs_.end());
      return plan_.keys.push_back({salt, plan_.stretches.size()});
    }
    for (Index gap = block ? 1 : 0; gap <= spare; ++gap) {
      for (Index move = -gap; move <= gap; ++move) {
        const Index left = std::min(spare - gap, moves - std::abs(move));
        if (std::abs(last_shift - shift - move) <= left) {
          keep(block + gap, spare - gap, shift + move, moves - std::abs(move), salt);
        }
      }
    }
  }

  // Keeps a run of blocks from `block` on.
  void keep(Index block, Index spare, Index shift, Index moves, std::uint64_t salt) {
    for (Index end = block + 1; end + spare <= group_.blocks; ++end) {
      const Index start = cuts_[block] + shift, stop = cuts_[end] + shift;
      if (start < 0 || stop > m_) return;
      const std::uint64_t next = mixed(salt + (block << 20) + end), factor = next | 1;
      runs_.push_back({static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(stop), factor,
                       factor * power(kBase, stop - start)});
      leave_out(end, spare, shift, moves, next);
      runs_.pop_back();
    }
  }

  const Group& group_;
  const std::span<const Index> cuts_;
  const Index m_;
  KeyPlan& plan_;
  std::vector<KeyPlan::Stretch> runs_;
};

// A letter that matches others than itself would change a key without being an edit.
bool is_keyable(const Digits& digits, const Alphabet& alphabet) {
  return !alphabet.compatible ||
         std::find(digits.begin(), digits.end(), kAmbiguous) == digits.end();
}

// Keys for the edits that queries of like length may take. Any other query takes the whole group.
Group keyed_group(Index length, const Bounds& bounds, Score floor, Index most_kept) {
  Index edits = -1;
  for (Index m = std::max<Index>(0, length - kMostEdits); m <= length + kMostEdits; ++m) {
    edits = std::max(edits, bounds.most_edits(m, length, length, floor));
  }
  if (edits < 0 || edits >= length || edits > kMostEdits) return {length, -1, 0, 0, 0, 0};
  Index kept = 1;
  for (Index ways = edits + 1; edits && kept < std::min(most_kept, length - edits); ++kept) {
    ways = ways * (edits + kept + 1) / (kept + 1);
    if (ways > kMostKeys) break;
  }
  return {length, edits, edits + kept, 0, 0, 0};
}

// Any cuts are right. These give each block a like share of what tells the members apart, so that
// conserved stretches make long blocks.
void add_cuts(const Sequences& targets, std::span<const Target> members, Index blocks,
              std::vector<Index>& cuts) {
  constexpr std::size_t kSampled = 64;
  const Index length = std::ssize(targets[members[0]]);
  const std::size_t step = members.size() / kSampled + 1;
  std::vector<Index> weights(length, 0);
  for (std::size_t x = 0; x < members.size(); x += step) {
    const auto one = targets[members[x]],
               other = targets[members[(x + members.size() / 2) % members.size()]];
    for (Index p = 0; p < length; ++p) weights[p] += 1 + 8 * ((one[p] ^ other[p]) % 32 != 0);
  }
  std::partial_sum(weights.begin(), weights.end(), weights.begin());
  cuts.push_back(0);
  for (Index block = 1; block <= blocks; ++block) {
    const Index wanted = weights.back() * block / blocks - weights.back() / length / 2;
    const Index cut =
        std::lower_bound(weights.begin(), weights.end(), wanted) - weights.begin() + 1;
    cuts.push_back(block == blocks ? length
                                   : std::clamp(cut, cuts.back() + 1, length - blocks + block));
  }
}

// An entry is a target's number, and above it some bits of the key that its bucket does not use.
struct Layout {
  Layout(std::size_t buckets, std::size_t targets)
      : shift(64 - std::countr_zero(buckets)),
        target_mask(static_cast<std::uint32_t>(std::bit_ceil(targets) - 1)) {}

  std::size_t bucket(std::uint64_t key) const { return key >> shift; }
  std::uint32_t mark(std::uint64_t key) const {
    return static_cast<std::uint32_t>(key) & ~target_mask;
  }

  static std::uint32_t summary(std::uint64_t key) {
    return 1u << (key >> 24) % 32 | 1u << (key >> 29) % 32;
  }

  int shift;
  std::uint32_t target_mask;
};

}  // namespace

void KeyPlan::hash(const Digits& digits, std::vector<std::uint64_t>& prefixes,
                   std::vector<std::uint64_t>& out) const {
  prefixes.resize(digits.size() + 1);
  std::uint64_t *next = prefixes.data(), sum = *next++ = 0;
  for (const Digit digit : digits) *next++ = sum = sum * kBase + digit;
  std::size_t x = 0;
  for (const Key& key : keys) {
    for (sum = key.salt; x < key.stop; ++x) {
      const Stretch& run = stretches[x];
      sum += prefixes[run.stop] * run.factor - prefixes[run.start] * run.shifted;
    }
    out.push_back(mixed(sum));
  }
}

void build_blocks(const Sequences& targets, const Alphabet& alphabet, const Bounds& bounds,
                  Score floor, Index kept, BuiltArrays& out) {
  Digits digits;
  const auto kind = [&](Index target) {
    if (alphabet.compatible) targets.translate(target, alphabet.digits, digits);
    return 2 * std::ssize(targets[target]) + !is_keyable(digits, alphabet);
  };
  const std::vector<Target> order = targets.ordered_by(kind);
  std::vector<Group> groups;
  for (Index place = 0, last = -1; place < targets.size(); ++place) {
    if (const Index own = kind(order[place]); own != last) {
      groups.push_back(keyed_group(own / 2, bounds, floor, kept));
      groups.back().first = place, last = own;
      if (own % 2) groups.back().edits = -1;
    }
    ++groups.back().size;
  }
  std::vector<Index> cuts;
  std::vector<KeyPlan> plans(groups.size());
  std::size_t total = 0;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    Group& group = groups[g];
    if (group.edits < 0) continue;
    group.first_cut = std::ssize(cuts);
    add_cuts(targets, std::span(order).subspan(group.first, group.size), group.blocks, cuts);
    Planner(group, cuts, group.length, 0, plans[g]);
    total += group.size * plans[g].keys.size();
  }
  if (total >> 32) throw std::length_error("too many keys for one index");

  const std::size_t count = std::bit_ceil(total / 6 + 2);
  const Layout layout(count, order.size());
  const std::span<Bucket> buckets = out.make<Bucket>("block_buckets", count + 1);
  const std::span<std::uint32_t> entries = out.make<std::uint32_t>("block_entries", total);
  // Keys come in batches, so that the waits for their buckets overlap.
  const auto each_batch = [&](auto visit) {
    std::vector<std::uint64_t> prefixes, batch;
    std::vector<Target> owners;
    for (std::size_t g = 0; g < groups.size(); ++g) {
      for (Index x = 0; x < groups[g].size && groups[g].edits >= 0; ++x) {
        targets.translate(order[groups[g].first + x], alphabet.digits, digits);
        plans[g].hash(digits, prefixes, batch);
        owners.resize(batch.size(), order[groups[g].first + x]);
        if (batch.size() < 256 && x + 1 < groups[g].size) continue;
        for (const std::uint64_t key : batch) __builtin_prefetch(&buckets[layout.bucket(key)]);
        visit(batch, owners);
        batch.clear(), owners.clear();
      }
    }
  };
  each_batch([&](const auto& batch, const auto&) {
    for (const std::uint64_t key : batch) {
      Bucket& bucket = buckets[layout.bucket(key)];
      ++bucket.first, bucket.summary |= Layout::summary(key);
    }
  });
  for (std::size_t x = 1; x <= count; ++x) buckets[x].first += buckets[x - 1].first;
  each_batch([&](const auto& batch, const auto& owners) {
    std::vector<std::uint32_t> places(batch.size());
    for (std::size_t x = 0; x < batch.size(); ++x)
      places[x] = --buckets[layout.bucket(batch[x])].first;
    for (std::size_t x = 0; x < batch.size(); ++x)
      entries[places[x]] = layout.mark(batch[x]) | owners[x];
  });
  out.copy("block_cuts", cuts);
  out.copy("block_groups", groups);
  out.copy("block_targets", order);
}

BlockProbe::BlockProbe(const Arrays& arrays, const Alphabet& alphabet, const Bounds& bounds,
                       Score floor)
    : alphabet_(alphabet),
      bounds_(bounds),
      floor_(floor),
      groups_(arrays.view<Group>("block_groups")),
      targets_(arrays.view<Target>("block_targets")),
      cuts_(arrays.view<Index>("block_cuts")),
      buckets_(arrays.view<Bucket>("block_buckets")),
      entries_(arrays.view<std::uint32_t>("block_entries")),
      seen_(targets_.size() / 64 + 1) {}

const BlockProbe::Plan& BlockProbe::plan_for(Index m) {
  if (planned_ > kMostPlanned) plans_.clear(), planned_ = 0;
  const auto [place, is_new] = plans_.try_emplace(m);
  Plan& plan = place->second;
  if (!is_new) return plan;
  for (const Group& group : groups_) {
    const Index edits = bounds_.most_edits(m, group.length, group.length, floor_);
    if (edits < 0) continue;
    plan.possible.push_back(&group);
    if (edits > group.edits) {
      plan.unkeyed.push_back(&group);
    } else {
      Planner(group, cuts_, m, edits, plan.keyed);
    }
  }
  planned_ += plan.keyed.stretches.size() + plan.possible.size();
  return plan;
}

void BlockProbe::find(const Digits& query, Target low, Target high, std::vector<Target>& out) {
  const Plan& plan = plan_for(std::ssize(query));
  const std::size_t first = out.size();
  high = std::min(high, static_cast<Target>(targets_.size()));
  if (low >= high) return;
  const auto in_range = [low, span = high - low](Target target) { return target - low < span; };
  const bool keyable = is_keyable(query, alphabet_);
  for (const Group* group : keyable ? plan.unkeyed : plan.possible) {
    const auto members = targets_.subspan(group->first, group->size);
    std::copy_if(members.begin(), members.end(), std::back_inserter(out), in_range);
  }
  keys_.clear();
  if (keyable) plan.keyed.hash(query, prefixes_, keys_);
  probes += std::ssize(keys_);

  // These loops wait for memory. Without branches on what it holds, many waits overlap.
  const Layout layout(buckets_.size() - 1, targets_.size());
  std::size_t count = 0, room = 0;
  for (const std::uint64_t key : keys_) {
    keys_[count] = key;
    count += !(Layout::summary(key) & ~buckets_[layout.bucket(key)].summary);
  }
  keys_.resize(count);
  for (const std::uint64_t key : keys_) {
    const Bucket* const bucket = &buckets_[layout.bucket(key)];
    __builtin_prefetch(entries_.data() + bucket->first);
    room += bucket[1].first - bucket->first;
  }
  count = out.size();
  out.resize(count + room);
  for (const std::uint64_t key : keys_) {
    const Bucket* const bucket = &buckets_[layout.bucket(key)];
    for (std::uint32_t x = bucket->first, stop = bucket[1].first; x < stop; ++x) {
      // An entry with another mark leaves a number above that of any target.
      count += in_range(out[count] = entries_[x] ^ layout.mark(key));
    }
  }
  hits += count - first;

  std::size_t distinct = first;
  for (std::size_t x = first; x < count; ++x) {
    const Target target = out[distinct] = out[x];
    distinct += !(seen_[target / 64] >> target % 64 & 1);
    seen_[target / 64] |= std::uint64_t{1} << target % 64;
  }
  out.resize(distinct);
  for (std::size_t x = first; x < distinct; ++x) seen_[out[x] / 64] = 0;
}

}  // namespace kband::index
