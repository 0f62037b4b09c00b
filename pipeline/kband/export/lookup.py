"""Looks up the alignments of two ids in a run, for `kband show`."""

from collections.abc import Iterator
from itertools import chain

import pyarrow as pa
import pyarrow.compute as pc

from kband.base.errors import InputError
from kband.base.text import printable, quoted
from kband.config.values import suggestion
from kband.export.lines import text
from kband.results.alignment import Alignment
from kband.runs.run import Run
from kband.sequences.sequences import Sequences

_MOST_IDS_COMPARED = 20_000


def find_alignments(run: Run, query_id: str, target_id: str) -> Iterator[Alignment]:
    """The rows of these ids: one, unless an id repeats. The ids may be given either way round."""
    for pair in dict.fromkeys([(query_id, target_id), (target_id, query_id)]):
        found = _with_ids(run, *pair)
        if first := next(found, None):
            return chain([first], found)
    for side, sequences, name in (
        ("query", run.inputs.queries, query_id),
        ("target", run.inputs.targets, target_id),
    ):
        if not len(_positions(sequences, name)):
            nearest = suggestion(name, sequences.ids[:_MOST_IDS_COMPARED].to_pylist())
            raise InputError(f"{printable(run.path)} has no {side} {quoted(name)}{nearest}")
    raise InputError(
        f"{printable(run.path)} has no row for {quoted(query_id)} and {quoted(target_id)}: "
        "they are not a pair of this run, or a filter dropped them"
    )


def _with_ids(run: Run, query_id: str, target_id: str) -> Iterator[Alignment]:
    queries, targets = run.inputs.queries, run.inputs.targets
    query_index, target_index = _positions(queries, query_id), _positions(targets, target_id)
    if not (len(query_index) and len(target_index)):
        return
    for batch in run.batches(query=query_index[0].as_py() if len(query_index) == 1 else None):
        wanted = pc.and_(
            pc.is_in(batch["query_index"], query_index),
            pc.is_in(batch["target_index"], target_index),
        )
        for row in batch.filter(wanted).to_pylist():
            query = queries.letters[row["query_index"]].as_py()
            target = targets.letters[row["target_index"]].as_py()
            yield Alignment.from_row(row, query, target, run.scoring)


def _positions(sequences: Sequences, name: str) -> pa.Array:
    return pc.indices_nonzero(pc.equal(sequences.ids, text(name))).cast(pa.int64())
