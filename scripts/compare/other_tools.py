"""Check each row of docs/other-tools.md against the tool itself. The status is 1 if any differs.

Needs the `compare` extra, and Debian's emboss, minimap2, ncbi-blast+ and vsearch.
"""

import argparse
import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import edlib
import parasail
import pywfa
from Bio.Align import PairwiseAligner, substitution_matrices
from samples import DATA, Pair, as_fasta, close_pairs, gene_pairs, output_of, protein_pairs, read

import kband
from kband.sequences.strands import reverse_complement

Row = dict[str, Any]

PAIRS = 30
GENES, CLOSE, PROTEINS = gene_pairs(PAIRS), close_pairs(PAIRS), protein_pairs(PAIRS)
SCORES = {"match": 3, "mismatch": 5, "gap_open": 9, "gap_extend": 2}
END_GAPS = {"end_gap_open": 3, "end_gap_extend": 1}


class Check(NamedTuple):
    """The tool's value for each pair must be `ours` of kband's row, or of None for no row."""

    theirs: str
    tool: Callable[[str, str], object]
    options: dict[str, Any]
    pairs: list[Pair] = GENES
    ours: Callable[[Any], object] = lambda row: row["score"]


def biopython() -> Iterator[Check]:
    def score(**settings: Any) -> Callable[[str, str], float]:
        return lambda query, target: PairwiseAligner(**settings).score(target, query)

    gaps = {"open_gap_score": -9, "extend_gap_score": -2}
    plain = {"match_score": 3, "mismatch_score": -5, **gaps}
    yield Check("match_score, ...", score(**plain), SCORES)
    yield Check("mode=local", score(**plain, mode="local"), SCORES | {"mode": "local"})
    yield Check("end_gap_score=0", score(**plain, end_gap_score=0), SCORES | {"mode": "overlap"})
    at_ends = score(**plain, open_end_gap_score=-3, extend_end_gap_score=-1)
    yield Check("open_end_gap_score, ...", at_ends, SCORES | END_GAPS, _overhanging(GENES))
    pam = score(substitution_matrix=substitution_matrices.load("PAM250"), **gaps)
    options = {"matrix": "PAM250", "gap_open": 9, "gap_extend": 2}
    yield Check("substitution_matrix", pam, options, PROTEINS)

    def gapped(query: str, target: str) -> list[str]:
        return [line.replace("-", "") for line in PairwiseAligner().align(target, query)[0]]

    def converted(row: Row) -> list[str]:
        alignment = kband.align(*GENES[row["query_index"]]).to_biopython()
        return [line.replace("-", "") for line in alignment]

    yield Check("align(target, query)", gapped, {}, GENES[:3], converted)


def parasail_functions() -> Iterator[Check]:
    def score(name: str, query: str, target: str) -> int:
        matrix = parasail.matrix_create("ACGT", 3, -5)
        found: int = getattr(parasail, name)(query, target, 9, 2, matrix).score
        return max(found, 0) if name == "sg" else found

    modes = {"nw": "global", "sw": "local", "sg": "overlap", "sg_dx": "fitting"}
    for name, mode in modes.items():
        pairs = [*GENES, ("AAAAAA", "CCCCCC")]
        yield Check(name, partial(score, name), SCORES | {"mode": mode}, pairs)
    ends = {"qb": "query-start", "qe": "query-end", "db": "target-start", "de": "target-end"}
    for name, end in ends.items():
        yield Check(f"sg_{name}", partial(score, f"sg_{name}"), SCORES | {"free_ends": end})


def emboss() -> Iterator[Check]:
    def report(command: str, line: str, query: str, target: str) -> float:
        text = output_of(f"{command} -auto -stdout", a=as_fasta([query]), b=as_fasta([target]))
        return float(re.findall(line, text)[0])

    def score(command: str) -> Callable[[str, str], float]:
        return partial(report, command, r"# Score: (\S+)")

    genes = read(DATA / "rrna16s.fa")
    coded = [(gene, genes[0]) for gene in genes if set(gene) - set("ACGT")][:5]
    for program in ("needle", "water"):
        yield Check(program, score(f"{program} a b"), {"preset": program}, GENES + coded + PROTEINS)
    options = {"preset": "water", "gap_open": 12, "gap_extend": 2, "matrix": "PAM250"}
    command = "water a b -gapopen 12 -gapextend 2 -datafile EPAM250"
    yield Check(command, score(command), options, PROTEINS)
    command = "needle a b -endweight -endopen 10 -endextend 0.5"
    yield Check(command, score(command), {"preset": "needle", "mode": "global"}, PROTEINS + CLOSE)
    identity = partial(report, "needle a b", r"# Identity: .*\(\s*(\S+)%")
    options = {"preset": "needle", "identity": "with-ends"}
    yield Check("needle's identity", identity, options, _overhanging(CLOSE), _percent)


def blast() -> Iterator[Check]:
    def score(command: str, query: str, target: str) -> int:
        files = {"a": as_fasta([query]), "b": as_fasta([target])}
        text = output_of(f"{command} -query a -subject b -outfmt '6 score'", **files)
        return int(text.split()[0])

    both = {"mode": "local", "strand": "both"}
    pairs = [(reverse_complement(a) if i % 2 else a, b) for i, (a, b) in enumerate(CLOSE)]
    command = "blastn -task blastn -dust no -reward 2 -penalty -3 -gapopen 5 -gapextend 2"
    options = both | {"match": 2, "mismatch": 3, "gap_open": 7, "gap_extend": 2}
    yield Check(command, partial(score, command), options, pairs)
    command = "blastn -task megablast -dust no"
    options = both | {"match": 1, "mismatch": 2, "gap_open": 2.5, "gap_extend": 2.5}
    yield Check(command, partial(score, command), options, pairs, lambda row: int(row["score"]))
    command = "blastp -comp_based_stats 0"
    pairs = protein_pairs(PAIRS, close=True, codes="XXBZJ")
    yield Check(command, partial(score, command), {"matrix": "BLASTP", "mode": "local"}, pairs)


