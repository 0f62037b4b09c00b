// One pair on vectors: a strip of rows stays in registers and moves along the target by
// anti-diagonals. The recurrences and their ranges are in `simd/cells.hpp`.
#pragma once

#include "intra/strip_gains.hpp"

namespace kband::KBAND_LEVEL {

template <class Cells>
class StripSweep : public Sweep {
  using T = typename Cells::T;
  using V = Vector<T>;
  using Shape = StripShape<Cells>;
  static constexpr int kDepth = Shape::kDepth, kRows = Shape::kRows, kChunk = Shape::kChunk;
  static constexpr int kWidth = kLanes<T>;
  static constexpr Kernel kKernel = sizeof(T) == 1   ? Kernel::kStrips8
                                    : sizeof(T) == 2 ? Kernel::kStrips16
                                                     : Kernel::kStrips32;

 public:
  StripSweep(const Scheme& scheme, Budget& budget) : Sweep(scheme, budget, kRows), gains_(scheme) {}

  bool holds(const Pair& pair) const override {
    // No local score passes that of a match for every letter of the shorter sequence.
    if constexpr (Cells::kLocal) return scheme.best * pair.shorter() <= Cells::highest(scheme);
    return true;
  }

  void advance(const Pair& pair, Border& border, Index rows, Cell& end) override {
    const Score edge = left_edge(border, rows),
                gap = border.first_score - *border.lag(border.first);
    sweep<false>(pair, border, rows, &border);
    if constexpr (Cells::kTwoPiece) {
      const Score lag = std::min(edge - short_edge(border, rows + 1), scheme.toll(1));
      *border.short_lag(border.first) = static_cast<std::int32_t>(lag);
    }
    const bool last_column = ends_in_column(pair, border);
    for (Index r = 0; r < rows; ++r) {
      const int slot = Shape::slot(kRows - rows + r);
      const T outcome = outcomes_[slot];
      if constexpr (Cells::kLocal) {
        end.offer(outcome - Cells::zero(scheme), border.row + r + 1, Cell::kSomeColumn);
      } else {
        border.last_score += outcome;
        if (last_column)
          offer_last_column(pair, border.row + r + 1, border.last_score, lags_[slot], end);
      }
    }
    border.row += rows;
    border.first_score = edge;
    *border.lag(border.first) = static_cast<std::int32_t>(std::min(edge - gap, scheme.opening()));
    if constexpr (Cells::kLocal) border.last_score = below_ - offset(border.row, border.last);
  }

  bool retrace(const Pair& pair, const Border& top, Walker& walker) override {
    const Index rows = walker.i - top.row, steps = top.columns() + kRows - 1;
    const Index room = std::max<Index>(budget.bytes / 4 / (kRows * sizeof(T)), 2 * kRows);
    const Index ring = std::bit_floor<std::uint64_t>(room);
    ring_mask_ = ring - 1;
    tile_.fit(std::min(steps, ring) * kRows);
    sweep<true>(pair, top, rows, nullptr);

    const Index kept = top.first + std::max<Index>(steps - ring, 0);
    T* above = above_tile_.fit(top.last - kept + 1);
    Score score = top.last_score;
    for (Index j = top.last; j >= kept; score -= *top.step(j--)) {
      above[j - kept] = static_cast<T>(score + offset(top.row, j));
    }
    const TileFrame frame{top.row, top.first, kept, Cells::kLocal ? 0 : scheme.extend};
    const Score zero = offset(0, 0);
    walk(scheme, pair,
         Tile{frame, top, tile_.data(), above, kRows - walker.i - 1, ring_mask_, zero}, walker);
    return true;
  }

 private:
  struct Tile : TileFrame {
    const Border& border;
    const T *cells, *above;
    Index shift, mask;
    Score zero;

    T at(Index i, Index j) const {
      const Index r = i + shift, step = (j - left + r) & mask;
      return static_cast<T>((i == top ? above[j - kept] : cells[step * kRows + Shape::slot(r)]) -
                            zero);
    }
    Score lag(Index j) const { return *border.lag(j); }
    Score short_lag(Index j) const { return *border.short_lag(j); }
  };

  struct State {
    typename Cells::Row rows[kDepth];
    typename Cells::Flow flows[kDepth];
    V query[kDepth], target[kDepth];
  };

  // A lane holds the tilted score plus this.
  Score offset(Index i, Index j) const {
    if constexpr (Cells::kLocal) return Cells::zero(scheme) - scheme.extend * (i + j);
    return 0;
  }

