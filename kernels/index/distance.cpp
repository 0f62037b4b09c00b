#include "index/distance.hpp"

#include "index/vectors.hpp"

namespace kband::index {
namespace {

constexpr int kRows = 16, kMostPlanes = 6, kMostLanes = 32;

struct Batch {
  std::span<const Digit> query;
  bool inside;
  std::span<Distances::Check> checks;
  const Distances::Stored* stored;
  const std::uint16_t* planes;
  int bits;  // of a digit; one more plane marks the ambiguous letters
  std::uint16_t* border;
  std::uint32_t digits = 0;  // a bit for each that the query has

  template <int kBytes>
  KBAND_INLINE void run();
};

// A step waits for the one before it, so kWays vectors of targets are swept in turn.
template <int kBytes, int kWays>
class Sweep {
  using Bits = typename VectorOf<std::uint16_t, kBytes>::Value;
  using Numbers = typename VectorOf<std::int16_t, kBytes>::Value;
  using Memory = typename VectorOf<std::uint16_t, kBytes>::Memory;
  static constexpr int kWidth = kBytes / 2;

 public:
  static constexpr std::size_t kLanes = kWays * kWidth;

  KBAND_INLINE Sweep(const Batch& batch, std::span<Distances::Check> checks)
      : batch_(batch), m_(static_cast<int>(batch.query.size())), count_(checks.size()) {
    std::int16_t lengths[kLanes] = {}, limits[kLanes] = {};
    int widest = 0;
    for (std::size_t l = 0; l < count_; ++l) {
      const Distances::Stored& target = batch.stored[checks[l].target];
      next_planes_[l] = batch.planes + target.first_plane;
      lengths[l] = static_cast<std::int16_t>(target.length);
      limits[l] = static_cast<std::int16_t>(checks[l].limit);
      widest = std::max(widest, checks[l].limit);
    }
    std::memcpy(rows_left_, lengths, sizeof lengths), std::memcpy(limit_, limits, sizeof limits);
    extend_to(std::min(m_, widest));
    while (prune()) advance();
    for (std::size_t l = 0; l < count_; ++l) checks[l].within = within_[l / kWidth][l % kWidth];
  }

 private:
  // Whether D rises, and whether it falls, from the column before to this one: 1 or 0.
  KBAND_INLINE Memory* steps(int column, int way) const {
    return reinterpret_cast<Memory*>(batch_.border) + 2 * (column * kWays + way);
  }

  KBAND_INLINE void extend_to(int column) {
    for (int w = 0; w < kWays; ++w) last_distance_[w] += static_cast<std::int16_t>(column - last_);
    while (last_ < column) {
      ++last_;
      for (int w = 0; w < kWays; ++w) steps(last_, w)[0] = Bits{} + 1, steps(last_, w)[1] = Bits{};
    }
  }

  KBAND_INLINE bool is_live(int column, const Numbers* distance) const {
    Numbers live{};
    for (int w = 0; w < kWays; ++w) {
      const Numbers surplus = static_cast<std::int16_t>(m_ - column) - rows_left_[w];
      const Numbers other = batch_.inside ? Numbers{} : -surplus;
      const Numbers to_come = surplus > other ? surplus : other;
      live |= (to_come <= limit_[w] - distance[w]) & (rows_left_[w] > 0) & ~within_[w];
    }
    return any(live);
  }

  KBAND_INLINE void drop_first() {
    ++first_;
    for (int w = 0; w < kWays; ++w)
      first_distance_[w] += Numbers(steps(first_, w)[0] - steps(first_, w)[1]);
  }

