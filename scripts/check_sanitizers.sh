#!/usr/bin/env bash
# Runs the kernel tests with assertions, AddressSanitizer and UBSan, with GCC on Linux.
# LEVELS names the SIMD levels, such as 'sse4;avx2;avx512'. Each adds minutes to the build.
set -euo pipefail
cd "$(dirname "$0")/.."

PRELOAD="$(${CXX:-c++} -print-file-name=libasan.so) $(${CXX:-c++} -print-file-name=libstdc++.so)" \
  ASAN_OPTIONS=detect_leaks=0 \
  scripts/test_build.sh sanitized -DKBAND_SANITIZE=ON -DKBAND_LEVELS="${LEVELS:-avx2;neon}" -- \
  tests/kernels tests/index/test_tight_bounds.py -m "not oracle" "$@"
