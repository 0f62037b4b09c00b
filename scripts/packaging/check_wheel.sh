#!/usr/bin/env bash
# Installs a wheel into a new environment with no compiler on the PATH, and runs the example job
# there, outside the checkout: scripts/packaging/check_wheel.sh WHEEL [PYTHON]
# The last line is the digest of the rows, which is the same for every wheel.
set -euo pipefail
[ $# -ge 1 ] || { echo "usage: $0 WHEEL [PYTHON]" >&2 && exit 2; }
wheel=$(realpath "$1")
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT

"${2:-python3}" -m venv "$outside/venv"
cp -r "$(dirname "$0")/../../configs" "$outside"
cd "$outside"
unset PYTHONPATH
(
  PATH=$outside/venv/bin
  pip install --quiet --no-compile --only-binary :all: "$wheel"
  kband info
  kband run configs/example.toml -o run
  kband verify run
)
