// The Four Russians' speed-up (Arlazarov and others 1970; for alignment, Masek and Paterson 1980).
//
// With linear gaps, neighbours in the tilted table differ by 0 to best + 2 * extend, and a cell is
//
//   z = max(gain, across, down)    across' = z - down    down' = z - across
//
// So a t × t block is a function of two short vectors of such offsets, and of which kind of score
// each of its cells has. All outcomes are tabulated, and a sweep is one look-up a block. Indexing
// by kinds of score rather than by letters keeps the table small for any alphabet. An offset
// vector fits one byte.
#include "intra/four_russians.hpp"

#include <numeric>
#include <utility>

namespace kband {
namespace {

constexpr int kInFlight = 8;  // block rows swept together, as each look-up waits for the last

// A substitution that gains nothing is no better than two gaps, however much it loses.
Score gain_of(const Scheme& scheme, Code a, Code b) {
  return std::max<Score>(scheme.scores[a][b] + 2 * scheme.extend, 0);
}

struct Range {
  Score unit, levels;
  std::vector<Score> gains;

  explicit Range(const Scheme& scheme) {
    each_letter_pair([&](Code a, Code b) { gains.push_back(gain_of(scheme, a, b)); });
    std::sort(gains.begin(), gains.end());
    gains.erase(std::unique(gains.begin(), gains.end()), gains.end());
    // Along a free start, tilted scores rise by `extend`.
    const Score edge = scheme.ends.query_start || scheme.ends.target_start ? scheme.extend : 0;
    unit = edge;
    for (Score gain : gains) unit = std::gcd(unit, gain);
    unit = std::max<Score>(unit, 1);
    levels = std::max(gains.back(), edge) / unit + 1;
    for (Score& gain : gains) gain /= unit;
  }
};

template <class Number>
constexpr Number power(Number base, int exponent) {
  return exponent ? base * power(base, exponent - 1) : 1;
}

template <int kSide>
class FourRussiansSweep : public Sweep {
  static constexpr Index kRows = kSide * kInFlight;

 public:
  FourRussiansSweep(const BlockTable& table, std::unique_ptr<Sweep> plain)
      : Sweep(plain->scheme, plain->budget, 16 * kRows), table_(table), plain_(std::move(plain)) {}

  void advance(const Pair& pair, Border& border, Index rows, Cell& end) override {
    const Index blocked = rows / kRows * kRows;
    if (blocked) advance_blocks(pair, border, blocked, end);
    plain_->advance_any(pair, border, rows - blocked, end);
  }

  Sweep& finer() override { return *plain_; }

 private:
  void advance_blocks(const Pair& pair, Border& border, Index rows, Cell& end) {
    const Index blocks = (border.columns() - 1) / kSide;
    const Index rest = border.first + 1 + blocks * kSide;
    read_words(pair.target + border.first, blocks);
    tops_.resize(blocks);
    for (Index x = 0; x < blocks; ++x) tops_[x] = packed(border.step(border.first + 1 + x * kSide));

    const Score edge = left_edge(border, 1) - border.first_score;
    const bool last_column = ends_in_column(pair, border);
    for (const Index last_row = border.row + rows; border.row < last_row; border.row += kRows) {
      std::array<std::int32_t, kRows> downs;
      downs.fill(static_cast<std::int32_t>(edge));
      sweep_blocks(pair.query + border.row, downs);
      for (Index r = 0; r < kRows; ++r) {
        Score down = downs[r];
        for (Index j = rest; j <= border.last; ++j) {
          const Score across = *border.step(j);
          const Score gain = gain_of(scheme, pair.query[border.row + r], pair.target[j - 1]);
          const Score z = std::max({gain, across, down});
          *border.step(j) = static_cast<std::int32_t>(z - down), down = z - across;
        }
        border.last_score += down;
        if (last_column) offer_last_column(pair, border.row + r + 1, border.last_score, 0, end);
      }
      budget.spend(Kernel::kFourRussians, kRows * (border.columns() - 1));
    }
    border.first_score += edge * rows;
    for (Index x = 0; x < blocks; ++x) unpack(tops_[x], border.step(border.first + 1 + x * kSide));
  }

  // Numbers the distinct words of the target, so that a block's pattern is one look-up away, and
  // gives each query letter's row of the pattern against each word.
  void read_words(const Code* target, Index blocks) {
    for (int word : words_) numbers_[word] = 0;
    words_.clear();
    target_.resize(blocks);
    for (Index x = 0; x < blocks; ++x) {
      int word = 0;
      for (int c = 0; c < kSide; ++c) word = word * kCodes + target[x * kSide + c];
      if (!numbers_[word]) words_.push_back(word), numbers_[word] = words_.size();
      target_[x] = numbers_[word] - 1;
    }
    for (auto& row : pattern_rows_) row.clear();
  }

