"""The Python interface for many pairs: into a table in memory, or into a run folder."""

import os
import tempfile
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Unpack

import pyarrow as pa

from kband.base.errors import InputError
from kband.config import Config
from kband.config.job import in_memory_config
from kband.config.keywords import AddKeywords, ClusterKeywords, RunKeywords, TableKeywords
from kband.execute.in_memory import run_in_memory
from kband.pairs.loading import collect_inputs
from kband.runs.run import Run

if TYPE_CHECKING:
    from dask.bag import Bag
    from distributed import Client

    from kband.job import Job


def align_pairs(queries: object, targets: object, **options: Unpack[TableKeywords]) -> pa.Table:
    """Align query i with target i; with `paired=False`, every query with every target.

    Each side is a path, a list of `str`, `bytes`, `Seq` or `SeqRecord`, a mapping of id to
    sequence, or an Arrow, NumPy or pandas column. Unless a filter drops it, row i is pair i.
    The keywords are the command line's options, with `_` for `-`.

    >>> table = kband.align_pairs(["GATTACA", "ACGT"], ["GATACA", "ACCT"], preset="edit")
    >>> table["cigar"].to_pylist()
    ['2=1I4=', '2=1X1=']
    """
    if targets is None:
        raise InputError("align_pairs needs targets: for one set of sequences use all_vs_all")
    return _table(queries, targets, {"paired": options.get("pairs") is None, **options})


def all_vs_all(sequences: object, **options: Unpack[TableKeywords]) -> pa.Table:
    """Align each pair of the sequences once. Rows are ordered by query, then target.

    It takes the same kinds of sequences and the same keywords as `align_pairs`.

    >>> table = kband.all_vs_all({"a": "GATTACA", "b": "GATACA", "c": "CCCCCC"}, min_identity="80%")
    >>> table.select(["query_id", "target_id", "score"]).to_pylist()
    [{'query_id': 'a', 'target_id': 'b', 'score': 6.0}]
    """
    return _table(sequences, None, options)


def cluster(
    sequences: object, client: "Client | None" = None, **options: Unpack[ClusterKeywords]
) -> pa.Table:
    """Cluster sequences at a threshold. The table has one row a sequence, in input order.

    `sequences` is anything that `all_vs_all` takes, an all-vs-all `Run` or its folder, or a config.
    The work is done on the Dask `client` if one is given. With an `output`, the rows are also
    written there, a summary is printed, and a call that was stopped resumes.

    >>> reads = {"a": "GATTACAT", "b": "GATTACA", "c": "CCCCCC"}
    >>> kband.cluster(reads, max_edits=1)["centroid_id"].to_pylist()
    ['a', 'a', 'c']
    """
    from kband.clustering.clusters import SCHEMA
    from kband.clustering.job import run_clustering
    from kband.clustering.request import Request

    request = Request.of(sequences, {"quiet": options.get("output") is None, **options})
    return pa.Table.from_batches(run_clustering(request, client).batches(), SCHEMA)


def run(
    config: Config | str | os.PathLike[str] | None = None,
    client: "Client | None" = None,
    **options: Unpack[RunKeywords],
) -> Run:
    """Align into a run folder, or resume the run that is in it.

    `config` is a `Config`, a config file or a run folder. Keywords override it, or replace it.
    The work is done on the Dask `client` if one is given, and otherwise where the options say:
    by default, on threads. Without an output, a temporary folder is used until Python exits.

    >>> run = kband.run(query="configs/data/kinases.fa", output="out", top=1, quiet=True)
    >>> run.status().complete, run.table().num_rows
    (True, 60)
    """
    from kband.outputs import FolderOutput

    job = _job_with_folder(config, options)
    return job.run(FolderOutput(job.config), client)


def add(
    run: Run | str | os.PathLike[str],
    query: str | os.PathLike[str] | None = None,
    target: str | os.PathLike[str] | None = None,
    client: "Client | None" = None,
    **options: Unpack[AddKeywords],
) -> Run:
    """Add a file of sequences to a run, align only the pairs that are new, and return the run.

    `query` adds to an all-vs-all run, or adds queries; `target` adds targets. The rows are then
    those of a new run on the joined input. Keywords say how to read the files and where to work.

    >>> _ = kband.run(query="configs/data/kinases.fa", output="out", quiet=True)
    >>> with open("more.fa", "w") as file:
    ...     print(">new\\nMGSSHHHHHHKVLGEGAFGEVYLAKHKETGEIVAIK", file=file)
    >>> kband.add("out", "more.fa", quiet=True).table().num_rows
    1830
    """
    from kband.job import Job

    folder = run.path if isinstance(run, Run) else run
    return Job.add(folder, client, query=query, target=target, **options)


def open_run(path: str | os.PathLike[str]) -> Run:
    """Open a run folder, finished or not.

    >>> _ = kband.run(query="configs/data/kinases.fa", output="out", quiet=True)
    >>> kband.open_run("out").table(["query_id", "target_id", "score"]).shape
    (1770, 3)
    """
    return Run(path)


def bag(
    config: Config | str | os.PathLike[str] | None = None, **options: Unpack[RunKeywords]
) -> "Bag":
    """Return a lazy Dask bag of the job's rows, as Arrow record batches in order.

    The arguments are those of `run`. The inputs are read now, into the output folder or a temporary
    one, and the pairs are aligned when the bag is computed. No part is written; a part that the
    folder already has is read instead of being aligned again.

    >>> batches = kband.bag(query="configs/data/kinases.fa")
    >>> batches.map(len).sum().compute(scheduler="threads")
    1770
    """
    from kband.execute.task import bag_of_rows

    job = _job_with_folder(config, options)
    return bag_of_rows(job.prepare(), job.config)


def _table(queries: object, targets: object, options: Mapping[str, Any]) -> pa.Table:
    config = in_memory_config(options)
    table, _ = run_in_memory(collect_inputs(queries, targets, config), config)
    return table


def _job_with_folder(
    source: Config | str | os.PathLike[str] | None, options: Mapping[str, Any]
) -> "Job":
    from kband.base.atomic import own_folder
    from kband.job import Job

    job = Job.load(Config() if source is None else source, **options)
    if job.config.output is not None:
        return job
    return Job.load(job.config, output=tempfile.mkdtemp(prefix="run-", dir=own_folder()))
