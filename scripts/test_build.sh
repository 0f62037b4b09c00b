#!/usr/bin/env bash
# Builds the kernels in another way and tests that build, after scripts/test.sh:
#   scripts/test_build.sh NAME CMAKE_OPTION... -- PYTEST_ARGUMENT...
# The build is kept in build/NAME. PRELOAD names libraries that Python must load first.
set -euo pipefail
cd "$(dirname "$0")/.."
export PATH="$PWD/.venv/bin:$PATH"
build=$PWD/build/$1
options=()
while shift && [ "$1" != -- ]; do options+=("$1"); done
shift

cmake -S . -B "$build" -G Ninja "${options[@]}" -DPython_EXECUTABLE="$(command -v python)" \
  -Dnanobind_DIR="$(python -m nanobind --cmake_dir)" >/dev/null
cmake --build "$build" >/dev/null || cmake --build "$build"
rm -rf "$build/kband"
cp -r pipeline/kband "$build/"
rm -f "$build"/kband/_kernels*.so
cp "$build"/_kernels*.so "$build/kband/"

# -S keeps the editable install from putting the ordinary module first.
PYTHONPATH="$build:$(python -c 'import sysconfig; print(sysconfig.get_path("platlib"))')"
export PYTHONPATH LD_PRELOAD=${PRELOAD:-}
python -S -c 'import sys, kband._kernels as k; assert k.__file__.startswith(sys.argv[1])' "$build"
python -S -m pytest --quiet --capture=sys --dist worksteal \
  --tx "$(nproc)*popen//python=python -S" "$@"
