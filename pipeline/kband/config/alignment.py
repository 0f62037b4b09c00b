"""The options that say how a pair is scored and aligned, and which rows are kept."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Literal

from kband.base.errors import ConfigError
from kband.config.option import option

Alphabet = Literal["dna", "protein"]
PresetName = Literal["dna", "protein", "simple", "edit", "lcs", "needle", "water", "vsearch"]
Ambiguous = Literal["literal", "mismatch", "compatible", "neutral"]
Mode = Literal["global", "local", "fitting", "overlap"]
Identity = Literal["columns", "with-ends", "no-end-gaps", "no-gaps", "shorter"]
DistanceModel = Literal["p", "jc69", "k2p", "tn93", "poisson", "kimura"]

ENDS = ("query-start", "query-end", "target-start", "target-end")

_BY_PRESET: Any = None  # the default of an option that `preset_rules` fills in


def preset_rules(preset: object) -> dict[str, str]:
    """The options that a preset sets whatever the sequences are."""
    if preset == "vsearch":
        return {"ambiguous": "neutral", "identity": "no-end-gaps"}
    return {"ambiguous": "literal", "identity": "columns"}


@dataclass(frozen=True, kw_only=True)
class PairOptions:
    """How one pair is scored and aligned. `None` means the preset's value."""

    preset: PresetName | None = option(
        None, "Scoring", "A named scoring. Default: dna or protein, as the letters suggest."
    )
    alphabet: Alphabet | None = option(
        None, "Scoring", "What the letters are. Default: detected from the input."
    )
    match: float | None = option(None, "Scoring", "The score of two equal letters.", "SCORE")
    mismatch: float | None = option(
        None, "Scoring", "The penalty of two different letters; 4 and -4 are the same.", "COST"
    )
    matrix: str | None = option(
        None, "Scoring", "A substitution matrix, by name or in NCBI format.", "NAME_OR_FILE"
    )
    gap_open: float | None = option(None, "Scoring", "The cost of a gap's first letter.", "COST")
    gap_extend: float | None = option(None, "Scoring", "The cost of each further letter.", "COST")
    gap_function: str | Callable[[int], float] | None = option(
        None,
        "Scoring",
        "A gap's cost by its length: log:OPEN,SCALE, two-piece:O1,E1,O2,E2, costs:C1,C2,... "
        "or table:FILE.",
        "FORM",
    )
    end_gap_open: float | None = option(
        None, "Scoring", "The cost of an end gap's first letter, in global mode.", "COST"
    )
    end_gap_extend: float | None = option(
        None, "Scoring", "The cost of each further letter of an end gap.", "COST"
    )
    ambiguous: Ambiguous = option(
        _BY_PRESET, "Scoring", "How an IUPAC code is matched and scored. Default: literal."
    )

    mode: Mode | None = option(None, "Alignment", "The kind of alignment. Default: global.")
    free_ends: str | tuple[str, ...] | None = option(
        None, "Alignment", f"Ends that may stay unaligned at no cost: {', '.join(ENDS)}.", "ENDS"
    )
    strand: Literal["forward", "both"] = option(
        "forward", "Alignment", "With both, the query's reverse complement is tried too."
    )
    score_only: bool = option(False, "Alignment", "Skip the CIGAR, coordinates and identity.")
    identity: Identity = option(
        _BY_PRESET, "Alignment", "The denominator of the identity. Default: columns."
    )
    distance: DistanceModel | None = option(
        None, "Alignment", "Add a column with this model's distance, in substitutions per site."
    )
    evalue: bool = option(
        False, "Alignment", "Add the columns bit_score and evalue to local alignments."
    )
    database_size: int | None = option(
        None, "Alignment", "The letters searched, for E-values. Default: all the targets'.", "N"
    )

    method: Literal["auto", "kband", "hirschberg", "four-russians", "lz78", "block"] = option(
        "auto", "Method", "The algorithm. All give the same rows, except that block is inexact."
    )
    dissimilar: Literal["auto", "hirschberg", "four-russians"] = option(
        "auto", "Method", "The method that auto uses for pairs too distant for KBand."
    )
    band: int | None = option(
        None, "Method", "Use a fixed band of this half-width. It may give inexact rows.", "K"
    )

    def __post_init__(self) -> None:
        for name, value in preset_rules(self.preset).items():
            if getattr(self, name) is _BY_PRESET:
                object.__setattr__(self, name, value)


