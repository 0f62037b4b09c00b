"""Rows rearranged as a matrix of queries by targets. A pair without a row is NaN."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from os import PathLike
from shutil import disk_usage
from tempfile import TemporaryFile, gettempdir
from typing import get_args

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from kband.base.errors import ConfigError, InputError, KbandWarning
from kband.base.text import counted, printable
from kband.config.export import Measure
from kband.pairs.inputs import Inputs
from kband.pairs.pairing import Paired
from kband.results.best_rows import best_rows
from kband.results.results import Results
from kband.results.short_overlaps import warn_of_matrix
from kband.runs.run import Run
from kband.scoring.scoring import Scoring

Values = NDArray[np.float64]

BLOCK_CELLS = 1 << 21

_SEQUENCE_COLUMNS = ["index", "id", "length"]
# A sequence is not aligned with itself, so its own score is not known.
_DIAGONAL = {"identity": 1.0, "distance": 0.0, "score": np.nan}


@dataclass(frozen=True, eq=False)
class PairMatrix:
    """One value a pair. `skbio.DistanceMatrix(matrix.values, matrix.ids)` takes it as it is."""

    values: Values
    """Queries by targets; symmetric for one set of sequences."""
    ids: list[str] = field(repr=False)
    """The id of each row."""
    target_ids: list[str] = field(repr=False)
    """The id of each column."""

    def condensed(self) -> Values:
        """The upper triangle, row after row, as SciPy's `linkage` takes it."""
        if self.ids != self.target_ids:
            raise ConfigError("only the matrix of one set of sequences has a condensed form")
        return self.values[~np.tri(len(self.ids), dtype=np.bool_)]


def to_matrix(
    source: Run | pa.Table | str | PathLike[str], measure: Measure = "distance"
) -> PairMatrix:
    """The identities, distances (1 - identity) or scores of a run, or of an all-vs-all table.

    A table knows only the sequences that are in its rows; a run knows them all.

    >>> table = kband.all_vs_all({"a": "GATTACA", "b": "GATACA"}, preset="edit")
    >>> kband.to_matrix(table, "identity").values.round(2).tolist()
    [[1.0, 0.86], [0.86, 1.0]]
    """
    if measure not in get_args(Measure):
        raise ConfigError(f"measure must be one of {', '.join(get_args(Measure))}, not {measure!r}")
    if isinstance(source, pa.Table):
        return _of_table(source, measure)
    if not isinstance(source, Run | str | PathLike):
        raise InputError(f"give a run, its path or an Arrow table, not {type(source).__name__}")
    results = (source if isinstance(source, Run) else Run(source)).results()
    check_matrix(results, measure)
    queries, targets = results.inputs.queries, results.inputs.targets
    values = np.empty((len(queries), len(targets)))
    for start, block in matrix_blocks(results, measure):
        values[start : start + len(block)] = block
    return PairMatrix(values, queries.ids.to_pylist(), targets.ids.to_pylist())


def check_matrix(results: Results, measure: Measure, *, square: bool = False) -> None:
    """Refuse results that do not make the matrix asked for."""
    inputs = results.inputs
    if isinstance(inputs.pairing, Paired):
        raise ConfigError("paired sequences make no matrix: each query meets one target only")
    if square and not _is_one_set(inputs):
        raise ConfigError("phylip needs one set of sequences: for two, take tsv, csv or npy")
    if results.options.score_only:
        _require_score(measure)
    size = 8 * len(inputs.queries) ** 2
    if _is_mirrored(results, square=square) and size > disk_usage(gettempdir()).free:
        raise ConfigError(
            f"a matrix of {len(inputs.queries):,} sequences needs {size / 1e9:,.1f} GB in "
            f"{printable(gettempdir())}, which has less: set TMPDIR, or export rows"
        )


def _require_score(measure: Measure) -> None:
    if measure != "score":
        raise ConfigError(f"{measure} needs CIGARs, which score_only leaves out: ask for score")


