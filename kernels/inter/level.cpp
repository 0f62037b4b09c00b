// Which kernels take one pair a lane, for each kind of scheme. Compiled once a SIMD level.
#include "simd/levels.hpp"

#if KBAND_LEVEL_IS_NATIVE
#include "core/kernels.hpp"
#include "inter/groups.hpp"
#include "simd/begin_level.hpp"
// With the level's instruction set:
#include "inter/narrow.hpp"
#include "inter/passes.hpp"
#include "inter/streams.hpp"

namespace kband::KBAND_LEVEL {
namespace {

template <class Cells>
void add_lanes(const Scheme& scheme, Budget& budget, Kernels& kernels) {
  if (Cells::fits(scheme)) kernels.lanes.emplace_back(new LanePasses<Cells>(scheme, budget));
}

}  // namespace

void add_inter(const Scheme& scheme, Budget& budget, Kernels& kernels) {
  if (scheme.two_piece()) return;
  if (NarrowLanes::fits(scheme)) kernels.narrow.reset(new NarrowLanes(scheme, budget));
  if (scheme.ends.local) {
    if (LaneStreams::fits(scheme)) kernels.lanes.emplace_back(new LaneStreams(scheme, budget));
    add_lanes<Absolutes<std::int8_t>>(scheme, budget, kernels);
    add_lanes<Absolutes<std::int16_t>>(scheme, budget, kernels);
  } else if (scheme.linear()) {
    add_lanes<Differences<std::int8_t, false>>(scheme, budget, kernels);
  } else {
    add_lanes<Differences<std::int8_t, true>>(scheme, budget, kernels);
  }
}

}  // namespace kband::KBAND_LEVEL

#include "simd/end_level.hpp"
#endif
