#!/usr/bin/env bash
# Runs the kernel tests with assertions, AddressSanitizer and UBSan, with GCC on Linux.
set -euo pipefail
cd "$(dirname "$0")/.."

PRELOAD="$(${CXX:-c++} -print-file-name=libasan.so) $(${CXX:-c++} -print-file-name=libstdc++.so)" \
  ASAN_OPTIONS=detect_leaks=0 \
  scripts/test_build.sh sanitized -DKBAND_SANITIZE=ON -- tests/kernels -m "not oracle" "$@"
