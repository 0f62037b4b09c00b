"""Rows rearranged as a matrix of queries by targets. A pair without a row is NaN."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from os import PathLike
from shutil import disk_usage
from tempfile import gettempdir
from typing import get_args

import numpy as np
import pyarrow as pa

from kband.base.arrays import Floats
from kband.base.errors import ConfigError, InputError, KbandWarning
from kband.base.text import counted, printable
from kband.config.export import Measure
from kband.export.symmetry import (
    depends_on_direction,
    is_one_set,
    is_symmetric,
    symmetric,
    symmetric_blocks,
)
from kband.pairs.pairing import Paired
from kband.results.best_rows import best_rows
from kband.results.results import Results
from kband.results.short_overlaps import warn_of_matrix
from kband.runs.run import Run

BLOCK_CELLS = 1 << 21

_SEQUENCE_COLUMNS = ["index", "id", "length"]


@dataclass(frozen=True, eq=False)
class PairMatrix:
    """One value a pair. `skbio.DistanceMatrix(matrix.values, matrix.ids)` takes it as it is."""

    values: Floats
    """Queries by targets; symmetric for one set of sequences."""
    ids: list[str] = field(repr=False)
    """The id of each row."""
    target_ids: list[str] = field(repr=False)
    """The id of each column."""

    def condensed(self) -> Floats:
        """The upper triangle, row after row, as SciPy's `linkage` takes it."""
        if self.ids != self.target_ids:
            raise ConfigError("only the matrix of one set of sequences has a condensed form")
        return self.values[~np.tri(len(self.ids), dtype=np.bool_)]


def to_matrix(
    source: Run | pa.Table | str | PathLike[str], measure: Measure = "distance"
) -> PairMatrix:
    """The identities, distances or scores of a run, or of an all-vs-all table.

    The distance is the `distance` column if there is one, and otherwise 1 - identity.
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
    if square and not is_one_set(inputs):
        raise ConfigError("phylip needs one set of sequences: for two, take tsv, csv or npy")
    if results.options.score_only:
        _require_score(measure)
    size = 8 * len(inputs.queries) ** 2
    if is_symmetric(results, square=square) and size > disk_usage(gettempdir()).free:
        raise ConfigError(
            f"a matrix of {len(inputs.queries):,} sequences needs {size / 1e9:,.1f} GB in "
            f"{printable(gettempdir())}, which has less: set TMPDIR, or export rows"
        )


def _require_score(measure: Measure) -> None:
    if measure != "score":
        raise ConfigError(f"{measure} needs CIGARs, which score_only leaves out: ask for score")


def matrix_blocks(
    results: Results, measure: Measure, *, square: bool = False
) -> Iterator[tuple[int, Floats]]:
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
    if mirrored := is_symmetric(results, square=square):
        blocks = symmetric_blocks(blocks, len(queries), height, measure)
        if depends_on_direction(results.scoring):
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


def measured(rows: pa.RecordBatch | pa.Table, measure: Measure) -> Floats:
    """The measure of each row; NaN where it is null."""
    column = _column(rows, measure)
    values = np.asarray(rows[column], np.float64)
    return values if column == measure else _one_minus_identity(rows, values)


def _one_minus_identity(rows: pa.RecordBatch | pa.Table, identity: Floats) -> Floats:
    """As one division of whole numbers: in floats, 1 - 0.97 is more than 0.03."""
    if "matches" not in rows.column_names:
        # Without the counts, drop the last digits, which are the error of the subtraction.
        return (1 - identity).round(15)
    matches = np.asarray(rows["matches"], np.float64)
    with np.errstate(invalid="ignore"):
        denominator = np.rint(matches / identity)
    return np.where(identity == 0, 1, (denominator - matches) / denominator)


def _filled(
    batches: Iterable[pa.RecordBatch], measure: Measure, shape: tuple[int, int], height: int
) -> Iterator[Floats]:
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
