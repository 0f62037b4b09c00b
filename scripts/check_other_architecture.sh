#!/usr/bin/env bash
# Cross-compiles the kernels, and under QEMU compares their vector rows with their scalar ones:
# NEON on an x86-64 machine; SSE4 and AVX2 on an ARM one.
set -euo pipefail
cd "$(dirname "$0")/.."
export PATH="$PWD/.venv/bin:$PATH"

if [ "$(uname -m)" = x86_64 ]; then other=aarch64; else other=x86_64; fi
if ! command -v "$other-linux-gnu-g++" >/dev/null || ! command -v "qemu-$other" >/dev/null; then
  echo "This needs: sudo apt install g++-${other/_/-}-linux-gnu qemu-user" >&2
  exit 2
fi

cmake -S . -B "build/$other" -G Ninja -DKBAND_PYTHON=OFF -DKBAND_WERROR=ON \
  -DCMAKE_CXX_FLAGS_RELEASE=-O1 -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR="$other" \
  -DCMAKE_CXX_COMPILER="$other-linux-gnu-g++" -DCMAKE_EXE_LINKER_FLAGS=-static >/dev/null
cmake --build "build/$other"
"qemu-$other" -cpu max "build/$other/compare_levels"
