"""kband and its peers, each in its fastest exact form.

A function here prepares its input, untimed, and returns the call to time. That call returns the
scores in kband's convention, with NaN for one that cannot be compared, or None if none can.
"""

import ctypes
import os
import shlex
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
from programs import Options, Timed, with_bsalign, with_ksw2, with_quicked
from workloads import Pairs

import kband


def with_kband(pairs: Pairs, options: Options) -> Timed:
    sides = [pa.array(side, pa.large_string()) for side in (pairs.queries, pairs.targets) if side]
    align = kband.align_pairs if pairs.targets else kband.all_vs_all
    align(*(["ACGT", "AGT"] for _ in sides), **options)  # keeps lazy imports out of the timing
    return lambda: align(*sides, threads=1, **{"preset": "dna"} | options)["score"].to_numpy()


def with_parasail(pairs: Pairs, options: Options) -> Timed:
    import parasail

    local, trace = options.get("mode") == "local", not options.get("score_only")
    matrix = parasail.blosum62 if local else parasail.matrix_create("ACGTRYSWKMBDHVN", 2, -4)
    gaps = (12, 1) if local else (6, 2)
    name = ("sw{}_striped_profile_16" if local else "nw{}_scan_profile_16").format("_trace" * trace)
    align = getattr(parasail, name)

    def run() -> list[float]:
        scores = []
        for index, query in enumerate(pairs.queries):
            profile = parasail.profile_create_16(query, matrix)
            for target in pairs.queries[index + 1 :]:
                result = align(profile, target, *gaps)
                scores.append(result.score)
                if trace:
                    result.get_cigar()
        return scores

    return run


def with_vsearch(pairs: Pairs, _: Options) -> Timed:
    """It scores IUPAC codes in a way of its own, so the scores are not compared."""
    fasta = "".join(f">{i}\n{letters}\n" for i, letters in enumerate(pairs.queries)).encode()
    command = shlex.split(
        "vsearch --allpairs_global - --acceptall --threads 1 --quiet --qmask none "
        "--match 2 --mismatch -4 --gapopen 6 --gapext 2 --userfields raw+caln"
    )

    def run() -> None:
        subprocess.run([*command, "--userout", os.devnull], input=fasta, check=True)

    return run


def with_pyopal(pairs: Pairs, _: Options) -> Timed:
    import pyopal

    aligner = pyopal.Aligner("BLOSUM62", gap_open=12, gap_extend=1)
    known = str.maketrans("JOU", "XXX")
    sequences = [letters.translate(known) for letters in pairs.queries]
    database = pyopal.Database(sequences, aligner.alphabet)
    return lambda: [
        hit.score
        for index, query in enumerate(sequences[:-1])
        for hit in aligner.align(query, database, algorithm="sw", start=index + 1)
    ]


def with_stringzilla(pairs: Pairs, _: Options) -> Timed:
    import stringzilla
    import stringzillas

    scope = stringzillas.DeviceScope(cpu_cores=1)
    classes, costs = np.arange(256, dtype=np.uint8) % 32, np.eye(32, dtype=np.int8) * 6 - 4
    engine = stringzillas.NeedlemanWunschScores(classes, costs, -6, -2, scope)
    sequences = stringzilla.Strs(pairs.queries)
    return lambda: engine(sequences, device=scope)[np.triu_indices(len(pairs.queries), 1)]


def with_rapidfuzz(pairs: Pairs, _: Options) -> Timed:
    from rapidfuzz.distance import Levenshtein
    from rapidfuzz.process import cdist

    if pairs.targets:
        listed = pairs.listed()
        return lambda: [-len(Levenshtein.editops(*pair, score_hint=31)) for pair in listed]
    above = np.triu_indices(len(pairs.queries), 1)
    return lambda: (
        -cdist(pairs.queries, pairs.queries, scorer=Levenshtein.distance)[above].astype(int)
    )


def with_edlib(pairs: Pairs, options: Options) -> Timed:
    import edlib

    task, listed = "distance" if options.get("score_only") else "path", pairs.listed()
    return lambda: [-edlib.align(*pair, task=task)["editDistance"] for pair in listed]


def with_wfa2(pairs: Pairs, options: Options, *, bidirectional: bool) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_name("wfa2_batch.c"), f"{folder}/batch.so"
        flags = ["-O3", "-shared", "-fPIC", "-I/usr/include/wfa2lib", "-lwfa2", "-lm"]
        subprocess.run(["cc", source, "-o", built, *flags], check=True)
        library = ctypes.CDLL(built)
    edit, sides = options.get("preset") == "edit", (pairs.queries, pairs.targets or [])
    letters = ["".join(side).encode() for side in sides]
    starts = [np.cumsum([0, *map(len, side)], dtype=np.int64) for side in sides]
    penalties = np.zeros(len(pairs), np.int64)

    def run() -> Iterable[float]:
        arrays = letters[0], starts[0].ctypes, letters[1], starts[1].ctypes, penalties.ctypes
        library.align_batch(edit, bidirectional, ctypes.c_int64(len(pairs)), *arrays)
        return -penalties if edit else np.diff(starts[0]) + np.diff(starts[1]) - penalties

    return run


ALIGNERS: dict[str, Callable[[Pairs, Options], Timed]] = {
    "kband": with_kband,
    "parasail": with_parasail,
    "vsearch": with_vsearch,
    "pyopal": with_pyopal,
    "StringZilla": with_stringzilla,
    "RapidFuzz": with_rapidfuzz,
    "edlib": with_edlib,
    "WFA2": partial(with_wfa2, bidirectional=False),
    "BiWFA": partial(with_wfa2, bidirectional=True),
    "QuickEd": with_quicked,
    "bsalign": with_bsalign,
    "ksw2": with_ksw2,
}