  // Drops the columns that are dead in every lane. False if none is left.
  KBAND_INLINE bool prune() {
    for (; !is_live(last_, last_distance_); --last_) {
      if (last_ == first_) return false;
      for (int w = 0; w < kWays; ++w)
        last_distance_[w] -= Numbers(steps(last_, w)[0] - steps(last_, w)[1]);
    }
    if (batch_.inside) return true;  // a path may yet start in column 0
    // The diagonals left of the first column were dead before the last rows, and so are now.
    for (const int stop = first_ ? std::min(first_ + kRows, last_) : 0; first_ < stop;)
      drop_first();
    while (!is_live(first_, first_distance_)) drop_first();
    return true;
  }

  // For each digit of the query, the next 16 target letters that match it.
  KBAND_INLINE void read_targets(Bits (*equal)[kWays]) {
    const int bits = batch_.bits;
    alignas(kBytes) std::uint16_t read[kMostPlanes][kLanes] = {};
    for (std::size_t l = 0; l < count_; ++l) {
      if (rows_left_[l / kWidth][l % kWidth] <= 0) continue;
      const std::uint16_t* const planes = next_planes_[l];
      read[0][l] = planes[0], read[1][l] = planes[1], read[2][l] = planes[2];
      if (bits > 2) read[3][l] = planes[3], read[4][l] = planes[4], read[5][l] = planes[5];
      next_planes_[l] += bits + 1;
    }
    const auto* const planes = reinterpret_cast<const Memory*>(read);
    for (std::uint32_t rest = batch_.digits; rest; rest &= rest - 1) {
      const int digit = std::countr_zero(rest);
      for (int w = 0; w < kWays; ++w) {
        Bits differ{};
        for (int p = 0; p < bits && digit != kAmbiguous; ++p) {
          const std::uint16_t bit = -(digit >> p & 1);
          differ |= planes[p * kWays + w] ^ bit;
        }
        equal[digit][w] = ~differ | planes[bits * kWays + w];
      }
    }
  }

  KBAND_INLINE void advance() {
    Bits equal[kAmbiguous + 1][kWays], up[kWays], down[kWays];  // D against the row above: Pv, Mv
    read_targets(equal);
    extend_to(std::min(m_, last_ + kRows));
    for (int w = 0; w < kWays; ++w) up[w] = batch_.inside ? Bits{} : ~Bits{}, down[w] = Bits{};
    const Digit* const query = batch_.query.data();
    Memory* step = steps(first_ + 1, 0);
    for (int j = first_, last = last_; j < last; ++j) {
#pragma GCC unroll 2
      for (int w = 0; w < kWays; ++w, step += 2) {
        const Bits rose = step[0], fell = step[1], same = equal[query[j]][w] | fell;
        const Bits vertical = equal[query[j]][w] | down[w];                      // Xv
        const Bits across = (((same & up[w]) + up[w]) ^ up[w]) | same;           // Xh
        const Bits rises = down[w] | ~(across | up[w]), falls = up[w] & across;  // Ph, Mh
        step[0] = rises >> 15, step[1] = falls >> 15;
        const Bits rises_above = (rises + rises) | rose;
        up[w] = (falls + falls) | fell | ~(vertical | rises_above);
        down[w] = rises_above & vertical;
      }
    }
    for (int w = 0; w < kWays; ++w) {
      if (last_ == m_) read_last_column(w, up[w], down[w]);
      add_rows(last_distance_[w], up[w], down[w]);
      first_distance_[w] += static_cast<std::int16_t>(kRows);
      rows_left_[w] = rows_left_[w] > kRows ? rows_left_[w] - kRows : Numbers{};
    }
  }

  // Paths end in the target's last row or, with `inside`, in any.
  KBAND_INLINE void read_last_column(int w, const Bits& up, const Bits& down) {
    Numbers distance = last_distance_[w];
    for (std::int16_t r = 1; r <= kRows; ++r) {
      distance += Numbers((up >> (r - 1) & 1) - (down >> (r - 1) & 1));
      const Numbers ends = batch_.inside ? rows_left_[w] >= r : rows_left_[w] == r;
      within_[w] |= ends & (distance <= limit_[w]);
    }
  }

