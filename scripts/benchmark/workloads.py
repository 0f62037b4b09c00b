"""What is timed: the pairs, kband's options, the peers and the target."""

import random
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path
from typing import Any

from Bio.SeqIO.FastaIO import SimpleFastaParser
from xopen import xopen


@dataclass(frozen=True)
class Pairs:
    """Query i with target i or, without targets, all against all."""

    queries: list[str]
    targets: list[str] | None = None

    def __len__(self) -> int:
        count = len(self.queries)
        return count if self.targets else count * (count - 1) // 2

    def listed(self) -> list[tuple[str, str]]:
        if self.targets:
            return list(zip(self.queries, self.targets, strict=True))
        return list(combinations(self.queries, 2))

    def cells(self) -> int:
        lengths = [len(query) for query in self.queries]
        if self.targets:
            return sum(m * len(target) for m, target in zip(lengths, self.targets, strict=True))
        return (sum(lengths) ** 2 - sum(m * m for m in lengths)) // 2

    def sample(self, size: int | None) -> "Pairs":
        """So many of the sequences, or of the pairs if they are paired; always the same ones."""
        if size is None or size >= len(self.queries):
            return self
        chosen = sorted(random.Random(0).sample(range(len(self.queries)), size))
        targets = [self.targets[i] for i in chosen] if self.targets else None
        return Pairs([self.queries[i] for i in chosen], targets)


@dataclass(frozen=True)
class Workload:
    """`peers` gives each peer's sample size, or None for all that kband gets."""

    load: Callable[[Path], Pairs]
    peers: dict[str, int | None]
    options: dict[str, Any] = field(default_factory=dict)


def read(path: Path) -> list[str]:
    with xopen(path) as file:
        return [letters.upper() for _, letters in SimpleFastaParser(file)]


def one_file(name: str, size: int | None = None) -> Callable[[Path], Pairs]:
    return lambda folder: Pairs(read(folder / f"{name}.fa.gz")).sample(size)


def two_files(name: str) -> Callable[[Path], Pairs]:
    return lambda data: Pairs(*(read(data / f"{name}.{s}.fa.gz") for s in ("query", "target")))


def edited(sequence: str, rate: float, chance: random.Random) -> str:
    """A copy with substitutions, insertions and deletions in equal shares."""
    letters = list(sequence)
    places = chance.sample(range(len(letters)), round(rate * len(letters)))
    for place in places:
        old = letters[place]
        other = chance.choice("ACGT".replace(old, ""))
        letters[place] = chance.choice([other, old + chance.choice("ACGT"), ""])
    return "".join(letters)


def simulated(count: int, length: int, rate: float) -> Callable[[Path], Pairs]:
    def load(_: Path) -> Pairs:
        chance = random.Random(0)
        bases = bytes(b"ACGT"[byte % 4] for byte in range(256))
        queries = [chance.randbytes(length).translate(bases).decode() for _ in range(count)]
        return Pairs(queries, [edited(query, rate, chance) for query in queries])

    return load


SCORE = {"score_only": True}
EDIT = {"preset": "edit"}
LOCAL = {"preset": "protein", "mode": "local"}

WORKLOADS = {
    "rrna16s": Workload(
        one_file("rrna16s", 300), {"parasail": 40, "vsearch": 50, "ksw2": 40, "bsalign": 40}
    ),
    "rrna16s-score": Workload(one_file("rrna16s", 300), {"parasail": 50, "StringZilla": 50}, SCORE),
    "rrna16s-edit-score": Workload(
        one_file("rrna16s", 300), {"RapidFuzz": 200, "edlib": 100}, EDIT | SCORE
    ),
    "amplicons": Workload(
        one_file("amplicons", 600), {"parasail": 150, "vsearch": 200, "ksw2": 150, "bsalign": 150}
    ),
    "proteins-local": Workload(one_file("proteins", 1000), {"parasail": 150}, LOCAL),
    "proteins-local-score": Workload(
        one_file("proteins", 1000), {"pyopal": 400, "parasail": 150}, LOCAL | SCORE
    ),
    "nanopore": Workload(two_files("nanopore"), {"BiWFA": 16, "ksw2": 16, "bsalign": 16}),
    "nanopore-edit": Workload(
        two_files("nanopore"),
        {"RapidFuzz": None, "edlib": 40, "QuickEd": 40, "bsalign": 16},
        EDIT,
    ),
    "megabase": Workload(two_files("megabase"), {"BiWFA": None}),
    "megabase-edit": Workload(
        two_files("megabase"), {"RapidFuzz": None, "BiWFA": None, "QuickEd": None}, EDIT
    ),
    "strains": Workload(two_files("strains"), {"BiWFA": None}),
    "150bp": Workload(
        simulated(1_000_000, 150, 0.02), {"WFA2": None, "ksw2": 50_000, "bsalign": 50_000}
    ),
    "15kb": Workload(simulated(2000, 15_000, 0.005), {"WFA2": None, "ksw2": 10, "bsalign": 10}),
    "unrelated": Workload(two_files("unrelated"), {}),
}
