// Which kernels take one pair at a time, for each kind of scheme. Compiled once a SIMD level.
#include "simd/levels.hpp"

#if KBAND_LEVEL_IS_NATIVE
#include "core/kernels.hpp"
#include "simd/begin_level.hpp"
// With the level's instruction set:
#include "intra/bit_vectors.hpp"
#include "intra/diagonal_transition.hpp"
#include "intra/fenced_rows.hpp"
#include "intra/strips.hpp"

namespace kband::KBAND_LEVEL {
namespace {

template <class Cells>
bool add_strips(const Scheme& scheme, Budget& budget, Kernels& kernels) {
  if (Cells::fits(scheme)) kernels.sweeps.emplace_back(new StripSweep<Cells>(scheme, budget));
  return Cells::fits(scheme);
}

}  // namespace

void add_intra(const Scheme& scheme, Budget& budget, Kernels& kernels) {
  if (FencedRows::fits(scheme)) kernels.fenced_row = FencedRows::fill;
  if (DiagonalTransition::fits(scheme))
    kernels.shortcut.reset(new DiagonalTransition(scheme, budget));
  if (scheme.two_piece() && scheme.ends.local) {
    add_strips<LocalTwoPieces<std::int32_t>>(scheme, budget, kernels);
  } else if (scheme.two_piece()) {
    if (add_strips<TwoPieces<std::int8_t>>(scheme, budget, kernels)) return;
    add_strips<TwoPieces<std::int32_t>>(scheme, budget, kernels);
  } else if (scheme.ends.local) {
    add_strips<Absolutes<std::int16_t>>(scheme, budget, kernels);
    add_strips<Absolutes<std::int32_t>>(scheme, budget, kernels);
  } else if (scheme.linear() &&
             add_strips<Differences<std::int8_t, false>>(scheme, budget, kernels)) {
    std::unique_ptr<Sweep>& sweep = kernels.sweeps.back();
    if (scheme.unit_costs()) sweep.reset(new BitVectorSweep(std::move(sweep)));
  } else if (!add_strips<Differences<std::int8_t, true>>(scheme, budget, kernels) &&
             !add_strips<Differences<std::int16_t, true>>(scheme, budget, kernels)) {
    add_strips<Differences<std::int32_t, true>>(scheme, budget, kernels);
  }
}

}  // namespace kband::KBAND_LEVEL

#include "simd/end_level.hpp"
#endif