def minimap2() -> Iterator[Check]:
    def score(flags: str, query: str, target: str) -> int:
        text = output_of(f"minimap2 -c {flags} b a", a=as_fasta([query]), b=as_fasta([target]))
        return int(re.findall(r"AS:i:(\d+)", text)[0])

    flags = "-A3 -B5 -O7 -E2"
    yield Check(flags, partial(score, flags), SCORES | {"mode": "local"}, CLOSE)
    flags = "-A2 -B4 -O4,24 -E2,1"
    options = {"gap_function": "two-piece:6,2,25,1", "mode": "local"}
    yield Check(flags, partial(score, flags), options, close_pairs(PAIRS, longest_gap=30))


def wfa2() -> Iterator[Check]:
    def penalty(query: str, target: str, **settings: Any) -> int:
        return abs(int(pywfa.WavefrontAligner(query, span="end-to-end", **settings)(target).score))

    def letters_less(times: int) -> Callable[[Row], float]:
        return lambda row: row["query_length"] + row["target_length"] - times * row["score"]

    affine = partial(penalty, mismatch=5, gap_opening=7, gap_extension=2)
    yield Check("gap-affine 5, 7, 2", affine, SCORES | {"match": 0}, ours=_distance)
    affine = partial(penalty, mismatch=6, gap_opening=4, gap_extension=3)
    yield Check("gap-affine 6, 4, 3", affine, {"preset": "dna"}, ours=letters_less(1))
    edit, indel = (partial(penalty, distance=name) for name in ("levenshtein", "indel"))
    yield Check("edit", edit, {"preset": "edit"}, ours=_distance)
    yield Check("indel", indel, {"preset": "lcs"}, ours=letters_less(2))


def edlib_modes() -> Iterator[Check]:
    def distance(query: str, target: str, **settings: Any) -> int:
        return int(edlib.align(query, target, task="distance", **settings)["editDistance"])

    edit = {"preset": "edit", "score_only": True}
    modes = {"NW": {}, "HW": {"mode": "fitting"}, "SHW": {"free_ends": "target-end"}}
    for mode, options in modes.items():
        yield Check(mode, partial(distance, mode=mode), edit | options, ours=_distance)
    yield Check("k=150", partial(distance, k=150), edit | {"min_score": -150}, ours=_distance)


def vsearch() -> Iterator[Check]:
    def field(flags: str, name: str, query: str, target: str) -> float | None:
        command = (
            f"vsearch --allpairs_global a {flags} --qmask none --userout - --userfields {name}"
        )
        text = output_of(command, a=as_fasta([query, target]))
        return float(text) if text else None

    flags = "--match 3 --mismatch -5 --gapopen 9 --gapext 2"
    yield Check(flags, partial(field, f"{flags} --acceptall", "raw"), SCORES)
    pairs = _overhanging(close_pairs(PAIRS, codes="NNRY"))
    preset = {"preset": "vsearch"}
    yield Check("default score", partial(field, "--acceptall", "raw"), preset, pairs + GENES)
    yield Check("default identity", partial(field, "--acceptall", "id"), preset, pairs, _percent)
    at_ends = "--match 3 --mismatch -5 --gapopen 9I/3E --gapext 2I/1E"
    tool = partial(field, f"{at_ends} --acceptall", "raw")
    yield Check(at_ends, tool, SCORES | END_GAPS, _overhanging(GENES))
    options = SCORES | {"ambiguous": "compatible"}
    for number, identity in enumerate(("shorter", "columns", "no-end-gaps")):
        tool = partial(field, f"{flags} --acceptall --iddef {number}", "id")
        yield Check(f"--iddef {number}", tool, options | {"identity": identity}, pairs, _percent)
    options |= {"identity": "no-end-gaps", "min_identity": 0.985}
    yield Check("--id 0.985", partial(field, f"{flags} --id 0.985", "id"), options, pairs, _percent)


def _overhanging(pairs: list[Pair]) -> list[Pair]:
    return [(query[:-5], target[5:]) for query, target in pairs]


def _distance(row: Row | None) -> float:
    return -row["score"] if row else -1


def _percent(row: Row | None) -> float | None:
    return round(100 * row["identity"], 1) if row else None


TOOLS = {
    "biopython": biopython,
    "parasail": parasail_functions,
    "emboss": emboss,
    "blast": blast,
    "minimap2": minimap2,
    "wfa2": wfa2,
    "edlib": edlib_modes,
    "vsearch": vsearch,
}


def agrees(name: str, check: Check) -> bool:
    same = 0
    for index, (query, target) in enumerate(check.pairs):
        rows = kband.align_pairs([query], [target], **check.options).to_pylist()
        ours = check.ours(rows[0] | {"query_index": index} if rows else None)
        if (theirs := check.tool(query, target)) == ours:
            same += 1
        else:
            print(f"  pair {index}: {theirs} there, {ours} here")
    print(f"{name} {check.theirs}: {same} of {len(check.pairs)} agree")
    return same == len(check.pairs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", choices=TOOLS, action="append", help="Default: all.")
    names = parser.parse_args().tool or TOOLS
    results = [agrees(name, check) for name in names for check in TOOLS[name]()]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
