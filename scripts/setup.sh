#!/usr/bin/env bash
# Builds kband into .venv, with the extras named: scripts/setup.sh [test,lint,benchmark]
# PYTHON and CXX choose the interpreter and the compiler.
set -euo pipefail
cd "$(dirname "$0")/.."

fail() {
  printf '%s\n' "$@" >&2
  exit 2
}

python=${PYTHON:-python3}
"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
  fail "kband needs Python 3.11 or later, and '$python' is not that. Set PYTHON to one that is."

read -r compiler _ <<<"${CXX:-}"
if [ -n "$compiler" ]; then compilers=("$compiler"); else compilers=(c++ g++ clang++); fi
command -v "${compilers[@]}" >/dev/null ||
  fail "kband needs a C++20 compiler (GCC 12 or Clang 14, or later), and none was found. Install one:" \
    "  Debian, Ubuntu:  sudo apt install g++ python3-dev" \
    "  Fedora, RHEL:    sudo dnf install gcc-c++ python3-devel" \
    "  macOS:           xcode-select --install" \
    "  conda:           conda install -c conda-forge cxx-compiler"

[ -x .venv/bin/pip ] || "$python" -m venv .venv ||
  fail "Python cannot make a virtual environment. On Debian or Ubuntu: sudo apt install python3-venv"
export PATH="$PWD/.venv/bin:$PATH"

# With the build tools in .venv, a later build compiles only what has changed.
echo "Building kband into .venv; the first time takes a few minutes." >&2
python -c 'import tomllib
print(*tomllib.load(open("pyproject.toml", "rb"))["build-system"]["requires"], sep="\n")' |
  pip install --quiet cmake ninja --requirement /dev/stdin
pip install --quiet --no-build-isolation --no-deps --editable .
# pip leaves an editable package uncompiled, which slows every start where Python may not cache it.
python -m compileall -q pipeline/kband
# A dependency that comes as source needs build tools of its own, and so the usual isolation.
if [[ ,${1:-}, == *,test,* ]]; then
  # s3fs allows few versions of botocore. Untold, pip would try hundreds of moto's boto3 to match one.
  pip install --quiet "kband[s3]"
  pip install --quiet "boto3==$(python -c 'import botocore; print(botocore.__version__)')"
fi
pip install --quiet "kband${1:+[$1]}"
