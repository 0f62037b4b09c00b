// A value for each cell of a band, and the limit on such tables.
#pragma once

#include <limits>
#include <string>

#include "core/bounds.hpp"

namespace kband {

// The most that the tables of one pair may take, in the methods that keep them whole.
constexpr Index kTableMebibytes = 512;

struct TooLarge : std::runtime_error {
  explicit TooLarge(const Pair& pair)
      : std::runtime_error("a pair of " + std::to_string(pair.m) + " and " +
                           std::to_string(pair.n) + " letters needs more than " +
                           std::to_string(kTableMebibytes) + " MiB") {}
};

inline void require_room(const Pair& pair, Index cells, Index bytes_each) {
  if (cells > (kTableMebibytes << 20) / bytes_each) throw TooLarge(pair);
}

// Below every score, with room to subtract a cost.
template <class T>
constexpr T kUnreached = std::numeric_limits<T>::min() / 2;

// Whether 32 bits hold a pair's scores, if no gap in it costs more than `dearest`.
inline bool fits_32_bits(const Scheme& scheme, const Pair& pair, Score dearest) {
  return pair.shorter() * (scheme.best - scheme.worst) + dearest < 1 << 28;
}

template <class T>
class Grid {
 public:
  // `copies` is how many such grids the pair needs.
  Grid(const Pair& pair, Band band, Index copies)
      : band_(band), width_(std::min(pair.n, band.high - band.low) + 1) {
    require_room(pair, (pair.m + 1) * width_, copies * sizeof(T));
    values_.resize((pair.m + 1) * width_, kUnreached<T>);
  }

  T& operator()(Index i, Index j) { return values_[place(i, j)]; }
  T operator()(Index i, Index j) const { return values_[place(i, j)]; }

 private:
  Index place(Index i, Index j) const { return i * width_ + j - std::max<Index>(0, i + band_.low); }

  Band band_;
  Index width_;
  std::vector<T> values_;
};

}  // namespace kband
