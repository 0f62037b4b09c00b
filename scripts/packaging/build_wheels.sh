#!/usr/bin/env bash
# Builds manylinux wheels into dist/, on x86-64 Linux: scripts/packaging/build_wheels.sh [aarch64]
#
# One wheel uses Python's stable ABI, and so serves 3.12 and later. Python 3.11 gets its own.
# micromamba fetches the compiler and an old glibc from conda-forge; no container is needed.
set -euo pipefail
cd "$(dirname "$0")/../.."

arch=${1:-x86_64}
case $arch in
  x86_64) platform=linux-64 pythons=(3.12 3.11) ;;
  aarch64) platform=linux-aarch64 pythons=(3.12) ;;
  *) echo "usage: $0 [x86_64|aarch64]" >&2 && exit 2 ;;
esac
command -v micromamba >/dev/null || { echo "$0 needs micromamba on the PATH" >&2 && exit 2; }

work=$PWD/build/wheels
environment() {
  [ -d "$work/$1/conda-meta" ] ||
    micromamba create --quiet --yes --prefix "$work/$1" --channel conda-forge "${@:2}"
}
environment "compiler-$arch" "gxx_impl_$platform=14" "sysroot_$platform=2.17"
environment tools python auditwheel ccache patchelf

tool=$work/compiler-$arch/bin/$arch-conda-linux-gnu
export PATH=$PATH:$work/tools/bin CXX=$tool-g++ _PYTHON_HOST_PLATFORM=linux-$arch
# ccache lets the second wheel reuse the kernels of the first.
export CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER:-ccache}
# The C++20 library goes inside, hidden, since the systems that these wheels are for lack it.
export LDFLAGS="-static-libstdc++ -static-libgcc -Wl,--exclude-libs,ALL"
# GCC's built-in specs, because conda's would record the compiler's folder as a search path.
"$CXX" -dumpspecs >"$work/specs-$arch"
LDFLAGS+=" -specs=$work/specs-$arch"

rm -rf "$work/unchecked"
for python in "${pythons[@]}"; do
  environment "python-$python" "python=$python" pip
  "$work/python-$python/bin/python" -m pip wheel --quiet --no-deps --wheel-dir "$work/unchecked" \
    --config-settings "build-dir=$work/cmake-$arch-$python" \
    --config-settings "cmake.define.CMAKE_STRIP=$tool-strip" .
done
unset _PYTHON_HOST_PLATFORM
auditwheel repair --plat auto --wheel-dir dist "$work"/unchecked/*.whl
