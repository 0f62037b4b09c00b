#!/usr/bin/env bash
# Tests a build by the oldest Clang that kband names, and compiles with newer ones:
#   scripts/check_clang.sh [OLDEST [NEWER...]]      Default: 14 19
# Newer ones go as far as object code, since a vector that crosses a target pragma shows only there.
# LEVELS names the SIMD levels of the tested build. The newer ones compile them all.
set -euo pipefail
cd "$(dirname "$0")/.."
export PATH="$PWD/.venv/bin:$PATH"
[ $# -gt 0 ] || set -- 14 19

for version; do
  command -v "clang++-$version" >/dev/null ||
    { echo "This needs: sudo apt install clang-$version" >&2 && exit 2; }
done

for version in "${@:2}"; do
  cmake -S . -B "build/clang-$version" -G Ninja -DKBAND_PYTHON=OFF -DKBAND_WERROR=ON \
    -DCMAKE_CXX_COMPILER="clang++-$version" -DCMAKE_CXX_FLAGS_RELEASE=-O0 >/dev/null
  cmake --build "build/clang-$version" --target kernels | { grep -v '^\[' || true; }
done
scripts/test_build.sh "clang-$1" -DKBAND_WERROR=ON -DCMAKE_CXX_COMPILER="clang++-$1" \
  -DCMAKE_CXX_FLAGS_RELEASE=-O1 -DKBAND_LEVELS="${LEVELS:-avx2;neon}" -- \
  tests/kernels/test_{agreement,which_kernel}.py -m "not oracle" -k "global or local or which"
