// Unit costs on bit-vectors (Myers 1999, in blocks as in Hyyrö 2003).
//
// Neighbouring edit distances differ by -1, 0 or +1, which on the tilted table is 2, 1 or 0. A
// 64-bit lane holds the vertical differences of 64 rows as two words, `plus` and `minus`, and one
// addition carries a column down all of them. Each lane is one column behind the lane above.
#pragma once

#include "simd/simd.hpp"

namespace kband::KBAND_LEVEL {

class BitVectorSweep : public Sweep {
  using Bits = std::uint64_t;
  using V = Vector<Bits>;
  static constexpr int kWidth = kLanes<Bits>, kBlocks = 8, kDepth = kBlocks / kWidth;
  static constexpr int kRows = 64 * kBlocks, kChunk = 256, kFewPlanes = 3, kMostPlanes = 5;

 public:
  // `plain` sweeps the rows that do not fill a strip, and the tiles that are too wide to store.
  explicit BitVectorSweep(std::unique_ptr<Sweep> plain)
      : Sweep(plain->scheme, plain->budget, kRows), plain_(std::move(plain)) {}

  Sweep& finer() override { return *plain_; }

  void advance(const Pair& pair, Border& border, Index rows, Cell& end) override {
    if (rows < kRows || !pair.comparable) return plain_->advance_any(pair, border, rows, end);
    const State state = sweep<false>(pair, border, rows, &border);
    border.first_score = left_edge(border, kRows);
    border.row += kRows, border.last_score += kRows;
    for (int b = 0; b < kBlocks; ++b) {
      border.last_score += std::popcount(state.minus[b / kWidth][b % kWidth]) -
                           std::popcount(state.plus[b / kWidth][b % kWidth]);
    }
  }

  bool retrace(const Pair& pair, const Border& top, Walker& walker) override {
    const Index words = (top.columns() + kBlocks) * kStored;
    if (!pair.comparable || words * Index{sizeof(Bits)} > budget.bytes / 4) return false;
    tile_.fit(words);
    sweep<true>(pair, top, walker.i - top.row, nullptr);
    walk(scheme, pair, Tile{{top.row, top.first, top.first, 1}, tile_.data()}, walker);
    return true;
  }

 private:
  // `above`, the tilted H over each block's first row, is kept up only for a tile. The last two
  // are a bit each, for the horizontal difference below a block; inverting Ph saves two steps.
  struct State {
    V plus[kDepth], minus[kDepth], above[kDepth], not_rose[kDepth], fell[kDepth];
  };

  // It holds `plus`, `minus` and `above` before the first step, and after each.
  static constexpr int kStored = 3 * kBlocks;
  struct Tile : TileFrame {
    const Bits* words;

    Score at(Index i, Index j) const {
      const Index block = std::max<Index>(i - top - 1, 0) / 64, rows = i - top - 64 * block;
      const Bits* word = words + (j - left + block) * kStored + kBlocks - 1 - block;
      const Bits down = rows ? ~Bits{0} >> (64 - rows) : 0;
      return static_cast<Score>(word[2 * kBlocks]) + rows - std::popcount(word[0] & down) +
             std::popcount(word[kBlocks] & down);
    }
    Score lag(Index) const { return 0; }
  };

  // Spreads the bits of each letter's number over planes. Block 0, the top one, is in the last
  // slot.
  void read_query(const Code* query, Index rows) {
    alignas(64) std::int8_t numbered[kRows];
    std::fill(std::copy_n(query, rows, numbered), numbered + kRows, query[0]);
    const ByteTable compared(reinterpret_cast<const std::int8_t*>(scheme.compared_as.data()));
    for (int r = 0; r < kRows; r += kBytes) store(numbered + r, compared[load(numbered + r)]);
    number_letters(numbered);
    for (int plane = 0; plane < planes_; ++plane) {
      const auto bit = static_cast<std::int8_t>(1 << plane);
      for (int r = 0; r < kRows; r += 16) {
        const Bits bits = bits_of((sixteen_letters(numbered + r) & bit) != 0);
        Bits& word = query_[plane][kBlocks - 1 - r / 64];
        word = word >> 16 | bits << 48;
      }
    }
  }

