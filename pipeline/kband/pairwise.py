"""The Python interface for one pair at a time."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any, Unpack

from kband.base.errors import ConfigError, InputError, KbandError
from kband.base.text import quoted
from kband.config import Config
from kband.config.alignment import Alphabet
from kband.config.job import in_memory_config
from kband.config.keywords import PairKeywords
from kband.engine.cooptimal import CoOptimal
from kband.engine.limits import check_method
from kband.engine.single import SingleEngine, obvious_alphabet
from kband.execute.in_memory import QUICK_CELLS, run_in_memory
from kband.execute.resources import budget_of
from kband.pairs.loading import collect_inputs
from kband.results.alignment import Alignment
from kband.results.columns import SCHEMA, schema_for
from kband.scoring.gaps import table_file
from kband.scoring.matrices import is_matrix_name
from kband.scoring.resolve import resolve_scoring
from kband.sequences.readers.limits import LONGEST_ID

_ALPHABETS: tuple[Alphabet, ...] = ("dna", "protein")


class Aligner:
    """Aligns one pair at a time, under options that are checked once.

    It takes the keywords and the sequences of `align`. It can be pickled and shared by threads.

    >>> aligner = kband.Aligner(preset="edit")
    >>> aligner.align("GATTACA", "GATACA").cigar
    '2=1I4='
    >>> aligner.score("kitten", "sitting")
    -3.0
    """

    def __init__(self, **options: Unpack[PairKeywords]) -> None:
        self._options = options
        self._config = config = in_memory_config(options)
        if config.filtered:
            raise ConfigError("a filter needs many pairs: use align_pairs or all_vs_all")
        self._engines: dict[Alphabet, SingleEngine | None] = {}
        """By the alphabet that the letters suggest. None where a pair needs a whole job."""
        # Options are wrong if they suit neither alphabet. One that is not needed is never set up.
        errors = []
        for alphabet in _ALPHABETS:
            try:
                self._engines[alphabet] = self._new_engine(alphabet)
                return
            except KbandError as error:
                errors.append(error)
        raise errors[0]

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={value!r}" for name, value in self._options.items())
        return f"Aligner({given})"

    def align(self, query: object, target: object) -> Alignment:
        """The optimal alignment of two sequences."""
        (query_id, a), (target_id, b) = _id_and_text(query, "query"), _id_and_text(target, "target")
        if engine := self._engine_for(a, b):
            return engine.align(query_id, a, target_id, b, trace=not self._config.score_only)
        return _run_as_job(query, target, self._config)

    def score(self, query: object, target: object) -> float:
        """The score of `align`, without the time that its CIGAR takes."""
        a, b = _id_and_text(query, "query")[1], _id_and_text(target, "target")[1]
        if engine := self._engine_for(a, b):
            return engine.score(a, b)
        config = self._config
        if schema_for(config) == SCHEMA:  # an added column may need the CIGAR
            config = replace(config, score_only=True)
        return _run_as_job(query, target, config).score

    def _engine_for(self, query: bytes, target: bytes) -> SingleEngine | None:
        """The short cut for this pair, if it has nothing to clean, to warn of or to interrupt."""
        alphabet = obvious_alphabet(query)
        if alphabet is None or alphabet != obvious_alphabet(target):
            return None
        if alphabet not in self._engines:
            try:
                self._engines[alphabet] = self._new_engine(alphabet)
            except KbandError:  # the job raises it, after any error in the sequences
                self._engines[alphabet] = None
        engine = self._engines[alphabet]
        if engine is None or (len(query) + 1) * (len(target) + 1) >= QUICK_CELLS:
            return None
        return None if (query + target).translate(None, engine.letters) else engine

    def _new_engine(self, alphabet: Alphabet) -> SingleEngine | None:
        config = self._config
        if callable(config.gap_function) or config.pairs is not None:
            return None
        scoring = resolve_scoring(config, alphabet, frozenset())
        check_method(scoring, config)
        contradicted = config.alphabet is None and scoring.alphabet != alphabet
        if contradicted or not SingleEngine.suits(config, scoring):
            return None
        return SingleEngine(scoring, config, budget_of(config).kernel_bytes // 4)


def align(query: object, target: object, **options: Unpack[PairKeywords]) -> Alignment:
    """Align two sequences: each a `str`, `bytes`, `Seq`, `SeqRecord`, or the `Path` of one record.

    The keywords are the command line's options, with `_` for `-`, such as `mode`, `preset`,
    `matrix`, `gap_open` and `gap_extend`. For many pairs, `align_pairs` is faster than a loop.

    >>> alignment = kband.align("GATTACA", "GATACA", preset="edit")
    >>> alignment.score, alignment.cigar
    (-1.0, '2=1I4=')
    """
    return _aligner_for(options).align(query, target)


def all_alignments(query: object, target: object, **options: Unpack[PairKeywords]) -> CoOptimal:
    """Iterate lazily over every optimal alignment of two sequences. The first is `align`'s.

    >>> alignments = kband.all_alignments("GATTACA", "GATACA", preset="edit")
    >>> alignments.count, [alignment.cigar for alignment in alignments]
    (2, ['2=1I4=', '3=1I3='])
    """
    return CoOptimal(align(query, target, **options), Config(**options))


def _aligner_for(options: Mapping[str, Any]) -> Aligner:
    """An earlier call's aligner, unless the options hold a file, function or list: those change."""
    matrix = options.get("matrix")
    constant = (
        all(value is None or isinstance(value, str | int | float) for value in options.values())
        and (matrix is None or is_matrix_name(str(matrix)))
        and not table_file(str(options.get("gap_function")))
    )
    return _remembered(os.environ.get("KBAND_SIMD"), **options) if constant else Aligner(**options)


