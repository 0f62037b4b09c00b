// The SIMD levels of this build: those of the architecture that is being compiled for, less any
// that the CMake option KBAND_LEVELS leaves out.
//
// Only the compiler is asked for the architecture. CMake may know it by another name (FreeBSD),
// know only the host's (cross builds), or compile for two at once (universal macOS builds).
#pragma once

#define KBAND_CPU(feature) __builtin_cpu_supports(feature)

#if defined(__x86_64__) && !defined(KBAND_WITHOUT_SSE4)
#define KBAND_IF_SSE4(X) X(sse4, KBAND_CPU("sse4.1"))
#else
#define KBAND_IF_SSE4(X)
#endif

// Every CPU with BMI2 has LZCNT and POPCNT too. Older compilers cannot ask for the first.
#if defined(__x86_64__) && !defined(KBAND_WITHOUT_AVX2)
#define KBAND_IF_AVX2(X) X(avx2, KBAND_CPU("avx2") && KBAND_CPU("bmi") && KBAND_CPU("bmi2"))
#else
#define KBAND_IF_AVX2(X)
#endif

#if defined(__x86_64__) && !defined(KBAND_WITHOUT_AVX512)
#define KBAND_IF_AVX512(X) \
  X(avx512, KBAND_CPU("avx512bw") && KBAND_CPU("avx512vl") && KBAND_CPU("bmi") && KBAND_CPU("bmi2"))
#else
#define KBAND_IF_AVX512(X)
#endif

#if defined(__aarch64__) && !defined(KBAND_WITHOUT_NEON)
#define KBAND_IF_NEON(X) X(neon, true)
#else
#define KBAND_IF_NEON(X)
#endif

// Expands to X(namespace, whether this CPU can run it) for each level, the narrowest first.
#define KBAND_EACH_LEVEL(X) KBAND_IF_SSE4(X) KBAND_IF_AVX2(X) KBAND_IF_AVX512(X) KBAND_IF_NEON(X)

// Every file named `level.cpp` is compiled once for each level, into the namespace KBAND_LEVEL.
// This is false for a level of another architecture, for which the file must be empty.
#if defined(KBAND_NEON) ? defined(__aarch64__) : defined(__x86_64__)
#define KBAND_LEVEL_IS_NATIVE 1
#else
#define KBAND_LEVEL_IS_NATIVE 0
#endif
