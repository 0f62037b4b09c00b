#!/usr/bin/env bash
# Runs the kernel tests on the AVX-512 level with its instructions emulated, on a CPU that has only
# AVX2, with GCC. It checks that level's logic, and says nothing of its speed.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/test_build.sh avx512 -DKBAND_LEVELS=avx512 -DCMAKE_CXX_FLAGS_RELEASE=-O1 \
  -DCMAKE_CXX_FLAGS="-std=c++20 -include $PWD/tests/kernels/emulate_avx512.hpp" -- \
  tests/kernels -m "not oracle" "$@"
