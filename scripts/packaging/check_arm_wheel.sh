#!/usr/bin/env bash
# Runs the example job from an aarch64 wheel under QEMU, on x86-64 Linux, as check_wheel.sh does
# natively: scripts/packaging/check_arm_wheel.sh WHEEL
# It needs micromamba and Debian's qemu-user, and the environments that build_wheels.sh made.
set -euo pipefail
[ $# = 1 ] || { echo "usage: $0 WHEEL" >&2 && exit 2; }
wheel=$(realpath "$1")
cd "$(dirname "$0")/../.."
work=$PWD/build/wheels
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT

[ -d "$work/python-arm/conda-meta" ] ||
  CONDA_OVERRIDE_GLIBC=2.28 micromamba create --quiet --yes --prefix "$work/python-arm" \
    --channel conda-forge --platform linux-aarch64 --no-pyc python=3.12 sysroot_linux-aarch64=2.28
"$work/python-3.12/bin/python" -m pip install --quiet --only-binary :all: --target "$outside/site" \
  --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
  --platform manylinux_2_17_aarch64 "$wheel"

kband() {
  qemu-aarch64 -L "$work/python-arm/aarch64-conda-linux-gnu/sysroot" \
    -E "PYTHONPATH=$outside/site" "$work/python-arm/bin/python" -m kband "$@"
}
cp -r configs "$outside"
cd "$outside"
kband info
kband run configs/example.toml -o run
kband verify run
