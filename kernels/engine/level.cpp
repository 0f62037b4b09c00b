// The vector kernels, compiled once for each instruction set into the namespace KBAND_LEVEL.
//
// The instruction set is switched on below, after every header that other files share, and not by
// a compiler flag. Otherwise the linker might keep an AVX-512 copy of, say, a std::vector method
// for all callers.
#include "engine/level.hpp"

#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>

#include "inter/groups.hpp"
#include "methods/kband.hpp"

#if defined(KBAND_NEON)
#include <arm_neon.h>
#else
#include <immintrin.h>

#define KBAND_PRAGMA_TEXT(text) _Pragma(#text)
#define KBAND_PRAGMA(text) KBAND_PRAGMA_TEXT(text)
#if defined(__clang__)
KBAND_PRAGMA(clang attribute push(__attribute__((target(KBAND_TARGET))), apply_to = function))
#else
KBAND_PRAGMA(GCC target(KBAND_TARGET))
#endif
#endif

#include "inter/passes.hpp"
#include "inter/streams.hpp"
#include "intra/bit_vectors.hpp"
#include "intra/diagonal_transition.hpp"
#include "intra/strips.hpp"

namespace kband::KBAND_LEVEL {
namespace {

template <class Cells>
bool add_strips(const Scheme& scheme, Budget& budget, Kernels& kernels) {
  if (Cells::fits(scheme)) kernels.sweeps.emplace_back(new StripSweep<Cells>(scheme, budget));
  return Cells::fits(scheme);
}

template <class Cells>
bool add_lanes(const Scheme& scheme, Budget& budget, Kernels& kernels) {
  if (Cells::fits(scheme)) kernels.lanes.emplace_back(new LanePasses<Cells>(scheme, budget));
  return Cells::fits(scheme);
}

}  // namespace

void add_kernels(const Scheme& scheme, Budget& budget, Kernels& kernels) {
  using Linear = Differences<std::int8_t, false>;
  using Affine = Differences<std::int8_t, true>;
  if (DiagonalTransition::fits(scheme))
    kernels.shortcut.reset(new DiagonalTransition(scheme, budget));
  if (scheme.two_piece()) {
    if (scheme.ends.local || add_strips<TwoPieces<std::int8_t>>(scheme, budget, kernels)) return;
    add_strips<TwoPieces<std::int32_t>>(scheme, budget, kernels);
  } else if (scheme.ends.local) {
    if (LaneStreams::fits(scheme)) kernels.lanes.emplace_back(new LaneStreams(scheme, budget));
    add_lanes<Absolutes<std::int8_t>>(scheme, budget, kernels);
    add_lanes<Absolutes<std::int16_t>>(scheme, budget, kernels);
    add_strips<Absolutes<std::int16_t>>(scheme, budget, kernels);
    add_strips<Absolutes<std::int32_t>>(scheme, budget, kernels);
  } else if (scheme.linear() && add_strips<Linear>(scheme, budget, kernels)) {
    add_lanes<Linear>(scheme, budget, kernels);
    std::unique_ptr<Sweep>& sweep = kernels.sweeps.back();
    if (scheme.unit_costs()) sweep.reset(new BitVectorSweep(std::move(sweep)));
  } else if (add_strips<Affine>(scheme, budget, kernels)) {
    add_lanes<Affine>(scheme, budget, kernels);
  } else if (!add_strips<Differences<std::int16_t, true>>(scheme, budget, kernels)) {
    add_strips<Differences<std::int32_t, true>>(scheme, budget, kernels);
  }
}

}  // namespace kband::KBAND_LEVEL

#if defined(__clang__) && !defined(KBAND_NEON)
#pragma clang attribute pop
#endif
