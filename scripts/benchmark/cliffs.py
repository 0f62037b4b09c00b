"""Time a grid of options and kinds of sequence, to find those that cost a multiple of the others.

Each figure is nanoseconds of CPU for 1,000 cells of the whole tables, with CIGARs, on one thread.
"""

import argparse
import random
import time
import warnings

from workloads import edited

import kband

OPTIONS = {
    "dna": {},
    "local": {"mode": "local"},
    "fitting": {"mode": "fitting"},
    "overlap": {"mode": "overlap"},
    "edit": {"preset": "edit"},
    "lcs": {"preset": "lcs"},
    "simple": {"preset": "simple"},
    "needle": {"preset": "needle"},
    "water": {"preset": "water"},
    "vsearch": {"preset": "vsearch"},
    "vsearch, no end gaps": {"preset": "vsearch", "end_gap_open": 20, "end_gap_extend": 2},
    "dear end gaps": {"end_gap_open": 12, "end_gap_extend": 3},
    "both strands": {"strand": "both"},
    "ambiguous mismatch": {"ambiguous": "mismatch"},
    "ambiguous compatible": {"ambiguous": "compatible"},
    "large scores": {"match": 100, "mismatch": 77, "gap_open": 210, "gap_extend": 13},
    "two pieces": {"gap_function": "two-piece:6,2,25,1"},
    "two pieces, local": {"gap_function": "two-piece:6,2,25,1", "mode": "local"},
    "band 30": {"band": 30},
}


def sequence_sets(count: int, length: int) -> dict[str, tuple[list[str], list[str]]]:
    """Queries and targets, each to be aligned with all of the others."""
    chance = random.Random(0)

    def unrelated(size: int, letters: str = "ACGT") -> str:
        return "".join(chance.choices(letters, k=size))

    def family(ancestor: str, rate: float) -> list[str]:
        return [edited(ancestor, rate, chance) for _ in range(count)]

    gene = unrelated(length)
    coded = [member[:50] + unrelated(3, "NRY") + member[53:] for member in family(gene, 0.08)]
    sides = {
        "related": (family(gene, 0.08), family(gene, 0.08)),
        "with IUPAC codes": (family(gene, 0.08), coded),
        "unrelated": [[unrelated(length) for _ in range(count)] for _ in "qt"],
        "1 to 16 in length": (family(gene[: length // 4], 0.08), family(gene * 4, 0.08)),
        "low complexity": [family("AC" * (length // 2), 0.08) for _ in "qt"],
    }
    return {name: (queries[: count // 4], targets) for name, (queries, targets) in sides.items()}


def cost(queries: list[str], targets: list[str], options: dict, repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        kband.align_pairs(queries, targets, paired=False, threads=1, alphabet="dna", **options)
        times.append(time.process_time() - start)
    return min(times) * 1e12 / (sum(map(len, queries)) * sum(map(len, targets)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=64, help="targets; the queries are a quarter")
    parser.add_argument("--length", type=int, default=600)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    sets = sequence_sets(arguments.count, arguments.length)
    print(f"| Options | {' | '.join(sets)} |\n|---|{'--:|' * len(sets)}")
    for name, options in OPTIONS.items():
        costs = (f"{cost(*sides, options, arguments.repeats):.0f}" for sides in sets.values())
        print(f"| {name} | {' | '.join(costs)} |", flush=True)


if __name__ == "__main__":
    main()
