#include "engine/dispatch.hpp"

#include "intra/scalar.hpp"
#include "simd/levels.hpp"

namespace kband {

#define KBAND_DECLARE(level, cpu_has_it) \
  namespace level {                      \
  Level::Add add_intra, add_inter;       \
  }
KBAND_EACH_LEVEL(KBAND_DECLARE)

Kernels Level::kernels(const Scheme& scheme, Budget& budget) const {
  Kernels kernels;
  if (has_vectors()) add_intra(scheme, budget, kernels), add_inter(scheme, budget, kernels);
  kernels.sweeps.push_back(scalar_sweep(scheme, budget));
  return kernels;
}

const std::vector<Level>& levels() {
  static const std::vector<Level> found = [] {
    std::vector<Level> all{{"scalar"}};
#define KBAND_OFFER(level, cpu_has_it) \
  if (cpu_has_it) all.push_back({#level, level::add_intra, level::add_inter});
    KBAND_EACH_LEVEL(KBAND_OFFER)
    return all;
  }();
  return found;
}

}  // namespace kband