@lru_cache(maxsize=16, typed=True)
def _remembered(simd: str | None, /, **options: Any) -> Aligner:
    """`simd` is only part of the key: an aligner reads `KBAND_SIMD` when it is made."""
    return Aligner(**options)


def _id_and_text(sequence: Any, side: str) -> tuple[str, bytes]:
    """The id and the text of a sequence; or, for what only the readers can judge, no letters."""
    if isinstance(sequence, str):
        return side, sequence.encode(errors="replace")
    if isinstance(sequence, bytes):
        return side, sequence
    # A Biopython Seq or SeqRecord.
    name, letters = getattr(sequence, "id", side), getattr(sequence, "seq", sequence)
    named = isinstance(name, str) and name.isascii() and 0 < len(name) <= LONGEST_ID
    if named and name != "<unknown id>" and getattr(letters, "defined", None) is True:
        return name, bytes(letters)
    return side, b"?"


def _run_as_job(query: object, target: object, config: Config) -> Alignment:
    inputs = collect_inputs(_as_source(query, "query"), _as_source(target, "target"), config)
    if len(inputs.pairing) != 1:
        raise InputError("align takes one sequence on each side: use align_pairs or all_vs_all")
    table, scoring = run_in_memory(inputs, config)
    letters = (side.letters[0].as_py() for side in (inputs.queries, inputs.targets))
    return Alignment.from_row(table.to_pylist()[0], next(letters), next(letters), scoring)


def _as_source(sequence: object, side: str) -> object:
    """One sequence in a form that the readers take: a path, or a collection of one."""
    if isinstance(sequence, os.PathLike):
        return sequence
    # A dot is read as a gap, so "genes.fa" would otherwise pass for a protein.
    if isinstance(sequence, str) and not sequence.isalpha() and os.path.isfile(sequence):  # noqa: PTH113
        raise InputError(
            f"{quoted(sequence)} is a file, not a sequence: "
            "`kband align` takes files, and in Python a file is given as a pathlib.Path"
        )
    return [sequence] if hasattr(sequence, "id") else {side: sequence}
