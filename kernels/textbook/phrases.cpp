#include "textbook/phrases.hpp"

#include <algorithm>

namespace kband {

Phrases::Phrases(const Code* letters, Index length, Index most) {
  std::vector<std::array<std::int32_t, kCodes>> children(1);
  Index node = 0;
  for (Index read = 1; read <= length && count() < most; ++read) {
    std::int32_t& child = children[node][letters[read - 1]];
    if (child && read < length) {
      node = child;
      continue;
    }
    longest_ = std::max(longest_, read - ends_.back());
    ends_.push_back(read);
    prefixes_.push_back(node);
    child = static_cast<std::int32_t>(count());
    children.emplace_back();
    node = 0;
  }
}

}  // namespace kband
