// Arrays of short strings, such as ids. For short pairs, Arrow's general kernels for these would
// take a sixth of the job.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace kband {

// Strings end to end, as Arrow lays them out.
struct Texts {
  std::vector<std::int64_t> offsets{0};
  std::vector<char> bytes;
};

// So many numbers from `first` on, in decimal.
Texts count_from(std::int64_t first, std::int64_t count);

// The strings at these positions.
Texts take_texts(std::span<const std::int64_t> offsets, std::string_view bytes,
                 std::span<const std::int64_t> positions);

// A hash of each string, for finding repeats. It is not stable between machines or versions.
void hash_texts(std::span<const std::int64_t> offsets, std::string_view bytes,
                std::span<std::uint64_t> hashes);

}  // namespace kband
