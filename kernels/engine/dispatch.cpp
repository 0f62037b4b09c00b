#include "engine/level.hpp"
#include "intra/scalar.hpp"

namespace kband {

namespace sse4 {
void add_kernels(const Scheme&, Budget&, Kernels&);
}
namespace avx2 {
void add_kernels(const Scheme&, Budget&, Kernels&);
}
namespace avx512 {
void add_kernels(const Scheme&, Budget&, Kernels&);
}
namespace neon {
void add_kernels(const Scheme&, Budget&, Kernels&);
}

Kernels Level::kernels(const Scheme& scheme, Budget& budget) const {
  Kernels kernels;
  if (add_kernels) add_kernels(scheme, budget, kernels);
  kernels.sweeps.push_back(scalar_sweep(scheme, budget));
  return kernels;
}

const std::vector<Level>& levels() {
  static const std::vector<Level> found = [] {
    std::vector<Level> all{{"scalar", nullptr}};
#if defined(__x86_64__)
    if (__builtin_cpu_supports("sse4.1")) all.push_back({"sse4", sse4::add_kernels});
    const bool bits = __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    if (bits && __builtin_cpu_supports("avx2")) all.push_back({"avx2", avx2::add_kernels});
    if (bits && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) {
      all.push_back({"avx512", avx512::add_kernels});
    }
#elif defined(__aarch64__)
    all.push_back({"neon", neon::add_kernels});
#endif
    return all;
  }();
  return found;
}

}  // namespace kband
