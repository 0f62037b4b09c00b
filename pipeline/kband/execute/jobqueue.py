"""A cluster of queued jobs, started by dask-jobqueue for one attempt and stopped after it."""

import math
import shlex
import shutil
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import dask.config
from distributed import Client, Security

from kband.base.atomic import remove, temporary_in
from kband.base.errors import ConfigError, KbandWarning, RunError
from kband.base.text import printable
from kband.config.cluster import ClusterOptions
from kband.config.values import parse_memory
from kband.execute.connect import dask_quietened
from kband.runs.run import LOGS

_LOOPBACK = "127.0.0.1:0"
# A task outlives this many pre-empted workers before it is blamed for their deaths.
_PATIENT = {"distributed.scheduler.allowed-failures": 10}
_REFILL_EVERY = 10.0


@contextmanager
def started(
    options: ClusterOptions, folder: Path, partitions: int
) -> Iterator[tuple[Client, Callable[[], None]]]:
    """A client of jobs that are cancelled on leaving, and a call that replaces those that ended."""
    kind = cluster_class(options.system)
    if shlex.quote(str(folder)) != str(folder):
        raise ConfigError(
            f"{printable(folder)}: dask-jobqueue writes paths into job scripts unquoted, so with "
            "[cluster] the run folder's path may hold only ASCII letters, digits and _-+.,=@%:/"
        )
    submit = shlex.split(kind.job_cls.submit_command)[0]
    if shutil.which(submit) is None:
        raise ConfigError(f"[cluster] asks for {options.system}, but there is no {submit} here")
    jobs = min(options.jobs, math.ceil(partitions / options.cores))
    with ExitStack() as stack:
        stack.enter_context(dask_quietened())
        stack.enter_context(dask.config.set(_PATIENT))
        try:
            security = stack.enter_context(_fresh_keys(folder)) if options.tls else None
            cluster = kind(security=security, **cluster_arguments(options, folder))
        except (ValueError, TypeError, ImportError, RuntimeError) as error:
            raise ConfigError(f"[cluster]: {printable(error, 300)}") from error
        stack.enter_context(cluster)
        if refusal := cluster.sync(_fill, cluster, jobs):
            raise RunError(f"{submit} refused a job: {refusal}")
        refilled = time.monotonic()

        def refill() -> None:
            nonlocal refilled
            if time.monotonic() - refilled > _REFILL_EVERY:
                if refusal := cluster.sync(_fill, cluster, jobs):
                    notice = f"{submit} refused a job, and will be asked again: {refusal}"
                    warnings.warn(notice, KbandWarning, stacklevel=2)
                refilled = time.monotonic()

        yield stack.enter_context(Client(cluster, set_as_default=False)), refill


def cluster_arguments(options: ClusterOptions, folder: Path) -> dict[str, Any]:
    """What dask-jobqueue is given. The `jobqueue` table has the last word."""
    # A worker retires before the queue kills it, and not together with all the others.
    margin = min(options.seconds // 10, 300)
    hours, seconds = divmod(options.seconds, 3600)
    walltime = f"{hours:02}:{seconds // 60:02}"
    memory = parse_memory("cluster.memory", options.memory)
    arguments: dict[str, Any] = {
        "job_name": "kband",
        "cores": options.cores,
        "processes": 1,
        "memory": f"{memory >> 20}MiB",
        "walltime": walltime if options.system == "lsf" else f"{walltime}:{seconds % 60:02}",
        "queue": options.queue,
        "account" if options.system in ("slurm", "pbs") else "project": options.account,
        "interface": options.interface,
        "python": shlex.quote(sys.executable),
        "job_extra_directives": list(options.directives) or None,
        "job_script_prologue": list(options.prologue) or None,
        "log_directory": str(folder / LOGS),
        "silence_logs": "critical",
    }
    extra = dict(options.jobqueue)
    arguments["scheduler_options"] = {
        "dashboard": options.dashboard is not None,
        "dashboard_address": options.dashboard or _LOOPBACK,
        **extra.pop("scheduler_options", {}),
    }
    arguments["worker_extra_args"] = [
        *("--lifetime", f"{options.seconds - 2 * margin}s", "--lifetime-stagger", f"{margin}s"),
        *("--no-dashboard", "--dashboard-address", _LOOPBACK),
        *extra.pop("worker_extra_args", ()),
    ]
    return arguments | extra


def cluster_class(system: str) -> Any:
    """dask-jobqueue's class for a queue system."""
    handler = signal.getsignal(signal.SIGINT)
    try:
        import dask_jobqueue
    except ImportError:
        raise ConfigError(
            "[cluster] needs dask-jobqueue and cryptography: install kband with its extra `cluster`"
        ) from None
    finally:
        # Importing dask-jobqueue makes Ctrl-C exit with status 0.
        if signal.getsignal(signal.SIGINT) is not handler:
            signal.signal(signal.SIGINT, handler)
    return getattr(dask_jobqueue, f"{system.upper()}Cluster")


async def _fill(cluster: Any, jobs: int) -> str | None:
    """Submit the jobs that are lacking. Left to itself, a cluster only logs a refusal."""
    cluster.scale(jobs=jobs)
    with suppress(RuntimeError, ValueError):
        await cluster
    for job in list(cluster.workers.values()):
        try:
            await job
        except (RuntimeError, ValueError) as error:
            return printable(str(error).rpartition("stderr:")[2].strip())
    return None


@contextmanager
def _fresh_keys(folder: Path) -> Iterator[Security]:
    """A certificate for this attempt alone, where the workers can read it and no other user can."""
    made = Security.temporary()
    private = temporary_in(folder)
    private.mkdir(mode=0o700)
    try:
        files = {"cert": private / "cert.pem", "key": private / "key.pem"}
        files["cert"].write_text(made.tls_client_cert)
        files["key"].write_text(made.tls_client_key)
        roles = ("client", "scheduler", "worker")
        paths = {f"tls_{role}_{name}": str(path) for role in roles for name, path in files.items()}
        yield Security(require_encryption=True, tls_ca_file=str(files["cert"]), **paths)
    finally:
        remove(private)