@dataclass(frozen=True, kw_only=True)
class FilterOptions:
    """Which rows are kept. Every option here can drop pairs, and is off by default."""

    min_score: float | None = option(None, "Filters", "Keep pairs of at least this score.", "SCORE")
    min_identity: float | str | None = option(
        None, "Filters", "Keep pairs of at least this identity: 0.97 or 97%.", "FRACTION"
    )
    min_coverage: float | str | None = option(
        None, "Filters", "Keep pairs whose CIGAR spans this much of the query.", "FRACTION"
    )
    max_edits: int | None = option(
        None, "Filters", "Keep pairs with at most N mismatches and gap letters.", "N"
    )
    max_distance: float | str | None = option(
        None, "Filters", "Keep pairs with at most this --distance: 0.015 or 1.5%.", "DISTANCE"
    )
    max_evalue: float | None = option(
        None, "Filters", "Keep pairs with at most this E-value; implies --evalue.", "E"
    )
    top: int | None = option(None, "Filters", "Keep the N best targets of each query.", "N")

    @property
    def filtered(self) -> bool:
        """Whether any filter is on."""
        return any(getattr(self, field.name) != field.default for field in fields(FilterOptions))

    @property
    def least_identity(self) -> float | None:
        """`min_identity`, from 0 to 1."""
        return _fraction("min_identity", self.min_identity)

    @property
    def least_coverage(self) -> float | None:
        """`min_coverage`, from 0 to 1."""
        return _fraction("min_coverage", self.min_coverage)

    @property
    def most_distance(self) -> float | None:
        """`max_distance`, as a number."""
        if self.max_distance is None:
            return None
        if not 0 <= (value := _number(self.max_distance)) < math.inf:
            raise ConfigError(
                "max_distance must be 0 or more, as a number or a percentage (0.015 or 1.5%), "
                f"not {self.max_distance}"
            )
        return value


@dataclass(frozen=True, kw_only=True)
class AlignmentOptions(FilterOptions, PairOptions):
    """All the options that can change the rows of given sequences."""

    def check_alignment(self) -> None:
        """Make the checks that need no sequences."""
        costs = ("mismatch", "gap_open", "gap_extend", "end_gap_open", "end_gap_extend")
        for name in ("match", *costs, "min_score"):
            value = getattr(self, name)
            if value is not None and not math.isfinite(value):
                raise ConfigError(f"{name} must be a finite number, not {value}")
        for name, least in (("band", 0), ("max_edits", 0), ("top", 1)):
            value = getattr(self, name)
            if value is not None and not least <= value < 2**31:
                raise ConfigError(f"{name} must be from {least} to {2**31 - 1}, not {value}")
        if self.matrix is not None and (self.match is not None or self.mismatch is not None):
            raise ConfigError("give either a matrix, or match and mismatch, not both")
        if self.gap_function is not None and (self.gap_open, self.gap_extend) != (None, None):
            raise ConfigError("give either a gap_function, or gap_open and gap_extend, not both")
        if self.band is not None and self.method not in ("auto", "kband"):
            raise ConfigError(f"band needs method auto or kband, not {self.method}")
        if self.listed_ends and self.mode not in (None, "global"):
            raise ConfigError(f"mode {self.mode} sets its own free ends: leave out one of the two")
        counted = (self.least_identity, self.least_coverage, self.max_edits)
        if self.score_only and any(limit is not None for limit in counted):
            raise ConfigError(
                "min_identity, min_coverage and max_edits need the CIGAR: leave out score_only"
            )
        if self.most_distance is not None and self.distance is None:
            raise ConfigError("max_distance needs a model: give distance too, such as p or tn93")
        if self.distance and self.score_only:
            raise ConfigError("distance needs the CIGAR: leave out score_only")
        if self.max_evalue is not None and not 0 < self.max_evalue < math.inf:
            raise ConfigError(f"max_evalue must be a number above 0, not {self.max_evalue}")
        if self.database_size is not None and not self.has_evalues:
            raise ConfigError("database_size is for E-values: give evalue or max_evalue too")
        if self.database_size is not None and not 1 <= self.database_size < 2**63:
            raise ConfigError(f"database_size must be from 1 to 9e18, not {self.database_size}")

    @property
    def has_evalues(self) -> bool:
        """Whether the rows have bit scores and E-values."""
        return self.evalue or self.max_evalue is not None

    @property
    def listed_ends(self) -> frozenset[str]:
        """The ends that `free_ends` names."""
        given = self.free_ends or ()
        words = re.findall(r"[^,\s]+", given if isinstance(given, str) else ",".join(given))
        ends = frozenset(word.lower().replace("_", "-") for word in words)
        if unknown := sorted(ends - set(ENDS)):
            raise ConfigError(f"free_ends: {unknown[0]!r} is not one of {', '.join(ENDS)}")
        return ends


def _fraction(name: str, given: float | str | None) -> float | None:
    if given is None:
        return None
    if not 0 <= (value := _number(given)) <= 1:
        raise ConfigError(f"{name} must be from 0 to 1 or a percentage (0.97 or 97%), not {given}")
    return value


def _number(given: float | str) -> float:
    """A number or a percentage; NaN for any other text."""
    text = str(given).strip()
    try:
        # Moving the exponent makes 97.3% exactly the float 0.973; dividing by 100 may not.
        return float(text[:-1].strip() + "e-2" if text.endswith("%") else text)
    except ValueError:
        return math.nan
