"""The statistics of a scoring, looked up in `blast_parameters.toml`.

A scoring is recognised by its scores for unambiguous letters, never by its name: the BLOSUM80 of
Biopython and EMBOSS is in thirds of a bit, and BLAST's is in halves.
"""

import math
import tomllib
import zlib
from fractions import Fraction
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from kband.base.errors import ConfigError
from kband.scoring.scoring import Scoring
from kband.scoring.significance import NucleotideStatistics, ProteinStatistics, Statistics
from kband.sequences.letters import PLAIN

Table = dict[str, Any]

_SUGGESTED = 3
_USUAL = "--matrix BLOSUM62 --gap-open 12 --gap-extend 1"


@cache
def tables() -> dict[str, list[Table]]:
    """For each alphabet, one table for each matrix or each pair of match and mismatch scores."""
    return tomllib.loads(files(__package__).joinpath("blast_parameters.toml").read_text("utf-8"))


@lru_cache(maxsize=32)
def statistics_of(scoring: Scoring) -> Statistics:
    """Raises `ConfigError`, with the nearest scorings that have them, if none are known."""
    find = _for_nucleotides if scoring.alphabet == "dna" else _for_proteins
    return find(scoring)


def _for_proteins(scoring: Scoring) -> Statistics:
    plain = PLAIN["protein"]
    scores = " ".join(f"{float(scoring.substitutions[a, b]):g}" for a in plain for b in plain)
    known = {table["crc32"]: table for table in tables()["protein"]}
    if (table := known.get(zlib.crc32(scores.encode()))) is None:
        names = ", ".join(each["matrix"] for each in known.values())
        raise _unknown(
            scoring,
            f"{_USUAL}. The matrices are {names}; BLOSUM80 must be BLAST's own file, "
            "as the one of that name here is on another scale",
        )
    gap_open, _, lambda_, k, a, alpha, sigma = _gap_row(scoring, table, Fraction(1))
    # The intercepts follow from the ungapped slopes and the cost of the shortest gap.
    ungapped_a, ungapped_alpha = table["ungapped"]
    b = 2 * gap_open * (ungapped_a - a)
    beta, tau = (2 * gap_open * (ungapped_alpha - slope) for slope in (alpha, sigma))
    return ProteinStatistics(lambda_, k, a, b, alpha, beta, sigma, tau)


def _for_nucleotides(scoring: Scoring) -> Statistics:
    """A multiple of a known scoring, such as 2 and -4, has its statistics with λ divided."""
    plain, scores = PLAIN["dna"], scoring.substitutions
    match, mismatch = Fraction(scores["A", "A"]), -Fraction(scores["A", "C"])
    uniform = all(scores[a, b] == (match if a == b else -mismatch) for a in plain for b in plain)
    ratio = mismatch / match if match > 0 and mismatch > 0 else Fraction(2)
    table = min(tables()["dna"], key=lambda t: abs(math.log(ratio * t["match"] / t["mismatch"])))
    scale = match / table["match"]
    if not (uniform and scale > 0 and mismatch == scale * table["mismatch"]):
        letters = f"--match {table['match']} --mismatch {table['mismatch']}"
        raise _unknown(scoring, f"{letters} with {_nearest_gaps(scoring, table, Fraction(1))}")
    _, _, lambda_, k, alpha, beta = _gap_row(scoring, table, scale)
    step = float(2 * scale) if table["even_scores"] else 0
    return NucleotideStatistics(lambda_ / scale, k, alpha / scale, beta, step)


def _gap_row(scoring: Scoring, table: Table, scale: Fraction) -> list[float]:
    rows: list[list[float]] = table["gaps"]
    for row in rows:
        if [scoring.gap_open, scoring.gap_extend] == [Fraction(cost) * scale for cost in row[:2]]:
            return row
    raise _unknown(scoring, _nearest_gaps(scoring, table, scale))


def _nearest_gaps(scoring: Scoring, table: Table, scale: Fraction) -> str:
    """Nearest by the costs of a gap of one letter and of five."""

    def difference(costs: tuple[float, float]) -> float:
        gap_open, gap_extend = costs
        return sum(
            abs(gap_open + (n - 1) * gap_extend - float(scoring.gap_cost(n))) for n in (1, 5)
        )

    known = [(row[0] * float(scale), row[1] * float(scale)) for row in table["gaps"]]
    nearest = sorted(known, key=difference)[:_SUGGESTED]
    return " or ".join(f"--gap-open {a:g} --gap-extend {b:g}" for a, b in nearest)


def _unknown(scoring: Scoring, nearest: str) -> ConfigError:
    return ConfigError(
        f"evalue needs statistical parameters, and none are known for this scoring "
        f"({scoring.describe()}). The nearest that have them: {nearest}"
    )
