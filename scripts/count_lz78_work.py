"""Print the operations that LZ78 alignment counts, against border cells and table cells."""

import random
from collections.abc import Callable

from kband.config import Config
from kband.engine.aligner import RangeAligner
from kband.pairs.loading import collect_inputs
from kband.scoring.resolve import scoring_for

CHANCE = random.Random(0)
KINDS: dict[str, Callable[[int], str]] = {
    "random DNA": lambda length: "".join(CHANCE.choices("ACGT", k=length)),
    "ACGT repeated": lambda length: ("ACGT" * length)[:length],
    "A repeated": lambda length: "A" * length,
}


def phrases_in(letters: str) -> int:
    """How many phrases the LZ78 parse has."""
    seen, start = set(), 0
    for end in range(1, len(letters) + 1):
        if letters[start:end] not in seen:
            seen.add(letters[start:end])
            start = end
    return len(seen) + (start < len(letters))


def operations(query: str, target: str) -> int:
    """Entries of DIST that were made, or that SMAWK looked up."""
    config = Config(preset="simple", method="lz78", score_only=True)
    inputs = collect_inputs([query], [target], config)
    aligner = RangeAligner(scoring_for(config, inputs), config)
    list(aligner.rows(inputs, 0, 1))
    return aligner.engine.cells


def main() -> None:
    print(
        "| Sequences | Length | Border cells | Operations | For a border cell | For a table cell |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    for kind, make in KINDS.items():
        for length in (1_000, 10_000):
            query, target = make(length), make(length)
            rows, columns = phrases_in(query), phrases_in(target)
            borders, work = length * (rows + columns) + rows * columns, operations(query, target)
            print(
                f"| {kind} | {length:,} | {borders:,} | {work:,} "
                f"| {work / borders:.1f} | {work / length**2:.2f} |"
            )


if __name__ == "__main__":
    main()
