"""The sequences of a request, with their abundances and the scoring in force."""

import warnings
from collections.abc import Iterator
from typing import NamedTuple

import pyarrow as pa

from kband.base.arrays import Integers
from kband.base.errors import InputError, KbandWarning
from kband.clustering.finder import is_one_sided
from kband.clustering.order import abundances_of
from kband.clustering.request import Request
from kband.config import Config
from kband.engine.aligner import RangeAligner
from kband.execute.progress import reading_shown
from kband.pairs.inputs import Inputs
from kband.pairs.loading import Source, load_inputs
from kband.results.short_overlaps import warn_of_filters
from kband.runs.run import Run
from kband.scoring.resolve import scoring_for
from kband.scoring.scoring import Scoring
from kband.sequences.buffers import MemoryBuffers
from kband.sequences.readers.formats import Sides
from kband.sequences.readers.objects import read_objects, source_name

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
    config, source, counts = request.config, request.source, None
    if isinstance(source, Run):
        results = source.results()
        inputs, scoring = results.inputs, results.scoring
    else:
        inputs, counts = _read(source, config)
        scoring = scoring_for(config, inputs)
        RangeAligner(scoring, config).check(inputs)
    warn_of_filters(scoring, config)
    if is_one_sided(scoring, config):
        warnings.warn(_ONE_SIDED, KbandWarning, stacklevel=2)
    return Loaded(inputs, abundances_of(inputs.queries.ids, counts), scoring)


def _read(source: object, config: Config) -> tuple[Inputs, pa.Array | None]:
    """The sequences, and the text of their table's count column."""
    name, buffers = source_name(source, "sequences"), MemoryBuffers()
    counts: list[pa.Array] = []

    def batches() -> Iterator[Sides]:
        for sides in read_objects(source, name, config):
            if len(sides) > 1:
                raise InputError(
                    f"{name} is a table of pairs: name the column to cluster as sequence_column"
                )
            yield sides

    with reading_shown(quiet=config.quiet) as progress:
        inputs = load_inputs(Source(name, batches()), None, config, buffers, progress).inputs(
            buffers
        )
    return inputs, pa.concat_arrays(counts) if counts else None
