"""Works out a job's scoring from its options, its preset and the letters of its input."""

import warnings
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from kband.base.errors import ConfigError, InputError, KbandWarning
from kband.base.text import printable
from kband.config.alignment import ENDS, AlignmentOptions, Alphabet, Mode
from kband.pairs.inputs import Inputs
from kband.scoring.blast_parameters import statistics_of
from kband.scoring.distance_models import MODELS
from kband.scoring.gaps import LONGEST, GapFunction, parse_gap_function, tabulated
from kband.scoring.matrices import Matrix, load_matrix
from kband.scoring.presets import PRESETS, Preset
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers
from kband.sequences.alphabet import is_evident
from kband.sequences.letters import canonical

_KINDS: dict[Alphabet, str] = {"dna": "nucleotides", "protein": "protein"}


def scoring_for(options: AlignmentOptions, inputs: Inputs) -> Scoring:
    """The scoring of a job with these options and inputs."""
    longest = inputs.longest() if callable(options.gap_function) else LONGEST
    scoring = resolve_scoring(options, inputs.alphabet, inputs.letters, longest)
    contradicted = options.alphabet is None and scoring.alphabet != inputs.alphabet
    if contradicted and is_evident(inputs.alphabet, inputs.letters, inputs.sides):
        _warn_of_alphabet(options, scoring, inputs.alphabet)
    if options.has_evalues:
        offsets = inputs.targets.offsets
        size = options.database_size or max(int(offsets[-1] - offsets[0]), 1)
        scoring = replace(scoring, database_size=size)
    return scoring


def resolve_scoring(
    options: AlignmentOptions, alphabet: Alphabet, letters: frozenset[str], longest: int = LONGEST
) -> Scoring:
    """Fill in what the options leave open. `alphabet` is what the `letters` suggest.

    A Python gap function is tabulated up to the length `longest`.
    """
    options.check_alignment()
    matrix = None if options.matrix is None else load_matrix(options.matrix)
    implied = PRESETS[options.preset].alphabet if options.preset else None
    alphabet = options.alphabet or (matrix.alphabet if matrix else None) or implied or alphabet
    name = options.preset or alphabet
    preset = PRESETS[name]
    if options.strand == "both" and alphabet == "protein":
        raise ConfigError("strand both is for nucleotides: proteins have no other strand")
    _check_distance_model(options, alphabet)

    gap_function = _gap_function(options, longest)
    gap_open, gap_extend = (None, None) if gap_function else _gap_costs(options, preset)
    mode = "global" if options.listed_ends else options.mode or preset.mode
    end_gap_open, end_gap_extend = _end_gap_costs(options, preset, mode, gap_open, gap_extend)
    match = mismatch = None
    if not matrix and preset.matrices and options.match is None and options.mismatch is None:
        matrix = load_matrix(preset.matrices[alphabet])
    if matrix:
        check_letters(matrix, alphabet, letters)
    else:
        dearest_opening = gap_open if gap_open is None else max(gap_open, end_gap_open or gap_open)
        match, mismatch = _letter_scores(options, preset, dearest_opening)
    scoring = Scoring(
        preset=name,
        alphabet=alphabet,
        match=match,
        mismatch=mismatch,
        matrix=matrix,
        gap_open=gap_open,
        gap_extend=gap_extend,
        gap_function=gap_function,
        ambiguous=options.ambiguous,
        end_gap_open=end_gap_open,
        end_gap_extend=end_gap_extend,
        mode=mode,
        free_ends=tuple(end for end in ENDS if end in options.listed_ends),
    )
    scoring = _checked(scoring)
    if options.has_evalues:
        _check_statistics(scoring, options)
    return scoring


@lru_cache(maxsize=32)
def _checked(scoring: Scoring) -> Scoring:
    """Check the numbers, and return one object for equal scorings, so they share cached tables."""
    whole_numbers(scoring)
    return scoring


def _warn_of_alphabet(options: AlignmentOptions, scoring: Scoring, detected: Alphabet) -> None:
    cause = f"preset {options.preset}"
    if options.matrix and scoring.matrix and scoring.matrix.alphabet:
        cause = f"matrix {printable(scoring.matrix.name)}"
    message = (
        f"the letters look like {_KINDS[detected]}, but {cause} scores them as "
        f"{_KINDS[scoring.alphabet]}; if that is meant, set alphabet to {scoring.alphabet}"
    )
    warnings.warn(message, KbandWarning, stacklevel=3)


def _check_distance_model(options: AlignmentOptions, alphabet: Alphabet) -> None:
    fitting = [name for name, model in MODELS.items() if model.alphabet in (None, alphabet)]
    if options.distance and options.distance not in fitting:
        raise ConfigError(
            f"distance {options.distance} is not a model for {_KINDS[alphabet]}: "
            f"take one of {', '.join(fitting)}, or set alphabet"
        )


