// Ends what `begin_level.hpp` began. It is the last line of a `level.cpp`.
#pragma once

#if defined(__clang__) && !defined(KBAND_NEON)
#pragma clang attribute pop
#endif
