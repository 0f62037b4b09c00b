#include "index/words.hpp"

#include "index/vectors.hpp"

namespace kband::index {
namespace {

constexpr std::uint32_t kAlwaysPresent = ~0u;

// Bases take two bits each, so that short words share no row. Folding lets every letter count in a
// tile that has fewer rows.
class Hasher {
 public:
  Hasher(const Alphabet& alphabet, int length)
      : bits_(alphabet.bits()), all_(~0ull >> (64 - bits_ * length)) {}

  std::uint64_t with(std::uint64_t word, Digit digit) const {
    return (word << bits_ | digit) & all_;
  }

  std::uint32_t operator()(std::uint64_t word) const {
    return static_cast<std::uint32_t>(bits_ == 2 ? word ^ word >> 7
                                                 : word * 0x9e3779b97f4a7c15 >> 32);
  }

  // More rows would stay empty.
  Index most_rows() const {
    return static_cast<Index>(std::min(all_ + 1, 1ull << 24) << (bits_ != 2));
  }

 private:
  int bits_;
  unsigned long long all_;
};

// Calls plain(start, hash) for each word of plain letters, and ambiguous(start) for each other one.
void each_word(const Digits& digits, const Hasher hasher, int length, auto plain, auto ambiguous) {
  std::uint64_t word = 0;
  Index clean_from = 0;
  const Digit* const letters = digits.data();
  for (Index end = 1, size = std::ssize(digits); end <= size; ++end) {
    const Digit digit = letters[end - 1];
    if (digit == kAmbiguous) [[unlikely]] {
      clean_from = end;
    } else {
      word = hasher.with(word, digit);
    }
    if (end - length >= clean_from) [[likely]] {
      plain(end - length, hasher(word));
    } else if (end >= length) {
      ambiguous(end - length);
    }
  }
}

// Calls visit(hash) for each plain word that these letters may match.
void each_reading(std::span<const Digit> letters, std::uint64_t word, const Hasher& hasher,
                  int size, auto& visit) {
  if (letters.empty()) return visit(hasher(word));
  for (Digit digit = 0; digit < size; ++digit) {
    if (letters[0] != digit && letters[0] != kAmbiguous) continue;
    each_reading(letters.subspan(1), hasher.with(word, digit), hasher, size, visit);
  }
}

void add_target(const Digits& digits, const Alphabet& alphabet, int length, int lane,
                std::span<TileBits> rows) {
  const Hasher hasher(alphabet, length);
  const auto set = [rows, word = lane / 64, bit = 1ull << lane % 64](std::uint32_t hash) {
    rows[hash & (rows.size() - 1)][word] |= bit;
  };
  bool has_every_word = false;
  const auto ambiguous = [&](Index start) {
    if (!alphabet.compatible || has_every_word) return;
    const auto letters = std::span(digits).subspan(start, length);
    has_every_word = std::count(letters.begin(), letters.end(), kAmbiguous) * alphabet.bits() > 8;
    if (!has_every_word) each_reading(letters, 0, hasher, alphabet.size, set);
  };
  each_word(digits, hasher, length, [&](Index, std::uint32_t hash) { set(hash); }, ambiguous);
  for (std::uint32_t row = 0; has_every_word && row < rows.size(); ++row) set(row);
}

// The words are taken kLength at a time. All of such a group overlap, so a target loses at most one
// of them; and if it lost word r of the group before, words 0 to r - 1 of this one overlap that.
template <int kLength>
struct Counter {
  const TileBits* rows;
  std::uint32_t mask;
  const Words& words;
  LostWords& out;

  template <int kBytes>
  KBAND_INLINE void run() {
    out.visited = 0;
    for (std::size_t part = 0; part < sizeof(TileBits); part += kBytes) count<kBytes>(part);
  }