  // A strip of fewer rows is padded at the top with rows that pass on what they are given.
  template <bool kTile>
  void sweep(const Pair& pair, const Border& top, Index rows, Border* bottom) {
    alignas(64) T query[kRows] = {}, before[kRows] = {}, edge[kRows] = {};
    Score above = top.first_score + offset(top.row, top.first);
    above_ = above;
    for (Index r = 0; r < rows; ++r) {
      const int slot = Shape::slot(kRows - rows + r);
      const Code letter = pair.query[top.row + r];
      const Score h = left_edge(top, r + 1) + offset(top.row + r + 1, top.first);
      query[slot] = pair.comparable ? scheme.compared_as[letter] : letter;
      before[slot] = static_cast<T>(Cells::kLocal ? above : h - above);
      edge[slot] = static_cast<T>(above = h);
    }
    below_ = above;
    const Cells cells(scheme);
    State state{};
    for (int v = 0; v < kDepth; ++v) {
      state.rows[v] = cells.start(load(before + v * kWidth), load(edge + v * kWidth));
      state.query[v] = load(query + v * kWidth);
      if constexpr (kTile) store(tile_.data() + v * kWidth, state.rows[v].h);
    }
    if (pair.comparable) {
      ComparedGains<Cells> gains(gains_);
      sweep_chunks<kTile>(pair, top, rows, bottom, state, gains);
    } else {
      ProfiledGains<Cells> gains(gains_, query, profile_);
      sweep_chunks<kTile>(pair, top, rows, bottom, state, gains);
    }
    for (int v = 0; v < kDepth; ++v) {
      if constexpr (Cells::kLocal) {
        store(outcomes_ + v * kWidth, state.rows[v].best);
      } else {
        store(outcomes_ + v * kWidth, state.rows[v].down);
        store(lags_ + v * kWidth, cells.lag(state.rows[v]));
      }
    }
  }

  // At step s, from 0, row r of the strip is in column top.first + 1 + s - r.
  template <bool kTile, class Source>
  void sweep_chunks(const Pair& pair, const Border& top, Index rows, Border* bottom, State& state,
                    Source& gains) {
    const Index width = top.columns() - 1, steps = width + kRows - 1;
    for (Index done = 0; done < steps; done += kChunk) {
      const int count = static_cast<int>(std::min<Index>(kChunk, steps - done));
      const int entering = static_cast<int>(std::clamp<Index>(width - done, 0, count));
      const int early = static_cast<int>(std::clamp<Index>(kRows - 1 - done, 0, count));
      read_chunk(pair, top, done, entering, count);
      if constexpr (Source::kLooksUp) gains.start_chunk(letters_ + kRows, count);
      const int full = rows == kRows ? std::max(early, entering) : early;
      run<kTile, true>(state, gains, done, 0, early);
      run<kTile, false>(state, gains, done, early, full);
      run<kTile, true>(state, gains, done, full, count);
      if constexpr (!kTile)
        write_chunk(*bottom, top.first + 2 + done - kRows + early, early, count);
      budget.spend(kKernel, entering * rows);
    }
  }

  void read_chunk(const Pair& pair, const Border& top, Index done, int entering, int count) {
    const Code* __restrict target = pair.target + top.first + done;
    T* __restrict letters = letters_ + kRows;
    const int before = pair.comparable || done == 0 ? 0 : kRows;
    if (before) std::copy_n(letters + kChunk - before, before, letters - before);
    for (int x = 0; x < entering; ++x) letters[x] = target[x];
    std::fill(letters + entering, letters + count, 0);
    if (entering == 0) return;
    const std::int32_t* __restrict step = top.step(top.first + 1 + done);
    const std::int32_t* __restrict lag = top.lag(top.first + 1 + done);
    if constexpr (Cells::kLocal) {
      const Score extend = scheme.extend;
      Score h = above_;
      for (int x = 0; x < entering; ++x) {
        h += step[x] - extend;
        across_[x] = static_cast<T>(h), v_[x] = static_cast<T>(h - extend - lag[x]);
      }
      above_ = h;
    } else {
      for (int x = 0; x < entering; ++x) {
        across_[x] = static_cast<T>(step[x]);
        if constexpr (Cells::kAffine) v_[x] = static_cast<T>(step[x] - lag[x]);
      }
    }
    if constexpr (Cells::kTwoPiece) {
      lag = top.short_lag(top.first + 1 + done);
      const auto extend = static_cast<std::int32_t>(Cells::kLocal ? scheme.extend : 0);
      for (int x = 0; x < entering; ++x) short_v_[x] = static_cast<T>(across_[x] - extend - lag[x]);
    }
  }