  // Adds the bits set in `up`, less those set in `down`.
  KBAND_INLINE static void add_rows(Numbers& distance, const Bits& up, const Bits& down) {
    const Bits a = up - (up >> 1 & 0x5555), b = ~down - (~down >> 1 & 0x5555);
    const Bits fours = (a & 0x3333) + (a >> 2 & 0x3333) + (b & 0x3333) + (b >> 2 & 0x3333);
    const Bits eights = (fours & 0x0f0f) + (fours >> 4 & 0x0f0f);
    distance += Numbers((eights & 0xff) + (eights >> 8)) - kRows;
  }

  const Batch& batch_;
  const int m_;
  const std::size_t count_;
  int first_ = 0, last_ = 0;  // the columns in hand, and D in each of the two
  Numbers first_distance_[kWays] = {}, last_distance_[kWays] = {};
  Numbers rows_left_[kWays], limit_[kWays], within_[kWays] = {};
  const std::uint16_t* next_planes_[kLanes];
};

template <int kBytes>
KBAND_INLINE void Batch::run() {
  using Double = Sweep<kBytes, 2>;
  while (checks.size() > Double::kLanes / 2) {
    const std::size_t count = std::min(checks.size(), Double::kLanes);
    Double(*this, checks.first(count));
    checks = checks.subspan(count);
  }
  if (!checks.empty()) Sweep<kBytes, 1>(*this, checks);
}

// Bit p of each of eight bytes, as one byte.
std::uint16_t plane_of(const Digit* digits, int p) {
  std::uint64_t word;
  std::memcpy(&word, digits, 8);
  return (word >> p & 0x0101010101010101) * 0x0102040810204080 >> 56;
}

}  // namespace

void build_planes(const Sequences& targets, const Alphabet& alphabet, BuiltArrays& out) {
  const int bits = alphabet.bits();
  const auto blocks = [](Index length) {
    return length > kLongestMeasured ? 0 : (length + kRows - 1) / kRows;
  };
  const auto stored = out.make<Distances::Stored>("lengths", targets.size());
  Index total = 0;
  for (Index target = 0; target < targets.size(); ++target) {
    stored[target] = {total, std::ssize(targets[target])};
    total += blocks(stored[target].length) * (bits + 1);
  }
  ByteMap marked = alphabet.digits;
  std::replace(marked.begin(), marked.end(), kAmbiguous, static_cast<Digit>(1 << bits));
  std::uint16_t* next = out.make<std::uint16_t>("planes", total).data();
  Digits digits;
  for (Index target = 0; target < targets.size(); ++target) {
    targets.translate(target, marked, digits);
    digits.resize(blocks(stored[target].length) * kRows);
    for (std::size_t x = 0; x < digits.size(); x += kRows) {
      for (int p = 0; p <= bits; ++p)
        *next++ = plane_of(&digits[x], p) | plane_of(&digits[x + 8], p) << 8;
    }
  }
}

Distances::Distances(const Arrays& arrays, const Alphabet& alphabet, bool wide)
    : stored_(arrays.view<Stored>("lengths")),
      planes_(arrays.view<std::uint16_t>("planes")),
      bits_(alphabet.bits()),
      wide_(wide) {}

void Distances::check(std::span<const Digit> query, bool inside, std::span<Check> checks) {
  if (checks.empty()) return;
  for (const Check& check : checks) __builtin_prefetch(&planes_[stored_[check.target].first_plane]);
  border_.resize(std::max(border_.size(), 2 * kMostLanes * (query.size() + 3)));
  std::uint16_t* const aligned =
      border_.data() + -reinterpret_cast<std::uintptr_t>(border_.data()) % 64 / 2;
  Batch batch{query, inside, checks, stored_.data(), planes_.data(), bits_, aligned};
  for (const Digit digit : query) batch.digits |= 1u << digit;
  run_on_vectors(batch, wide_);
}

}  // namespace kband::index
