// The choice, at run time, among the SIMD levels that were built.
#pragma once

#include <string_view>

#include "core/kernels.hpp"

namespace kband {

struct Level {
  using Add = void(const Scheme&, Budget&, Kernels&);

  std::string_view name;
  Add *add_intra = nullptr, *add_inter = nullptr;  // null at the scalar level

  bool has_vectors() const { return add_intra; }
  Kernels kernels(const Scheme& scheme, Budget& budget) const;
};

// What this build has and this CPU can run, from scalar upwards.
const std::vector<Level>& levels();

}  // namespace kband
