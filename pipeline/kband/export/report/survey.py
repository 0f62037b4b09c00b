"""Collects the report's statistics from a run's rows, in constant memory."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from kband.base.arrays import Floats
from kband.export.matrix import measured
from kband.export.symmetry import symmetric
from kband.pairs.pairing import AllOthers, AllVsAll, Indices
from kband.runs.run import Run

Column = Literal["identity", "score"]

BINS = 60
CLOSEST = 20
MAPPED = 300

_COLUMNS = ["query_index", "target_index", "score", "k", "exact", "identity"]


@dataclass(frozen=True)
class Sample:
    """Some sequences of an all-vs-all, and the value of each pair among them."""

    index: Indices
    values: Floats


@dataclass(frozen=True, kw_only=True)
class Survey:
    """The report's statistics. `column` is charted: identity, or score if there are no CIGARs."""

    column: Column
    mean: float | None
    edges: Floats
    counts_by_k: dict[int, NDArray[np.int64]]
    """For each k, the rows in each bin between `edges`."""
    methods: Counter[str]
    unproven: int
    ranked_by: Column
    closest: pa.Table
    sample: Sample | None


def survey(run: Run) -> Survey:
    """Read a few columns of a run twice: for their range, then for everything else."""
    column: Column = "score" if run.config.score_only else "identity"
    # Where a short piece may be all that aligns, a high identity says little.
    ranked_by = column if run.scoring.mode in ("global", "fitting") else "score"
    edges, mean = _bins_and_mean(run, column)
    counts: dict[int, NDArray[np.int64]] = defaultdict(lambda: np.zeros(len(edges) - 1, np.int64))
    unproven = 0
    closest = pa.table({name: [] for name in _COLUMNS})
    sample = _empty_sample(run)

    for batch in run.batches(_COLUMNS):
        values, k = measured(batch, column), batch["k"].to_numpy()
        known = ~np.isnan(values)
        for width in np.unique(k[known]):
            counts[int(width)] += np.histogram(values[known & (k == width)], edges)[0]
        unproven += batch["exact"].false_count
        closest = _closest(closest, batch, ranked_by)
        if sample:
            _fill(sample, batch, values)

    if sample:
        sample = Sample(sample.index, symmetric(sample.values, column))
    return Survey(
        column=column,
        mean=mean,
        edges=edges,
        counts_by_k=dict(sorted(counts.items())),
        methods=Counter(run.status().methods),
        unproven=unproven,
        ranked_by=ranked_by,
        closest=closest,
        sample=sample,
    )


def _bins_and_mean(run: Run, column: Column) -> tuple[Floats, float | None]:
    low, high, total, count, whole = np.inf, -np.inf, 0.0, 0, True
    for batch in run.batches([column]):
        values = batch[column].drop_null().to_numpy()
        low, high = values.min(initial=low), values.max(initial=high)
        total, count = total + values.sum(), count + len(values)
        whole = whole and not (values % 1).any()
    if not count:
        return np.linspace(0, 1, BINS + 1), None
    if column == "identity":
        edges = np.linspace(min(low, 0.99), 1, BINS + 1)
    elif whole:
        # Each bin must hold the same number of whole scores, or the histogram would be jagged.
        width = np.ceil((high - low + 1) / BINS)
        edges = np.arange(low - 0.5, high + width, width)
    else:
        edges = np.histogram_bin_edges([low, high], BINS)
    return edges, float(total / count)


def _closest(best: pa.Table, batch: pa.RecordBatch, column: Column) -> pa.Table:
    order: list[tuple[str, str]] = [
        (name, "descending") for name in dict.fromkeys([column, "score"])
    ]
    order += [("query_index", "ascending"), ("target_index", "ascending")]
    rows = pa.Table.from_batches([batch])
    if len(best):
        rows = pa.concat_tables([best, rows])
    return rows.take(pc.select_k_unstable(rows, CLOSEST, order)) if len(rows) else best


def _empty_sample(run: Run) -> Sample | None:
    pairing = run.inputs.pairing
    if not isinstance(pairing, AllVsAll | AllOthers):
        return None
    size = min(pairing.queries, MAPPED)
    index = np.random.default_rng(0).choice(pairing.queries, size, replace=False)
    return Sample(np.sort(index), np.full((size, size), np.nan))


def _fill(sample: Sample, batch: pa.RecordBatch, values: Floats) -> None:
    pairs = np.array([batch["query_index"], batch["target_index"]])
    inside = np.isin(pairs, sample.index).all(axis=0)
    query, target = np.searchsorted(sample.index, pairs[:, inside])
    sample.values[query, target] = values[inside]