  void write_chunk(Border& bottom, Index column, int from, int to) {
    if (from == to) return;
    std::int32_t* __restrict step = bottom.step(column);
    std::int32_t* __restrict lag = bottom.lag(column);
    const T* __restrict across = out_across_ + from;
    const T* __restrict v = out_v_ + from;
    const auto extend = static_cast<std::int32_t>(Cells::kLocal ? scheme.extend : 0);
    for (int x = 0; x < to - from; ++x) {
      if constexpr (Cells::kAffine) lag[x] = across[x] - v[x] - extend;
      if constexpr (!Cells::kLocal) step[x] = across[x];
    }
    if constexpr (Cells::kTwoPiece) {
      lag = bottom.short_lag(column), v = out_short_v_ + from;
      for (int x = 0; x < to - from; ++x) lag[x] = across[x] - v[x] - extend;
    }
    if constexpr (Cells::kLocal) {
      step[0] = static_cast<std::int32_t>(across[0] - below_ + extend);
      for (int x = 1; x < to - from; ++x) step[x] = across[x] - across[x - 1] + extend;
      below_ = across[to - from - 1];
    }
  }

  // With kRagged, cells outside the strip, known by a letter 0, change nothing.
  template <bool kTile, bool kRagged, class Source>
  __attribute__((noinline)) void run(State& state, Source& source, Index done, int from, int to) {
    if (from == to) return;
    const Cells cells(scheme);
    State s = state;
    std::conditional_t<Source::kLooksUp, Source&, const Source> gains = source;
    T* const tile = tile_.data();
    const Index mask = ring_mask_;

    for (int x = from; x < to; ++x) {
      if constexpr (Source::kLooksUp) gains.start_step(x);
      const auto last = s.flows[kDepth - 1];
      const V entering = shift_in(s.target[kDepth - 1], letters_ + kRows + x);
      for (int v = kDepth - 1; v > 0; --v)
        s.flows[v] = s.flows[v - 1], s.target[v] = s.target[v - 1];
      s.target[0] = entering;
      s.flows[0].across = shift_in(last.across, across_ + x);
      if constexpr (Cells::kAffine) s.flows[0].v = shift_in(last.v, v_ + x);
      if constexpr (Cells::kTwoPiece) s.flows[0].short_v = shift_in(last.short_v, short_v_ + x);
#pragma GCC unroll 4
      for (int v = 0; v < kDepth; ++v) {
        auto row = s.rows[v];
        auto flow = s.flows[v];
        cells.template step<kTile>(row, flow, gains.at(x, v, s.query[v], s.target[v]));
        if constexpr (kRagged) {
          const V active = min(s.query[v], s.target[v]);
          row = Cells::choose(active, row, s.rows[v]);
          flow.across = active ? flow.across : s.flows[v].across;
          flow.v = active ? flow.v : s.flows[v].v;
          if constexpr (Cells::kTwoPiece) flow.short_v = active ? flow.short_v : s.flows[v].short_v;
        }
        s.rows[v] = row, s.flows[v] = flow;
        if constexpr (kTile) store(tile + ((done + x + 1) & mask) * kRows + v * kWidth, row.h);
      }
      if constexpr (!kTile) {
        store_first(out_across_ + x, s.flows[kDepth - 1].across);
        if constexpr (Cells::kAffine) store_first(out_v_ + x, s.flows[kDepth - 1].v);
        if constexpr (Cells::kTwoPiece) store_first(out_short_v_ + x, s.flows[kDepth - 1].short_v);
      }
    }
    state = s;
  }

  const Gains<Cells> gains_;
  Buffer<T> tile_, above_tile_, profile_;
  Index ring_mask_ = 0;
  Score above_ = 0, below_ = 0;  // in local mode, the last H read and written
  T outcomes_[kRows] = {};       // each row's last `down`, or in local mode its best H
  T lags_[kRows] = {};           // each row's last H, less the E on its right
  T letters_[kRows + kChunk + 2 * kBytes] = {};
  T across_[kChunk + 4] = {}, v_[kChunk + 4] = {}, short_v_[kChunk + 4] = {};
  T out_across_[kChunk + 4] = {}, out_v_[kChunk + 4] = {}, out_short_v_[kChunk + 4] = {};
};

}  // namespace kband::KBAND_LEVEL
