// The word filter: a lower bound on the edits between a query and each of 256 targets at once.
//
// A word is `length` letters in a row. If the target has a word of the query nowhere, then every
// alignment spoils that word: by a mismatch or an insertion in it, or by a deletion inside it. One
// edit cannot spoil two words that do not overlap. So the most *disjoint* words that the target
// lacks, its lost words, bound the edits from below. Taking each lacking word that overlaps none
// taken before finds that number. It is never less than the count of the q-gram lemma (Ukkonen
// 1992), and often much more.
//
// Targets of like length are put together in tiles. A tile has a row of 256 bits for each hash
// of a word, which says which targets have such a word (a bit-sliced signature file, Roberts 1979).
// A shared hash or an ambiguous letter can only make a word seem present, which lowers the bound.
#pragma once

#include "index/sequences.hpp"

namespace kband::index {

constexpr int kTileWidth = 256, kLongestWord = 12;
using TileBits = std::array<std::uint64_t, kTileWidth / 64>;

struct Tile {
  Index first_row, rows;    // a power of two; the last row is all ones
  Index shortest, longest;  // of its targets
  Index size, highest;      // how many they are, and the highest number among them
};

void build_words(const Sequences& targets, const Alphabet& alphabet, int length, BuiltArrays& out);

// A query's words: the place of each one's row in a tile of any size, in bytes.
using Words = std::vector<std::uint32_t>;
void words_of(const Digits& query, const Alphabet& alphabet, int length, Words& out);

// The lost words of each target of a tile, as binary numbers with a bit in each plane.
struct LostWords {
  TileBits within;  // the targets that have lost no more than was allowed
  TileBits planes[32];
  int bits;
  Index bias;     // what the counts started from
  Index visited;  // how many words were looked up before every target had lost too many

  bool is_within(int lane) const { return within[lane / 64] >> lane % 64 & 1; }

  Index of(int lane) const {
    Index count = 0;
    for (int bit = 0; bit < bits; ++bit) count |= (planes[bit][lane / 64] >> lane % 64 & 1) << bit;
    return count - bias;
  }
};

class WordTiles {
 public:
  WordTiles(const Arrays& arrays, int length, bool wide);

  void count(const Tile& tile, const Words& words, Index allowed, LostWords& out) const;

  const std::span<const Tile> tiles;
  const std::span<const Target> targets;  // kTileWidth for each tile in turn
  const int length;

 private:
  const std::span<const TileBits> rows_;
  const bool wide_;
};

}  // namespace kband::index