  // Replaces the strip's letters by numbers from 1; other letters have 0. The numbers of the strip
  // before stay if they are few and enough.
  void number_letters(std::int8_t* letters) {
    Bytes least = splat<std::int8_t>(planes_ == kFewPlanes);
    for (int r = 0; r < kRows; r += kBytes)
      least = min(least, ByteTable(numbers_)[load(letters + r)]);
    if (std::memchr(&least, 0, kBytes)) {
      std::fill_n(numbers_, kCodes, 0);
      std::int8_t count = 0;
      for (int r = 0; r < kRows; ++r) {
        if (!numbers_[letters[r]]) numbers_[letters[r]] = ++count;
      }
      planes_ = count < 1 << kFewPlanes ? kFewPlanes : kMostPlanes;
    }
    const ByteTable numbers(numbers_);
    for (int r = 0; r < kRows; r += kBytes) store(letters + r, numbers[load(letters + r)]);
  }

  template <bool kTile>
  State sweep(const Pair& pair, const Border& top, Index rows, Border* bottom) {
    read_query(pair.query + top.row, rows);
    State state{};
    for (V& plus : state.plus) plus = splat<Bits>(left_edge(top, 1) == top.first_score ? -1 : 0);
    if constexpr (kTile) {
      for (int slot = 0; slot < kBlocks; ++slot) {
        state.above[slot / kWidth][slot % kWidth] = left_edge(top, 64 * (kBlocks - 1 - slot));
      }
      for (int v = 0; v < kDepth; ++v) keep(state, v, tile_.data());
    }
    planes_ == kFewPlanes ? sweep_chunks<kFewPlanes, kTile>(pair, top, bottom, state)
                          : sweep_chunks<kMostPlanes, kTile>(pair, top, bottom, state);
    return state;
  }

  // At step s, from 0, block b is in column top.first + 1 + s - b.
  template <int kPlanes, bool kTile>
  void sweep_chunks(const Pair& pair, const Border& top, Border* bottom, State& state) {
    const Index width = top.columns() - 1, steps = width + kBlocks - 1;
    for (Index done = 0; done < steps; done += kChunk) {
      const int count = static_cast<int>(std::min<Index>(kChunk, steps - done));
      const int entering = static_cast<int>(std::clamp<Index>(width - done, 0, count));
      const int early = done ? 0 : kBlocks - 1, full = std::max(early, entering);
      read_chunk<kPlanes>(pair.target + top.first + done - (kBlocks - 1), count);
      if (entering) read_steps(top.step(top.first + 1 + done), entering);
      run<kPlanes, kTile, true>(state, done, width, 0, early);
      run<kPlanes, kTile, false>(state, done, width, early, full);
      run<kPlanes, kTile, true>(state, done, width, full, count);
      budget.spend(Kernel::kBitVectors, entering * kRows);
      if (kTile || early == count) continue;
      std::int32_t* __restrict step = bottom->step(top.first + 2 + done + early - kBlocks);
      for (int x = early; x < count; ++x) step[x - early] = out_not_rose_[x] + out_fell_[x];
    }
  }

  KBAND_INLINE static void keep(const State& state, int v, Bits* words) {
    store(words + v * kWidth, state.plus[v]);
    store(words + kBlocks + v * kWidth, state.minus[v]);
    store(words + 2 * kBlocks + v * kWidth, state.above[v]);
  }

  template <int kPlanes>
  void read_chunk(const Code* target, int count) {
    alignas(64) std::int8_t numbered[kChunk + 2 * kBytes];
    const ByteTable numbers(numbers_);
    for (int x = 0; x < count + kBlocks; x += kBytes) {
      store(numbered + x, numbers[Bytes(load(target + x))]);
    }
    for (int x = 0; x < count + kBlocks; x += kWidth) {
      // Lane l tests byte l of a word that all lanes hold.
      const V word = splat<Bits>(eight_letters(reinterpret_cast<const Code*>(numbered + x)));
      const V lowest = splat<Bits>(1) << 8 * lane_numbers<Bits>();
      for (int p = 0; p < kPlanes; ++p) store(target_[p] + x, V((word & lowest << p) == 0));
    }
  }

