"""The Python functions. Their keywords are the command line's options, with `_` for `-`."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import pyarrow as pa

from kband.base.errors import ConfigError, InputError
from kband.base.text import quoted
from kband.config import Config
from kband.config.keywords import PairKeywords, RunKeywords, TableKeywords
from kband.engine.cooptimal import CoOptimal
from kband.execute.in_memory import run_in_memory
from kband.pairs.loading import collect_inputs
from kband.results.alignment import Alignment
from kband.runs.run import Run

if TYPE_CHECKING:
    from dask.bag import Bag
    from distributed import Client

    from kband.job import Job


def align(query: object, target: object, **options: Unpack[PairKeywords]) -> Alignment:
    """Align two sequences: each a `str`, `bytes`, `Seq`, `SeqRecord`, or the `Path` of one record.

    >>> kband.align("GATTACA", "GATACA", preset="edit").cigar
    '2=1I4='
    """
    config = _in_memory_config(options)
    if config.filtered:
        raise ConfigError("a filter needs many pairs: use align_pairs or all_vs_all")
    inputs = collect_inputs(_alone(query, "query"), _alone(target, "target"), config)
    if len(inputs.pairing) != 1:
        raise InputError("align takes one sequence on each side: use align_pairs or all_vs_all")
    table, scoring = run_in_memory(inputs, config)
    letters = (side.letters[0].as_py() for side in (inputs.queries, inputs.targets))
    return Alignment.from_row(table.to_pylist()[0], next(letters), next(letters), scoring)


def all_alignments(query: object, target: object, **options: Unpack[PairKeywords]) -> CoOptimal:
    """Iterate lazily over every optimal alignment of two sequences. The first is `align`'s.

    >>> kband.all_alignments("AATCGGGC", "AACGGGAA", preset="simple").count
    2
    """
    return CoOptimal(align(query, target, **options), Config(**options))


def align_pairs(queries: object, targets: object, **options: Unpack[TableKeywords]) -> pa.Table:
    """Align query i with target i; with `paired=False`, every query with every target.

    Each side is a path, a list of `str`, `bytes`, `Seq` or `SeqRecord`, a mapping of id to
    sequence, or an Arrow, NumPy or pandas column. Unless a filter drops it, row i is pair i.
    """
    if targets is None:
        raise InputError("align_pairs needs targets: for one set of sequences use all_vs_all")
    return _table(queries, targets, {"paired": options.get("pairs") is None, **options})


def all_vs_all(sequences: object, **options: Unpack[TableKeywords]) -> pa.Table:
    """Align each pair of the sequences once. Rows are ordered by query, then target.

    `sequences` is anything that `align_pairs` takes.
    """
    return _table(sequences, None, options)


def run(
    config: Config | str | os.PathLike[str] | None = None,
    client: "Client | None" = None,
    **options: Unpack[RunKeywords],
) -> Run:
    """Run a `Config` or a config file, or carry on a run folder. Keywords override its options.

    Keywords alone will do too: `kband.run(query="genes.fa", output="out")`.

    It runs on `client` if one is given, and else as the config says: by default, on threads.
    Without an output, the run is kept in a temporary folder until Python exits.
    """
    return _job_with_folder(config, options).run_to_folder(client)


def open_run(path: str | os.PathLike[str]) -> Run:
    """Open a run folder, finished or not."""
    return Run(path)


def bag(
    config: Config | str | os.PathLike[str] | None = None, **options: Unpack[RunKeywords]
) -> "Bag":
    """A lazy Dask bag of the job's rows as Arrow record batches, in order, to compute on further.

    The inputs are read now, into the output folder or a temporary one. No part is written, and
    those that the folder already has are read instead of being aligned again.
    """
    from kband.execute.resources import budget_of
    from kband.execute.task import Task, bag_of

    job = _job_with_folder(config, options)
    prepared = job.prepare()
    task = Task.of(prepared, budget_of(job.config))
    batches: Bag = bag_of(task.stored_or_aligned, prepared.manifest.plan).flatten()
    return batches


def _table(queries: object, targets: object, options: Mapping[str, Any]) -> pa.Table:
    config = _in_memory_config(options)
    table, _ = run_in_memory(collect_inputs(queries, targets, config), config)
    return table


def _in_memory_config(options: Mapping[str, Any]) -> Config:
    config = Config(**options)
    if misplaced := sorted(options.keys() - TableKeywords.__annotations__.keys()):
        raise ConfigError(f"{misplaced[0]} is an option of kband.run, not of a job in memory")
    return config


def _alone(sequence: object, name: str) -> object:
    if isinstance(sequence, os.PathLike):
        return sequence
    # A dot is read as a gap, so "genes.fa" would otherwise pass for a protein.
    if isinstance(sequence, str) and not sequence.isalpha() and os.path.isfile(sequence):  # noqa: PTH113
        raise InputError(
            f"{quoted(sequence)} is a file: `kband align` takes files, and kband.align a Path"
        )
    return [sequence] if hasattr(sequence, "id") else {name: sequence}


def _job_with_folder(
    source: Config | str | os.PathLike[str] | None, options: Mapping[str, Any]
) -> "Job":
    from kband.job import Job

    job = Job.load(Config() if source is None else source, **options)
    if job.config.output is not None:
        return job
    folder = Path(tempfile.mkdtemp(prefix="kband-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Job.load(job.config, output=folder)
