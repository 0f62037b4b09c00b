"""The options that say where a job runs and where its rows go. None of them changes a row."""

import re
from dataclasses import dataclass
from pathlib import Path

from kband.base.errors import ConfigError
from kband.config.cluster import ClusterOptions
from kband.config.option import option
from kband.config.values import parse_memory

MOST_PARTS = 1_000_000
MOST_THREADS = 4096
DEFAULT_CACHE = "4GB"


@dataclass(frozen=True, kw_only=True)
class ResourceOptions:
    """What one process may use."""

    threads: int | None = option(
        None, "Execution", "Threads to align on. Default: the CPUs that the job was given.", "N"
    )
    memory: int | str | None = option(
        None, "Execution", "The memory to stay within, such as 500MB or 4GB.", "SIZE"
    )
    no_index: bool = option(
        False, "Execution", "Visit every pair. The rows are the same: this is for checking."
    )

    def check_resources(self) -> None:
        """Refuse impossible amounts."""
        if self.threads is not None and not 1 <= self.threads <= MOST_THREADS:
            raise ConfigError(f"threads must be from 1 to {MOST_THREADS}, not {self.threads}")
        if self.memory is not None:
            parse_memory("memory", self.memory)

    @property
    def memory_bytes(self) -> int | None:
        """`memory`, in bytes."""
        return None if self.memory is None else parse_memory("memory", self.memory)


@dataclass(frozen=True, kw_only=True)
class ExecutionOptions(ResourceOptions):
    """The options of one attempt at a run. The next attempt may have others."""

    output: Path | None = option(
        None,
        "Output",
        "A run folder, or one file by its ending (.parquet, .tsv, .paf, .sam and more). "
        "Default: standard output.",
        "OUT",
    )
    overwrite: bool = option(
        False, "Output", "Start afresh instead of resuming the run in OUT, or replace a FASTA file."
    )
    quiet: bool = option(False, "Output", "Print no progress and no summary.")
    summary: Path | None = option(None, "Output", "Also write the summary here, as JSON.", "FILE")

    scheduler: str | None = option(
        None, "Cluster", "A running Dask scheduler: its address or its file.", "ADDRESS"
    )
    tls_ca: Path | None = option(None, "Cluster", "The cluster's certificate authority.", "FILE")
    tls_cert: Path | None = option(None, "Cluster", "This client's certificate.", "FILE")
    tls_key: Path | None = option(None, "Cluster", "Its key, if that is a separate file.", "FILE")
    wait: float | None = option(
        None,
        "Cluster",
        "Give up after so long without a worker. Default: 600, or a week in a queue.",
        "SECONDS",
    )
    shard: str | None = option(
        None, "Cluster", "Do only share I (from 0) of N, as one job of an array.", "I/N"
    )
    cache: int | str | None = option(
        None,
        "Cluster",
        "The local disk that a worker may fill with sequences from a store. Default: 4GB.",
        "SIZE",
    )
    cluster: ClusterOptions | None = None

    def check_execution(self) -> None:
        """Refuse values that are impossible or contradict each other."""
        self.check_resources()
        parse_memory("cache", self.cache or DEFAULT_CACHE)
        if self.wait is not None and not self.wait > 0:
            raise ConfigError(f"wait must be more than 0 seconds, not {self.wait}")
        if self.share and self.overwrite:
            raise ConfigError(
                "a shard cannot overwrite, or each would undo the others: "
                "start afresh with `kband plan --overwrite` first"
            )
        if (self.tls_ca or self.tls_cert or self.tls_key) and not (self.tls_ca and self.tls_cert):
            raise ConfigError("TLS needs both tls_ca and tls_cert")

    @property
    def cache_bytes(self) -> int:
        """`cache`, in bytes."""
        return parse_memory("cache", self.cache or DEFAULT_CACHE)

    @property
    def remote(self) -> bool:
        """Whether workers do the work. A shard is itself a queued job, so it starts no cluster."""
        return self.scheduler is not None or (self.cluster is not None and self.shard is None)

    @property
    def share(self) -> tuple[int, int] | None:
        """`shard`, as I and N."""
        if self.shard is None:
            return None
        found = re.fullmatch(r"(\d{1,9})/(\d{1,9})", self.shard.strip())
        if not found or int(found[1]) >= int(found[2]):
            raise ConfigError(f"shard must be I/N, with I from 0 to N - 1, not {self.shard!r}")
        return int(found[1]), int(found[2])