  template <int kBytes>
  KBAND_INLINE void count(std::size_t part) {
    using V = typename VectorOf<std::uint64_t, kBytes>::Value;
    using Memory = typename VectorOf<std::uint64_t, kBytes>::Memory;
    const char* const base = reinterpret_cast<const char*>(rows) + part;
    const int bits = out.bits;
    const std::uint32_t row_mask = mask;
    V planes[32], within = ~V{};
    for (int bit = 0; bit < bits; ++bit) planes[bit] = out.bias >> bit & 1 ? ~V{} : V{};
    V none[kLength];  // the targets that lost none of a group's words up to this one
    for (V& each : none) each = ~V{};
    const std::uint32_t *word = words.data(), *const end = word + words.size();
    for (unsigned group = 1; word < end && (group % 4 || any(within)); ++group, word += kLength) {
      const V kept_all = none[kLength - 1];
      V so_far = ~V{};
#pragma GCC unroll 12
      for (int r = 0; r < kLength; ++r) {
        const V present = *reinterpret_cast<const Memory*>(base + (word[r] & row_mask));
        const V overlaps_lost = none[r] & ~kept_all;
        none[r] = so_far &= present | overlaps_lost;
      }
      V carry = ~so_far;
      for (int bit = 0; bit < bits; ++bit) {
        const V before = planes[bit];
        planes[bit] = before ^ carry, carry &= before;
      }
      within &= ~carry;
    }
    out.visited = std::max(out.visited, word - words.data());
    std::memcpy(&out.within[part / 8], &within, kBytes);
    for (int bit = 0; bit < bits; ++bit)
      std::memcpy(&out.planes[bit][part / 8], &planes[bit], kBytes);
  }
};

template <int kLength = 1>
void count_words(int length, bool wide, const TileBits* rows, std::uint32_t mask,
                 const Words& words, LostWords& out) {
  if (length == kLength) {
    Counter<kLength> counter{rows, mask, words, out};
    run_on_vectors(counter, wide);
  } else if constexpr (kLength < kLongestWord) {
    count_words<kLength + 1>(length, wide, rows, mask, words, out);
  }
}

// By length within shelves of whole tiles: the last 1,024 targets, the rest of the last 4,096, and
// so on. A search of only the last targets, as when they were just added, then skips most tiles.
std::vector<Target> in_tile_order(const Sequences& targets) {
  const std::vector<Target> by_length =
      targets.ordered_by([&](Index t) { return targets[t].size(); });
  const auto shelf = [last = targets.size() - 1](Target target) {
    return (std::bit_width(static_cast<std::uint64_t>(last - target) / (4 * kTileWidth)) + 1) / 2;
  };
  std::vector<Target> order = targets.ordered_by([&](Index x) { return shelf(by_length[x]); });
  for (Target& place : order) place = by_length[place];
  return order;
}

}  // namespace

void build_words(const Sequences& targets, const Alphabet& alphabet, int length, BuiltArrays& out) {
  const std::vector<Target> order = in_tile_order(targets);
  std::vector<Tile> tiles;
  Index rows = 0;
  for (Index first = 0; first < targets.size(); first += kTileWidth) {
    const auto own =
        std::span(order).subspan(first, std::min<Index>(kTileWidth, targets.size() - first));
    const Index shortest = std::ssize(targets[own.front()]),
                longest = std::ssize(targets[own.back()]);
    Index letters = 0;
    for (const Target target : own) letters += std::ssize(targets[target]);
    // A target sets one bit in 8 to 16, unless a few long ones would make the tile huge.
    const Index wanted = std::min({8 * longest, std::max<Index>(1 << 18, letters / 16),
                                   Hasher(alphabet, length).most_rows()});
    const Index count =
        static_cast<Index>(std::bit_ceil<std::uint64_t>(std::max<Index>(wanted, 128)));
    tiles.push_back({rows, count, shortest, longest, std::ssize(own),
                     *std::max_element(own.begin(), own.end())});
    rows += count;
  }
  const std::span<TileBits> all = out.make<TileBits>("word_rows", rows);
  Digits digits;
  for (Index place = 0; place < targets.size(); ++place) {
    const Tile& tile = tiles[place / kTileWidth];
    targets.translate(order[place], alphabet.digits, digits);
    add_target(digits, alphabet, length, place % kTileWidth,
               all.subspan(tile.first_row, tile.rows));
  }
  for (const Tile& tile : tiles) all[tile.first_row + tile.rows - 1].fill(~0ull);
  out.copy("word_tiles", tiles);
  out.copy("word_targets", order);
}

void words_of(const Digits& query, const Alphabet& alphabet, int length, Words& out) {
  out.assign(query.size() / length * length, kAlwaysPresent);  // whole groups
  const auto plain = [places = out.data()](Index start, std::uint32_t hash) {
    places[start] = hash * sizeof(TileBits);
  };
  each_word(query, Hasher(alphabet, length), length, plain, [](Index) {});
}

WordTiles::WordTiles(const Arrays& arrays, int length, bool wide)
    : tiles(arrays.view<Tile>("word_tiles")),
      targets(arrays.view<Target>("word_targets")),
      length(length),
      rows_(arrays.view<TileBits>("word_rows")),
      wide_(wide) {}

void WordTiles::count(const Tile& tile, const Words& words, Index allowed, LostWords& out) const {
  allowed = std::min(allowed, std::ssize(words) / length);
  // The counts start so high that one word too many overflows them.
  out.bits = std::bit_width(static_cast<std::uint64_t>(allowed));
  out.bias = (Index{1} << out.bits) - 1 - allowed;
  const auto mask = static_cast<std::uint32_t>((tile.rows - 1) * sizeof(TileBits));
  count_words(length, wide_, &rows_[tile.first_row], mask, words, out);
}

}  // namespace kband::index