def _check_statistics(scoring: Scoring, options: AlignmentOptions) -> None:
    if scoring.mode != "local":
        raise ConfigError(
            f"{'evalue' if options.evalue else 'max_evalue'} is for local alignments, "
            f"not for mode {scoring.mode}: set mode to local"
        )
    statistics_of(scoring)


def _exact(given: float | None, default: float | Decimal) -> Decimal:
    return Decimal(str(default if given is None else given)) + 0


def _gap_function(options: AlignmentOptions, longest: int) -> GapFunction | None:
    given = options.gap_function
    if given is None:
        return None
    function = tabulated(given, longest) if callable(given) else parse_gap_function(given)
    for piece in function.pieces:
        _check_piece(*piece)
    return function


def _gap_costs(options: AlignmentOptions, preset: Preset) -> tuple[Decimal, Decimal]:
    gap_open = abs(_exact(options.gap_open, preset.gap_open))
    gap_extend = abs(_exact(options.gap_extend, preset.gap_extend))
    _check_piece(gap_open, gap_extend)
    return gap_open, gap_extend


def _end_gap_costs(
    options: AlignmentOptions,
    preset: Preset,
    mode: Mode,
    gap_open: Decimal | None,
    gap_extend: Decimal | None,
) -> tuple[Decimal, Decimal] | tuple[None, None]:
    """A cost that is left out is the preset's for end gaps, or else that of inner gaps."""
    given = (options.end_gap_open, options.end_gap_extend) != (None, None)
    if given and (mode != "global" or options.listed_ends):
        cause = "free_ends" if options.listed_ends else f"mode {mode}"
        advice = "leave out free_ends" if options.listed_ends else "set mode to global"
        raise ConfigError(
            "end_gap_open and end_gap_extend price all four ends of a global alignment, "
            f"and {cause} makes some free: {advice}, or leave them out"
        )
    if not (given or preset.end_gaps) or mode != "global" or options.listed_ends:
        return None, None
    if gap_open is None or gap_extend is None:
        cause = "end_gap_open and end_gap_extend" if given else f"preset {options.preset}"
        raise ConfigError(
            f"a gap_function cannot go with {cause}: end gaps can have a price of their own only "
            "beside gap_open and gap_extend"
        )
    default_open, default_extend = preset.end_gaps or (gap_open, gap_extend)
    opening = abs(_exact(options.end_gap_open, default_open))
    extension = abs(_exact(options.end_gap_extend, default_extend))
    if opening < extension:
        raise ConfigError(
            f"end_gap_open ({float(opening):g}) is less than end_gap_extend "
            f"({float(extension):g}). Here end_gap_open is the whole cost of an end gap's first "
            "letter: raise it, or lower end_gap_extend"
        )
    return opening, extension


def _check_piece(gap_open: Decimal, gap_extend: Decimal) -> None:
    if gap_open < gap_extend:
        raise ConfigError(
            f"gap_open ({float(gap_open):g}) is less than gap_extend ({float(gap_extend):g}). "
            "Here gap_open is the whole cost of a gap's first letter; minimap2, WFA and BLAST "
            f"add an extension to it, so their costs are gap_open {float(gap_open + gap_extend):g}"
            f", gap_extend {float(gap_extend):g}"
        )


def _letter_scores(
    options: AlignmentOptions, preset: Preset, gap_open: Decimal | None
) -> tuple[Decimal, Decimal]:
    if preset.match is None and (options.match is None or options.mismatch is None):
        raise ConfigError("to replace the preset's matrix, give both match and mismatch")
    match = _exact(options.match, preset.match or 0)
    if match < 0:
        raise ConfigError(f"match must be 0 or more, not {float(match):g}")
    if options.mismatch is not None or preset.mismatch is not None:
        return match, abs(_exact(options.mismatch, preset.mismatch or 0))
    if gap_open is None:
        raise ConfigError("lcs has no score for a mismatch: with a gap_function, give mismatch")
    if options.band == 0:
        raise ConfigError("band 0 can leave no way round a mismatch, which lcs forbids: use 1")
    return match, 2 * gap_open + 1  # dearer than an insertion and a deletion


def check_letters(matrix: Matrix, alphabet: Alphabet, letters: frozenset[str]) -> None:
    """Refuse letters that the matrix cannot score, and warn of those that it scores as others."""
    name = printable(matrix.name)
    present = sorted({canonical(letter, alphabet) for letter in letters})
    rows = {letter: matrix.row_for(letter, alphabet) for letter in present}
    if not matrix.scores:
        raise InputError(f"matrix {name} has no letters")
    if unscored := [letter for letter, row in rows.items() if not row]:
        raise InputError(
            f"matrix {name} has no scores for {', '.join(unscored)}, which the sequences have, "
            "and no X or N to stand in"
        )
    if lacking := [a for a, row in rows.items() if row != a and (a, row) != ("T", "U")]:
        message = f"matrix {name} lacks {', '.join(lacking)}: scored as {rows[lacking[0]]}"
        warnings.warn(message, KbandWarning, stacklevel=3)
