// The inner loop for many pairs at once (as in Rognes 2011): a few rows stay in registers and sweep
// the columns of a border, one pair a lane. The recurrences are in `simd/cells.hpp`.
#pragma once

#include "inter/bit_rows.hpp"

namespace kband::KBAND_LEVEL {

template <class Cells>
class LaneRows {
  using T = typename Cells::T;
  using V = Vector<T>;
  using Row = typename Cells::Row;
  static constexpr bool kHasBits = !Cells::kAffine;

 public:
  static constexpr int kWidth = kLanes<T>;
  static constexpr int kTogether = Cells::kLocal && kRegisters < 32 ? 2 : 4;
  static constexpr Kernel kKernel = sizeof(T) == 1 ? Kernel::kLanes8 : Kernel::kLanes16;
  static constexpr int kBlock = BitRows::kRows;  // rows between kept borders
  // A tile's column: the top border's H, the rows below, and the top border's lag.
  static constexpr int kTileColumn = (kBlock + 2) * kWidth;

  explicit LaneRows(const Scheme& scheme)
      : border(scheme), letters(scheme), scheme_(scheme), range_(scheme) {}

  LaneBorder<Cells> border;
  LaneLetters<Cells> letters;

  // After `advance`, each row's best H in local mode.
  alignas(kBytes) T outcomes[kTogether][kWidth];
  // After `advance`, each row's `down` in the last column up to `ragged` or within the lane's
  // target.
  alignas(kBytes) T at_target_end[kTogether][kWidth];
  alignas(kBytes) T lags_at_target_end[kTogether][kWidth] = {};  // H less E on the right, there

  Kernel kernel_for(int rows) const { return rows == kBlock ? Kernel::kBitLanes : kKernel; }

  void start(std::span<Task* const> group, Sharing sharing, Index columns) {
    letters.fill(group, sharing);
    if constexpr (kHasBits) {
      if (takes_bits()) bits_.start(letters, columns);
    }
  }

  // How many of so many rows the next `advance` takes. It stops at each multiple of kBlock.
  int next_rows(Index left) const {
    const auto fit = [&](int rows) { return left >= rows && border.frame.row % rows == 0; };
    if (takes_bits() && fit(kBlock)) return kBlock;
    return fit(kTogether) ? kTogether : 1;
  }

  // With `table`, also stores the low bits of H there, row after row. See `LaneTable`.
  void advance(int rows, Index ragged, T* table) {
    const auto& frame = border.frame;
    if constexpr (kHasBits) {
      const bool free_start = frame.first == 0 && scheme_.ends.query_start;
      if (rows == kBlock) return bits_.advance(letters, border, free_start);
    }
    const Piece piece{frame.first, std::min(frame.last, ragged), nullptr, frame.last >= ragged};
    if constexpr (!Cells::kLocal) {
      if (table)
        return by_rows(rows, piece, ToTable{table, (frame.last - frame.first + 1) * kWidth});
    }
    by_rows(rows, piece, Nowhere{});
  }

  // Sweeps so many rows over the columns from `from` to `to`, going on from the call before unless
  // `from` is the border's first. Stores the low bits of H below the top row's, at `tile`.
  void fill(Index rows, Index from, Index to, T* tile) {
    const Index top = border.frame.row;
    for (Index r = 0; r < rows; r = border.frame.row - top) {
      by_rows(rows - r, {from, to, carried_ + r}, ToTile{tile + (r + 1) * kWidth});
    }
    border.frame.row = top;
  }

  bool takes_bits() const {
    return kHasBits && scheme_.unit_costs() && letters.sharing == Sharing::kNone;
  }

 private:
  struct Piece {
    Index from, to;
    Row* carried;
    bool ragged = false;  // some lane's path may end in column `to` or after it
  };

  // Where a sweep puts the H of row r in the column at hand.
  struct Nowhere {
    KBAND_INLINE void put(int, V) {}
    KBAND_INLINE void next() {}
  };
  struct ToTile {
    T* column;
    KBAND_INLINE void put(int r, V h) { store(column + r * kWidth, h); }
    KBAND_INLINE void next() { column += kTileColumn; }
  };
  struct ToTable {
    T* column;
    Index row_size;
    KBAND_INLINE void put(int r, V h) { store(column + r * row_size, h); }
    KBAND_INLINE void next() { column += kWidth; }
  };

  template <class Out>
  static constexpr bool kStores = !std::is_same_v<Out, Nowhere>;

  void by_rows(Index rows, const Piece& piece, auto out) {
    rows >= kTogether ? by_sharing<kTogether>(piece, out) : by_sharing<1>(piece, out);
  }

  template <int kRows>
  void by_sharing(const Piece& piece, auto out) {
    if (letters.sharing == Sharing::kNone) {
      sweep<kRows, Sharing::kNone>(piece, out);
    } else if (letters.sharing == Sharing::kQuery) {
      sweep<kRows, Sharing::kQuery>(piece, out);
    } else {
      sweep<kRows, Sharing::kTarget>(piece, out);
    }
    border.frame.row += kRows;
  }