  const std::vector<std::uint32_t>& pattern_row(Code letter) {
    auto& row = pattern_rows_[letter];
    const int kinds = table_.gains.size();
    for (std::size_t w = row.size(); w < words_.size(); ++w) {
      std::uint32_t pattern = 0;
      for (int c = 0, word = words_[w]; c < kSide; ++c, word /= kCodes) {
        pattern = pattern * kinds + table_.kinds[letter][word % kCodes];
      }
      row.push_back(pattern * table_.offsets * table_.offsets);
    }
    return row;
  }

  void sweep_blocks(const Code* query, std::array<std::int32_t, kRows>& downs) {
    patterns_.assign(words_.size() * kInFlight, 0);
    for (Index r = 0; r < kRows; ++r) {
      const std::uint32_t weight = power<std::uint32_t>(table_.gains.size(), r % kSide * kSide);
      const auto& row = pattern_row(query[r]);
      for (std::size_t w = 0; w < row.size(); ++w) {
        patterns_[w * kInFlight + r / kSide] += row[w] * weight;
      }
    }
    std::array<std::uint32_t, kInFlight> lefts;
    for (int b = 0; b < kInFlight; ++b) lefts[b] = packed(&downs[b * kSide]);
    const BlockTable::Entry* entries = table_.entries.data();
    const std::uint32_t offsets = table_.offsets, *all_patterns = patterns_.data();
    const std::uint16_t* target = target_.data();
    for (std::uint16_t& top : tops_) {
      const std::uint32_t* patterns = all_patterns + *target++ * kInFlight;
      std::uint32_t above = top;
      for (int b = 0; b < kInFlight; ++b) {
        const BlockTable::Entry* entry = entries + (patterns[b] + lefts[b] * offsets);
        lefts[b] = entry[above].right, above = entry[above].bottom;
      }
      top = static_cast<std::uint16_t>(above);
    }
    for (int b = 0; b < kInFlight; ++b) unpack(lefts[b], &downs[b * kSide]);
  }

  std::uint16_t packed(const std::int32_t* differences) const {
    std::int32_t vector = 0;
    for (int c = kSide - 1; c >= 0; --c) vector = vector * table_.levels + differences[c];
    return static_cast<std::uint16_t>(vector / static_cast<std::int32_t>(table_.unit));
  }

  void unpack(std::uint32_t vector, std::int32_t* differences) const {
    for (int c = 0; c < kSide; ++c, vector /= table_.levels) {
      differences[c] = static_cast<std::int32_t>(vector % table_.levels * table_.unit);
    }
  }

  const BlockTable& table_;
  std::unique_ptr<Sweep> plain_;
  std::vector<std::uint16_t> numbers_ = std::vector<std::uint16_t>(power(kCodes, kSide));
  std::vector<int> words_;
  std::vector<std::uint16_t> target_, tops_;
  std::array<std::vector<std::uint32_t>, kCodes> pattern_rows_;
  std::vector<std::uint32_t> patterns_;
};

}  // namespace

int BlockTable::side_for(const Scheme& scheme) {
  if (!scheme.linear() || scheme.ends.local || scheme.end_gaps) return 0;
  const Range range(scheme);
  for (int side : {3, 2}) {
    const double offsets = power<double>(range.levels, side);
    const double patterns = power<double>(range.gains.size(), side * side);
    if (offsets <= 256 && patterns * offsets * offsets <= kMostEntries) return side;
  }
  return 0;
}

BlockTable::BlockTable(const Scheme& scheme) : side(side_for(scheme)) {
  const Range range(scheme);
  levels = static_cast<int>(range.levels), unit = range.unit, gains = range.gains;
  offsets = power(levels, side);
  each_letter_pair([&](Code a, Code b) {
    const auto found = std::find(gains.begin(), gains.end(), gain_of(scheme, a, b) / unit);
    kinds[a][b] = static_cast<int>(found - gains.begin());
  });
  const int count = static_cast<int>(gains.size());
  entries.resize(power(count, side * side) * offsets * offsets);
  for (int index = 0; index < static_cast<int>(entries.size()); ++index) {
    int digits = index, across[3], down[3], bottom = 0, right = 0;
    for (int c = 0; c < side; ++c, digits /= levels) across[c] = digits % levels;
    for (int r = 0; r < side; ++r, digits /= levels) down[r] = digits % levels;
    for (int r = 0; r < side; ++r) {
      for (int c = 0; c < side; ++c, digits /= count) {
        const int z = std::max({static_cast<int>(gains[digits % count]), across[c], down[r]});
        down[r] = z - std::exchange(across[c], z - down[r]);
      }
    }
    for (int c = side - 1; c >= 0; --c) {
      bottom = bottom * levels + across[c], right = right * levels + down[c];
    }
    entries[index] = {static_cast<std::uint8_t>(bottom), static_cast<std::uint8_t>(right)};
  }
}

std::unique_ptr<Sweep> four_russians_sweep(const BlockTable& table, std::unique_ptr<Sweep> plain) {
  if (table.side == 3) return std::make_unique<FourRussiansSweep<3>>(table, std::move(plain));
  return std::make_unique<FourRussiansSweep<2>>(table, std::move(plain));
}

}  // namespace kband
