"""Break each bound of the index by one, in a copy of the source, and see that a test fails.

Run it after scripts/test.sh, and after any change to a bound. It takes about ten minutes.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TESTS = ["tests/index/test_tight_bounds.py"]

# For each file, pieces of its text and what each is changed to.
BREAKS = {
    "pipeline/kband/index/edits.py": {
        "constant=options.max_edits": "constant=options.max_edits - 1",
        "EditLimit(query=of_one)": "EditLimit(query=of_one, constant=-0.9)",
        "EditLimit(target=of_one)": "EditLimit(target=of_one, constant=-0.9)",
        "EditLimit(of_both, of_both)": "EditLimit(of_both, of_both, constant=-0.9)",
        "EditLimit(1, 1, -2 * p)": "EditLimit(1, 1, -2 * p, constant=-0.9)",
    },
    "pipeline/kband/index/floors.py": {
        "max(floor, NEVER)": "max(floor + 1, NEVER)",
        "np.maximum(by_one, by_both": "np.maximum(by_one + 1, by_both",
        "by_both // 2": "by_both // 2 + 1",
        "target - m) > edits": "target - m) >= edits",
    },
    "pipeline/kband/index/bounds.py": {
        "score=-1 / loss": "score=-1 / loss, constant=-0.9",
        "min(self.mismatch,": "min(self.mismatch + 1,",
        " o + g,": " o + g + 1,",
        "o // 2 + g + b": "o // 2 + g + b + 1",
        "whole_word = word *": "whole_word = 1 + word *",
        "return 2 if": "return 1 if",
        "(0 if self.free_query else g)": "(0 if self.free_query else g) + 1",
        '"target") else g': '"target") else g + 1',
    },
    "kernels/index/bounds.hpp": {
        "- longest > edits": "- longest >= edits",
        "shortest - m > edits": "shortest - m >= edits",
        "m - static_cast<Index>(coverage * m)": "std::max<Index>(0, m - 1 - coverage * m)",
        "return edits + (": "return std::max<Index>(edits - 1, 0) + (",
        "/ word + 2": "/ word + 1",
    },
    "kernels/index/words.cpp": {"- 1 - allowed": "- std::max<Index>(allowed, 1)"},
    "kernels/index/blocks.cpp": {
        "move = -gap;": "move = std::min<Index>(0, 1 - gap);",
        "move <= gap;": "move <= std::max<Index>(0, gap - 1);",
        "> std::min(spare, moves)": "> std::max<Index>(0, std::min(spare, moves) - 1)",
    },
    "kernels/index/distance.cpp": {
        "to_come <= limit_": "to_come < limit_",
        "distance <= limit_": "distance < limit_",
        "std::min(first_ + kRows, last_)": "std::min(first_ + kRows + 1, last_)",
        "last_ + kRows)": "last_ + kRows - 1)",
    },
}


def tests_status(copy: Path) -> int:
    """0 if they pass, and 1 or 2 if one fails. A build that fails is an error."""
    command = ["scripts/test_build.sh", "broken", "-DKBAND_LEVELS=", "--", "--exitfirst", *TESTS]
    path = f"{ROOT / '.venv/bin'}{os.pathsep}{os.environ['PATH']}"
    ended = subprocess.run(command, cwd=copy, env=os.environ | {"PATH": path}, capture_output=True)
    if b" passed" not in ended.stdout and b"FAILED tests/" not in ended.stdout:
        sys.exit((ended.stdout + ended.stderr).decode())
    return ended.returncode


def main() -> None:
    unnoticed = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("kernels", "pipeline", "scripts", "tests", "CMakeLists.txt", "pyproject.toml"):
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, copy / name)
        if tests_status(copy):
            sys.exit("the tests fail with no bound broken")
        for name, breaks in BREAKS.items():
            source = (copy / name).read_text()
            for right, wrong in breaks.items():
                if not any(word in f"{name} {right}" for word in sys.argv[1:] or [""]):
                    continue
                if source.count(right) != 1:
                    sys.exit(f"{name} does not have exactly one {right!r}")
                (copy / name).write_text(source.replace(right, wrong))
                noticed = tests_status(copy) != 0
                unnoticed += not noticed
                print("noticed  " if noticed else "UNNOTICED", name, wrong, flush=True)
                (copy / name).write_text(source)
    sys.exit(unnoticed > 0)


if __name__ == "__main__":
    main()
