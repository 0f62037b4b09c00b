// Switches on the instruction set KBAND_TARGET, up to `end_level.hpp`.
//
// A compiler flag would not do: the linker might then keep an AVX-512 copy of, say, a std::vector
// method for all callers. For the same reason, every header that other files share must be included
// before this one. Nor may a vector be passed by value to a template from such a header.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>
#include <cstring>
#include <limits>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>

#include "core/letters.hpp"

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
