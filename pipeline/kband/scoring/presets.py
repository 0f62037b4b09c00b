"""The named scorings."""

from dataclasses import dataclass, field

from kband.config.alignment import Alphabet, Mode, PresetName


@dataclass(frozen=True)
class Preset:
    """Either `match` or `matrices` is set. Without `mismatch`, different letters never align."""

    summary: str
    gap_open: float
    gap_extend: float
    match: float | None = None
    mismatch: float | None = None
    matrices: dict[Alphabet, str] = field(default_factory=dict)
    alphabet: Alphabet | None = None
    mode: Mode = "global"
    end_gaps: tuple[float, float] | None = None
    """The opening and extension of end gaps, in global mode."""


_BLOSUM62: dict[Alphabet, str] = {"dna": "BLOSUM62", "protein": "BLOSUM62"}
_EMBOSS: dict[Alphabet, str] = {"dna": "NUC.4.4", "protein": "BLOSUM62"}

PRESETS: dict[PresetName, Preset] = {
    "dna": Preset("+2, -4; gaps 6, 2", 6, 2, match=2, mismatch=4, alphabet="dna"),
    "protein": Preset("BLOSUM62; gaps 12, 1", 12, 1, matrices=_BLOSUM62, alphabet="protein"),
    "simple": Preset("+1, -1; gaps 2, 2", 2, 2, match=1, mismatch=1),
    "edit": Preset("minus the edit distance", 1, 1, match=0, mismatch=1),
    "lcs": Preset("the length of a longest common subsequence", 0, 0, match=1),
    "needle": Preset(
        "NUC.4.4 or BLOSUM62; gaps 10, 0.5; overlap", 10, 0.5, matrices=_EMBOSS, mode="overlap"
    ),
    "water": Preset(
        "NUC.4.4 or BLOSUM62; gaps 10, 0.5; local", 10, 0.5, matrices=_EMBOSS, mode="local"
    ),
    "vsearch": Preset(
        "+2, -4; gaps 20, 2; end gaps 2, 1",
        20,
        2,
        match=2,
        mismatch=4,
        alphabet="dna",
        end_gaps=(2, 1),
    ),
}