  template <int kRows, Sharing kSharing, class Out>
  __attribute__((noinline)) void sweep(const Piece& piece, Out out) {
    constexpr bool kTile = std::is_same_v<Out, ToTile>;
    const Cells cells(scheme_);
    const RowGains<Cells, kSharing, kRows> gains(letters, border.frame.row);
    Row rows[kRows];
    Index j = piece.from;
    if (!kTile || j == border.frame.first) {
      start_rows<kRows>(cells, rows, out);
      ++j;
    } else {
      for (int r = 0; r < kRows; ++r) rows[r] = piece.carried[r];
    }
    if constexpr (!Cells::kLocal && kRows > 1) {
      constexpr bool kCompares = kSharing == Sharing::kNone && Cells::kAffine;
      if (range_.columns >= kRows && j <= piece.to) {
        if (kCompares && letters.gains.mismatch == 0) {
          sweep_stretches<kRows, kCompares>(gains, rows, j, piece.to, out);
        } else {
          sweep_stretches<kRows, false>(gains, rows, j, piece.to, out);
        }
        j = piece.to + 1;
      }
    }
    T* column = border.across(j);
    const T* target = letters.targets.at(j - 1);
    for (const Index to = piece.to; j <= to; ++j, target += kWidth, column += border.kColumn) {
      step<kRows>(cells, gains, rows, j, column, load(target), out);
    }
    for (int r = 0; kTile && r < kRows; ++r) piece.carried[r] = rows[r];
    if constexpr (!kTile && !Cells::kLocal) {
      for (int r = 0; r < kRows && piece.ragged; ++r) {
        store(at_target_end[r], rows[r].down), store(lags_at_target_end[r], cells.lag(rows[r]));
      }
      for (; j <= border.frame.last; ++j, target += kWidth, column += border.kColumn) {
        const V letter = load(target);
        step<kRows>(cells, gains, rows, j, column, letter, out);
        for (int r = 0; r < kRows; ++r) {
          store(at_target_end[r], letter ? rows[r].down : load(at_target_end[r]));
          store(lags_at_target_end[r], letter ? cells.lag(rows[r]) : load(lags_at_target_end[r]));
        }
      }
      V total{};
      for (int r = 0; r < kRows; ++r) {
        total = add(total, rows[r].down);
        if (range_.sums_fit && r + 1 < kRows) continue;
        store(outcomes[0], total), border.frame.last_score.add(outcomes[0]), total = V{};
      }
    } else if constexpr (!kTile) {
      for (int r = 0; r < kRows; ++r) store(outcomes[r], rows[r].best);
    }
  }

  template <int kRows, bool kFreeMismatch>
  KBAND_INLINE void sweep_stretches(const auto& gains, Row* rows, Index from, Index to, auto& out) {
    const Cells cells(scheme_);
    for (Index count; from <= to; from += count) {
      count = std::min(range_.columns, to + 1 - from);
      sweep_rebased<Cells, kRows, kFreeMismatch>(cells, range_, gains, rows, from, count,
                                                 border.across(from), letters.targets.at(from - 1),
                                                 out);
    }
  }

  template <int kRows, class Out>
  KBAND_INLINE static void step(const Cells& cells, const auto& gains, Row* rows, Index j,
                                T* column, V target, Out& out) {
    typename Cells::Flow flow{load(column), Cells::kAffine ? load(column + kWidth) : V{}};
#pragma GCC unroll 8
    for (int r = 0; r < kRows; ++r) {
      cells.template step<kStores<Out>>(rows[r], flow, gains.at(r, j, target));
      out.put(r, rows[r].h);
    }
    out.next();
    store(column, flow.across);
    if constexpr (Cells::kAffine) store(column + kWidth, flow.v);
  }

  // The first column goes down as an insertion, or along the table's edge.
  template <int kRows, class Out>
  KBAND_INLINE void start_rows(const Cells& cells, Row* rows, Out& out) {
    constexpr bool kTile = std::is_same_v<Out, ToTile>;
    const Index first = border.frame.first;
    V across = load(border.across(first)), v = load(border.v(first));
    if constexpr (Cells::kLocal) {
      for (int r = 0; r < kRows; ++r) {
        const V h = max(v, cells.floor);
        rows[r] = cells.start(across, h), across = h;
        v = max(sub(v, cells.extend), sub(h, cells.open));
      }
    } else {
      const bool on_edge = first == 0 && scheme_.own_first_column();
      const Index top = border.frame.row;
      V h{};
      if constexpr (kStores<Out>) h = kTile ? load(out.column - kWidth) : border.first_low_bits();
      for (int r = 0; r < kRows; ++r) {
        V down = r ? V{} : sub(v, across);
        if (on_edge) down = splat<T>(scheme_.edge(top + r + 1) - scheme_.edge(top + r));
        rows[r] = cells.start(down, h = add(h, down));
        if (kTile || (r && !on_edge)) continue;
        store(outcomes[0], down), border.frame.first_score.add(outcomes[0]);
      }
      v = across;
    }
    store(border.v(first), v), store(border.across(first), across);
    for (int r = 0; r < kRows; ++r) out.put(r, rows[r].h);
    out.next();
  }

  const Scheme& scheme_;
  const RebasedRange range_;
  BitRows bits_;
  Row carried_[kBlock];
};

}  // namespace kband::KBAND_LEVEL