def matrix_blocks(
    results: Results, measure: Measure, *, square: bool = False
) -> Iterator[tuple[int, Values]]:
    """The matrix in blocks of whole rows, each with the number of its first row.

    `square` is for a format that holds symmetric matrices only.
    """
    queries, targets = results.inputs.queries, results.inputs.targets
    warn_of_matrix(results.scoring, results.options, measure)
    height = max(1, BLOCK_CELLS // max(1, len(targets)))
    batches = results.batches
    if results.inputs.regions:  # a pair may then have several rows
        batches = best_rows(batches, 1, ["query_index", "target_index"])
    blocks = _filled(batches, measure, (len(queries), len(targets)), height)
    if mirrored := _is_mirrored(results, square=square):
        blocks = _mirrored(blocks, len(queries), height, measure)
        if _depends_on_direction(results.scoring):
            notice = (
                "with this mode or substitution matrix, it matters which sequence is the query. "
                "The matrix is symmetric, with the earlier sequence of each pair as the query"
            )
            warnings.warn(notice, KbandWarning, stacklevel=2)
    missing = 0
    for start, block in zip(range(0, len(queries), height), blocks, strict=True):
        missing += int(np.isnan(np.triu(block, start + 1) if mirrored else block).sum())
        yield start, block
    _warn_of_missing(missing, measure)


def _is_one_set(inputs: Inputs) -> bool:
    """Whether the targets are the queries, even if they were given twice."""
    queries, targets = inputs.queries, inputs.targets
    return queries is targets or (queries.ids == targets.ids and queries.letters == targets.letters)


def _is_mirrored(results: Results, *, square: bool) -> bool:
    """A set that was given twice keeps both directions, if they differ by more than ties."""
    inputs = results.inputs
    if inputs.queries is inputs.targets or square:
        return True
    return _is_one_set(inputs) and not _depends_on_direction(results.scoring)


def _depends_on_direction(scoring: Scoring) -> bool:
    scores, ends = scoring.substitutions, scoring.ends
    uneven_ends = (
        (f"query-{end}" in ends) != (f"target-{end}" in ends) for end in ("start", "end")
    )
    return any(uneven_ends) or any(score != scores[b, a] for (a, b), score in scores.items())


def _warn_of_missing(pairs: int, measure: Measure) -> None:
    if pairs:
        warnings.warn(
            f"the matrix has NaN for {counted(pairs, 'pair')}: dropped by a filter, not in the "
            f"list of pairs, or with a null {measure}. A tree needs a value for every pair",
            KbandWarning,
            stacklevel=3,
        )


def _column(rows: pa.RecordBatch | pa.Table, measure: Measure) -> str:
    return "identity" if measure == "distance" and measure not in rows.column_names else measure


def measured(rows: pa.RecordBatch | pa.Table, measure: Measure) -> Values:
    """The measure of each row; NaN where it is null."""
    column = _column(rows, measure)
    values = np.asarray(rows[column], np.float64)
    return values if column == measure else _one_minus_identity(rows, values)


def _one_minus_identity(rows: pa.RecordBatch | pa.Table, identity: Values) -> Values:
    """As one division of whole numbers: in floats, 1 - 0.97 is more than 0.03."""
    if "matches" not in rows.column_names:
        # Without the counts, drop the last digits, which are the error of the subtraction.
        return (1 - identity).round(15)
    matches = np.asarray(rows["matches"], np.float64)
    with np.errstate(invalid="ignore"):
        denominator = np.rint(matches / identity)
    return np.where(identity == 0, 1, (denominator - matches) / denominator)


def symmetric(values: Values, measure: Measure) -> Values:
    """A square matrix with its diagonal, and with one value for both cells of a pair."""
    return _completed(values, values.T, 0, measure)


def _filled(
    batches: Iterable[pa.RecordBatch], measure: Measure, shape: tuple[int, int], height: int
) -> Iterator[Values]:
    batches = filter(len, batches)
    batch = next(batches, None)
    for start in range(0, shape[0], height):
        block = np.full((min(height, shape[0] - start), shape[1]), np.nan)
        while batch is not None:
            inside = batch[: np.searchsorted(batch["query_index"].to_numpy(), start + height)]
            cells = inside["query_index"].to_numpy() - start, inside["target_index"].to_numpy()
            block[cells] = measured(inside, measure)
            if len(inside) < len(batch):
                batch = batch[len(inside) :]
                break
            batch = next(batches, None)
        yield block


def _mirrored(
    blocks: Iterable[Values], size: int, height: int, measure: Measure
) -> Iterator[Values]:
    """Like `symmetric`, for a matrix too large for memory, by way of a temporary file.

    Each block is stored transposed, so that what another block needs of it is contiguous.
    """
    with TemporaryFile() as scratch:

        def read(block: int, columns: slice) -> Values:
            rows = min(height, size - block)
            first, last, _ = columns.indices(size)
            scratch.seek(8 * (block * size + first * rows))
            return np.frombuffer(scratch.read(8 * (last - first) * rows)).reshape(-1, rows)

        for block in blocks:
            scratch.write(block.T.tobytes())
        starts = range(0, size, height)
        for start in starts:
            inside = slice(start, start + height)
            across = np.hstack([read(other, inside) for other in starts])
            yield _completed(read(start, slice(None)).T, across, start, measure)


def _completed(block: Values, across: Values, start: int, measure: Measure) -> Values:
    """Ties can make a pair's two directions differ. The cell above the diagonal comes first."""
    below = np.tri(len(block), block.shape[1], start - 1, dtype=np.bool_)
    values = np.where(np.isnan(block) | (below & ~np.isnan(across)), across, block)
    # Tree programs refuse a sequence that is at any distance from itself.
    own = np.isnan(values) | (measure == "distance")
    values[own & np.eye(len(block), block.shape[1], start, dtype=np.bool_)] = _DIAGONAL[measure]
    return values


def _of_table(table: pa.Table, measure: Measure) -> PairMatrix:
    if "cigar" in table.column_names and table["cigar"].null_count:
        _require_score(measure)
    needed = [f"{side}_{part}" for side in ("query", "target") for part in _SEQUENCE_COLUMNS]
    for name in (*needed, _column(table, measure)):
        if name not in table.column_names:
            raise InputError(f"the table has no column {name}")
    sides = (
        table.select(side).rename_columns(_SEQUENCE_COLUMNS) for side in (needed[:3], needed[3:])
    )
    seen = pa.concat_tables(sides).group_by(_SEQUENCE_COLUMNS).aggregate([]).sort_by("index")
    index = seen["index"].to_numpy()
    query, target = (table[f"{side}_index"].to_numpy() for side in ("query", "target"))
    if (np.diff(index) == 0).any() or (query == target).any():
        raise InputError("the table is not all-vs-all: for two sets of sequences, give the run")
    values = np.full((len(index), len(index)), np.nan)
    values[np.searchsorted(index, query), np.searchsorted(index, target)] = measured(table, measure)
    ids = seen["id"].to_pylist()
    matrix = PairMatrix(symmetric(values, measure), ids, ids)
    _warn_of_missing(int(np.isnan(matrix.condensed()).sum()), measure)
    return matrix