  void read_steps(const std::int32_t* __restrict step, int count) {
    for (int x = 0; x < count; ++x) in_not_rose_[x] = step[x] != 0, in_fell_[x] = step[x] == 2;
  }

  template <std::size_t... kLane>
  KBAND_INLINE static V shifted(V value, V next, std::index_sequence<kLane...>) {
    return __builtin_shufflevector(value, next, (kLane + 1)...);
  }

  template <int kPlanes, bool kTile, bool kRagged>
  __attribute__((noinline)) void run(State& state, Index done, Index width, int from, int to) {
    if (from == to) return;
    constexpr auto kEvery = std::make_index_sequence<kWidth>();
    State s = state;
    Bits* const tile = tile_.data();
    for (int x = from; x < to; ++x) {
#pragma GCC unroll 4
      for (int v = 0; v < kDepth; ++v) {
        const bool top = v == kDepth - 1;
        const int above = top ? v : v + 1;
        const V not_rose =
            shifted(s.not_rose[v], top ? splat<Bits>(in_not_rose_[x]) : s.not_rose[above], kEvery);
        const V fell = shifted(s.fell[v], top ? splat<Bits>(in_fell_[x]) : s.fell[above], kEvery);
        const auto query = [&](int plane) { return query_[plane] + v * kWidth; };
        const auto target = [&](int plane) { return target_[plane] + x + v * kWidth; };
        V equal = load(query(0)) ^ load(target(0));
        for (int p = 1; p < kPlanes; ++p) equal = and_xor(equal, load(query(p)), load(target(p)));
        const V plus = s.plus[v], minus = s.minus[v];
        const V down = equal | minus, seed = equal & plus;         // Xv, Eq & Pv
        const V sum = seed + plus + fell;                          // Xh = (sum ^ Pv) | Eq
        const V not_rises = either_but(sum, equal | plus, minus);  // ~Ph = ~Mv & (Xh | Pv)
        const V falls = or_and_not(seed, plus, sum);               // Mh = Pv & Xh
        s.not_rose[v] = not_rises >> 63, s.fell[v] = falls >> 63;
        const V not_rises_above = not_rises + not_rises + not_rose;           // ~Ph, a row down
        s.plus[v] = or_and_not(falls + falls + fell, not_rises_above, down);  // Pv
        s.minus[v] = ~not_rises_above & down;                                 // Mv
        V across_above = not_rose + fell;
        if constexpr (kRagged) {
          const V column =
              lane_numbers<Bits>() + splat<Bits>(v * kWidth + done + x - (kBlocks - 1));
          const auto inside = column < splat<Bits>(width);
          s.plus[v] = inside ? s.plus[v] : plus, s.minus[v] = inside ? s.minus[v] : minus;
          across_above = inside ? across_above : V{};
        }
        if constexpr (kTile)
          s.above[v] += across_above, keep(s, v, tile + (done + x + 1) * kStored);
      }
      out_not_rose_[x] = Vector<std::int32_t>(s.not_rose[0])[0];
      out_fell_[x] = Vector<std::int32_t>(s.fell[0])[0];
    }
    state = s;
  }

  const std::unique_ptr<Sweep> plain_;
  Buffer<Bits> tile_;
  std::int8_t numbers_[kCodes] = {};
  int planes_ = kMostPlanes;
  alignas(64) Bits query_[kMostPlanes][kBlocks] = {};
  alignas(64) Bits target_[kMostPlanes][kChunk + kBytes] = {};  // all ones where the bit is 0
  alignas(64) Bits in_not_rose_[kChunk] = {}, in_fell_[kChunk] = {};
  alignas(64) std::int32_t out_not_rose_[kChunk] = {}, out_fell_[kChunk] = {};
};

}  // namespace kband::KBAND_LEVEL
