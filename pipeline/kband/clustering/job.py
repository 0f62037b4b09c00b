"""A whole clustering, from its request to its files."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from xxhash import xxh3_128

from kband.base.streams import say
from kband.clustering.aligned import AlignedRows
from kband.clustering.checkpoint import Checkpoint
from kband.clustering.clusters import Clusters
from kband.clustering.copies import first_copies
from kband.clustering.finder import Finder
from kband.clustering.linkages import link
from kband.clustering.loading import Loaded, load
from kband.clustering.order import ranks_of
from kband.clustering.outputs import Outputs
from kband.clustering.pace import Pace
from kband.clustering.pool import Pool, Threads
from kband.clustering.request import Request
from kband.clustering.source import RowSource
from kband.clustering.stored import StoredRows
from kband.clustering.summary import closing_lines, opening_lines
from kband.clustering.thresholds import cuts_of
from kband.config.alignment import AlignmentOptions
from kband.execute.progress import Display
from kband.execute.resources import budget_of
from kband.pairs.pairing import Indices
from kband.runs.manifest import digest_of
from kband.runs.run import Run
from kband.runs.settings import settings_of

if TYPE_CHECKING:
    from distributed import Client


def run_clustering(request: Request, client: "Client | None" = None) -> Clusters:
    """Read, order and cluster the sequences, and write the files that the request names."""
    config, started = request.config, time.monotonic()
    outputs = Outputs.of(request)
    inputs, abundances, scoring = loaded = load(request)
    order = request.options.order or ("length" if abundances is None else "abundance")
    copies = first_copies(inputs.queries, scoring.alphabet)
    ranks = ranks_of(inputs.queries, order, abundances, copies)
    checkpoint = Checkpoint(
        outputs.lasting_file,
        lambda: _fingerprint(request, loaded, ranks),
        overwrite=config.overwrite,
    )
    if not config.quiet:
        say(*opening_lines(request, loaded, order, checkpoint))
    with checkpoint, closing(Display(bar=True, quiet=config.quiet)) as display:
        pace = Pace(display)
        with _row_source(request, loaded, copies, client, checkpoint, pace) as source:
            centroid, identity, member_rows = link(request, source, ranks, copies, checkpoint, pace)
            clusters = Clusters(inputs.queries, abundances, ranks, centroid, identity)
            display.close()
            outputs.write(clusters, loaded, request, member_rows)
    if not config.quiet:
        say(*closing_lines(clusters, outputs, time.monotonic() - started))
    return clusters


@contextmanager
def _row_source(
    request: Request,
    loaded: Loaded,
    copies: Indices,
    client: "Client | None",
    checkpoint: Checkpoint,
    pace: Pace,
) -> Iterator[RowSource]:
    config, budget = request.config, budget_of(request.config)
    if isinstance(request.source, Run):
        yield StoredRows(request.source, cuts_of(config), budget.memory // 8, pace)
        return
    finder = Finder(loaded.inputs, copies, loaded.scoring, config, budget.kernel_bytes)
    pool: Pool = Threads(finder, budget.threads)
    with ExitStack() as stack:
        if client or config.remote:
            from kband.clustering.remote import remote_pool

            logs = checkpoint.log_folder() if config.cluster else Path()
            pool = stack.enter_context(remote_pool(finder, config, client, logs))
        length = len(loaded.inputs.queries.data) / max(len(loaded.inputs.queries), 1)
        yield AlignedRows(pool, pace, cells=(length + 1) ** 2)


def _fingerprint(request: Request, loaded: Loaded, ranks: Indices) -> str:
    """A hash of all that the clusters depend on."""
    sequences, settings = loaded.inputs.queries, settings_of(request.config, loaded.scoring)
    arrays = (sequences.offsets, sequences.data, ranks)
    hashes = [xxh3_128(array.data).hexdigest() for array in arrays]
    options = [settings.get(field.name) for field in fields(AlignmentOptions)]
    return digest_of([hashes, options, loaded.scoring.to_json(), request.options.linkage])
