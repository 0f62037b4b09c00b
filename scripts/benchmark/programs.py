"""Peers that no package has. Each is a program that the user has built and put on the PATH.

Their times include reading the pairs from a file and writing the alignments to a pipe.
"""

import shlex
import subprocess
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray
from workloads import Pairs

PROGRAMS = {"QuickEd": "align_benchmark", "bsalign": "bsalign", "ksw2": "ksw2-test"}

Options = dict[str, Any]
Timed = Callable[[], Iterable[float] | None]


def with_quicked(pairs: Pairs, _: Options) -> Timed:
    text = "".join(f">{query}\n<{target}\n" for query, target in pairs.listed())
    lines = _lines_of("align_benchmark -a quicked -q -o /dev/stdout -i", text)
    known = _comparable(pairs)
    return lambda: known * [-int(line.split()[0]) for line in lines()]


def with_bsalign(pairs: Pairs, options: Options) -> Timed:
    """With no band, as its band is a heuristic."""
    edit = options.get("preset") == "edit"
    text = "".join(f">q\n{query}\n>t\n{target}\n" for query, target in pairs.listed())
    lines = _lines_of("bsalign edit" if edit else "bsalign align -m global -M2 -X4 -O4 -E2", text)
    known = _comparable(pairs)
    return lambda: known * [(-1 if edit else 1) * int(line.split()[10]) for line in lines()[::4]]


def with_ksw2(pairs: Pairs, _: Options) -> Timed:
    """With no band. `-g` skips the search for the best cell, which a global score lacks."""
    sides = (
        "".join(f">s\n{letters}\n" for letters in side)
        for side in zip(*pairs.listed(), strict=True)
    )
    lines = _lines_of("ksw2-test -t extz2_sse -g -A2 -B4 -O4 -E2", *sides)
    known = _comparable(pairs)
    return lambda: known * [int(line.split()[2]) for line in lines()]


def _comparable(pairs: Pairs) -> NDArray[np.float64]:
    """1 for each pair of A, C, G and T alone; NaN for others, which peers score differently."""
    plain = cache(lambda letters: not letters.strip("ACGT"))
    return np.array([1 if all(map(plain, pair)) else np.nan for pair in pairs.listed()])


def _lines_of(command: str, *inputs: str) -> Callable[[], list[bytes]]:
    """The call that runs a command on files with these texts. They last as long as it does."""
    folder = TemporaryDirectory()
    for number, text in enumerate(inputs):
        Path(folder.name, str(number)).write_text(text)
    words = [*shlex.split(command), *map(str, range(len(inputs)))]
    return lambda: subprocess.check_output(words, cwd=folder.name).splitlines()
