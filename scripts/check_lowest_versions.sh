#!/usr/bin/env bash
# Runs the tests with the lowest declared version of every dependency, after scripts/test.sh.
#
# Usage: check_lowest_versions.sh [--quick] [PYTEST ARGUMENTS]
# --quick runs the tests that lean most on libraries, a cluster's among them. Nothing is compiled:
# the kernels are those of the kband that PYTHON (default .venv/bin/python) imports. The oldest
# releases have wheels for Python 3.11 and 3.12 only.
set -euo pipefail
cd "$(dirname "$0")/.."
python=${PYTHON:-.venv/bin/python}
lowest=$PWD/build/lowest

tests=()
if [[ ${1:-} == --quick ]]; then
  shift
  tests=(
    tests/execute/test_jobqueue.py::test_jobs_are_started_with_tls_and_cancelled_at_the_end
    tests/execute/test_threads.py
    tests/export/test_{report,tables}.py
    tests/runs/test_object_storage.py::test_{every_command_takes_a_run_in_a_store,what_cannot_work_is_said_in_one_line}
    tests/runs/test_stored_run.py
    tests/sequences/readers/test_{alignments,annotated,files}.py
  )
fi

[ -x "$lowest/bin/pip" ] || "$python" -m venv "$lowest"
"$python" - >"$lowest/requirements.txt" <<'PYTHON'
import tomllib

with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
extras = project["optional-dependencies"]
for_users = [name for name in extras if name not in ("benchmark", "compare", "lint", "test")]
for requirement in project["dependencies"] + [each for name in for_users for each in extras[name]]:
    if not requirement.startswith("kband["):
        assert ">=" in requirement, f"{requirement} declares no lowest version"
        print(requirement.replace(">=", "=="))
print(*(each for each in extras["test"] if not each.startswith("kband[")), sep="\n")
PYTHON
install=("$lowest/bin/pip" install --quiet --no-compile)
# s3fs allows few versions of botocore. Untold, pip would try hundreds of moto's boto3 to match one.
"${install[@]}" "$(grep ^s3fs "$lowest/requirements.txt")"
botocore=$("$lowest/bin/python" -c 'import botocore; print(botocore.__version__)')
"${install[@]}" "boto3==$botocore" --requirement "$lowest/requirements.txt"

site=$("$lowest/bin/python" -c 'import sysconfig; print(sysconfig.get_path("platlib"))')
rm -rf "$site"/kband*
cp -r pipeline/kband "$site"
"$python" - "$site" <<'PYTHON'
import shutil
import sys
from importlib.metadata import distribution
from pathlib import Path

import kband._kernels

site, installed = Path(sys.argv[1]), distribution("kband")
shutil.copy(kband._kernels.__file__, site / "kband")
(record := site / f"kband-{installed.version}.dist-info").mkdir()
(record / "METADATA").write_text(installed.read_text("METADATA"))
PYTHON

unset PYTHONPATH
PATH="$lowest/bin:$PATH" python -m pytest --quiet "${tests[@]}" "$@"
