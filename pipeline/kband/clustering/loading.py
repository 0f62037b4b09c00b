"""The sequences of a request, with their abundances and the scoring in force."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from kband.base.arrays import Integers, take
from kband.base.errors import InputError, KbandWarning
from kband.base.origin import Origin
from kband.base.text import printable, quoted
from kband.clustering.finder import is_one_sided
from kband.clustering.order import abundances_of, sizes_in
from kband.clustering.request import Request
from kband.config import Config
from kband.config.export import format_of
from kband.config.job import alignment_options
from kband.engine.aligner import RangeAligner
from kband.execute.progress import reading_shown
from kband.index.index import warn_if_unbounded
from kband.pairs.inputs import Inputs
from kband.pairs.loading import Source, load_inputs
from kband.results.short_overlaps import warn_of_filters
from kband.runs.run import Run
from kband.scoring.resolve import scoring_for
from kband.scoring.scoring import Scoring
from kband.sequences.buffers import MemoryBuffers
from kband.sequences.readers.batch import Sides
from kband.sequences.readers.objects import read_objects, source_name

# All against all, so many letters take some seconds without an index.
_MANY_LETTERS = 500_000
_ONE_SIDED = (
    "the mode or min_coverage treats query and target differently, and the query is whichever "
    "sequence is earlier in the input. To let a fragment join a longer sequence in any order, "
    "use mode overlap with identity shorter"
)


class Loaded(NamedTuple):
    """`abundances` is None if the input has none."""

    inputs: Inputs
    abundances: Integers | None
    scoring: Scoring


def load(request: Request) -> Loaded:
    """Read the sequences, or open those of a run."""
    config, source = request.config, request.source
    if isinstance(source, Run):
        results = source.results()
        inputs, scoring, counts = results.inputs, results.scoring, _counts_of_run(source, config)
    else:
        inputs, counts = _read(source, config)
        scoring = scoring_for(config, inputs)
        RangeAligner(scoring, config).check(inputs)
        if len(inputs.queries.data) > _MANY_LETTERS and not config.no_index:
            warn_if_unbounded(inputs, scoring, alignment_options(config))
    warn_of_filters(scoring, config)
    if is_one_sided(scoring, config):
        warnings.warn(_ONE_SIDED, KbandWarning, stacklevel=2)
    return Loaded(inputs, sizes_in(inputs.queries.ids) if counts is None else counts, scoring)


def _read(source: object, config: Config) -> tuple[Inputs, Integers | None]:
    """The sequences, and the numbers in their table's count column."""
    name, buffers = source_name(source, "sequences"), MemoryBuffers()
    columns: list[pa.Array] = []

    def batches() -> Iterator[Sides]:
        for sides in read_objects(source, name, config, counted=True):
            if len(sides) > 1:
                raise InputError(
                    f"{name} is a table of pairs: name the column to cluster with --sequence-column"
                )
            kept = np.delete(np.arange(len(sides[0])), list(sides[0].unusable))
            texts = sides[0].abundances
            columns.append(
                pa.nulls(len(kept), pa.large_string()) if texts is None else take(texts, kept)
            )
            yield sides

    with reading_shown(quiet=config.quiet) as progress:
        contents = load_inputs(Source(name, batches()), None, config, buffers, progress)
    inputs = contents.inputs(buffers)
    if all(column.null_count == len(column) for column in columns):
        if config.count_column:
            raise InputError(f"{name} has no counts in a column {quoted(config.count_column)}")
        return inputs, None
    try:
        return inputs, abundances_of(inputs.queries.ids, pa.concat_arrays(columns))
    except InputError as error:
        if config.count_column:
            raise
        Origin(name).notice(f"the column that is named like counts is ignored: {error}")
        return inputs, None


def _counts_of_run(run: Run, config: Config) -> Integers | None:
    """A run stores no counts, so they are read again from the table that it was made of."""
    table, column = run.config.query, config.count_column or run.config.count_column
    if table is None or not (column or format_of(table) in ("tsv", "csv", "parquet", "arrow")):
        return None
    if table.is_file():
        inputs, counts = _read(table, replace(run.config, count_column=column, quiet=config.quiet))
        if inputs.queries == run.inputs.queries:
            return counts
    lost = f"the run's input {printable(table)} is gone or has changed, and a run stores no counts"
    if column:
        raise InputError(f"{lost}: cluster the table itself")
    warnings.warn(f"{lost}: any that it had are ignored", KbandWarning, stacklevel=2)
    return None
