#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace kband {

// How often each byte occurs. Lower-case letters count as capitals.
std::array<std::int64_t, 256> count_letters(std::span<const std::uint8_t> text);

}  // namespace kband
