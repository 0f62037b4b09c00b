"""A cluster for one attempt: dask-jobqueue starts its scheduler and writes its job scripts."""

import itertools
import math
import os
import shlex
import shutil
import signal
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import dask.config
from distributed import Client, Security

from kband.base.atomic import remove, remove_leftovers, temporary_in
from kband.base.errors import ConfigError
from kband.base.text import printable
from kband.config.cluster import ClusterOptions
from kband.config.values import parse_memory
from kband.execute.connect import dask_quietened
from kband.execute.queue_jobs import QueueJobs, exit_note

_LOOPBACK = "127.0.0.1:0"
# A task outlives this many pre-empted workers before it is blamed for their deaths.
_PATIENT = {"distributed.scheduler.allowed-failures": 10}


@contextmanager
def started(
    options: ClusterOptions, logs: Path, partitions: int
) -> Iterator[tuple[Client, Callable[[], None]]]:
    """Submit the jobs, and cancel them on leaving.

    Yields a client, and a function to call now and then, which replaces the jobs that have ended.
    """
    kind = cluster_class(options.system)
    submit = shlex.split(kind.job_cls.submit_command)[0]
    if shutil.which(submit) is None:
        raise ConfigError(f"[cluster] asks for {options.system}, but there is no {submit} here")
    _refuse_quoting(logs)
    logs.mkdir(exist_ok=True)
    with ExitStack() as stack:
        stack.enter_context(dask_quietened())
        stack.enter_context(dask.config.set(_PATIENT))
        keys = _fresh_keys(_key_folder(options, logs.parent)) if options.tls else None
        try:
            security = keys and stack.enter_context(keys)
            cluster = kind(security=security, **cluster_arguments(options, logs))
        except ConfigError:
            raise
        except (ValueError, TypeError, ImportError, RuntimeError) as error:
            raise ConfigError(f"[cluster]: {printable(error, 300)}") from error
        stack.enter_context(cluster)
        count = min(options.jobs, math.ceil(partitions / options.cores))
        jobs = QueueJobs(options.system, count, _job_maker(cluster, logs), logs)
        stack.callback(jobs.cancel_all)
        jobs.start()

        def tend() -> None:
            workers = list(cluster.scheduler.workers.values())
            # The workers of a job with several processes are named JOB-0, JOB-1 and so on.
            jobs.tend({str(worker.name).partition("-")[0] for worker in workers})

        yield stack.enter_context(Client(cluster, set_as_default=False)), tend


def cluster_arguments(options: ClusterOptions, logs: Path) -> dict[str, Any]:
    """The arguments for dask-jobqueue's cluster class.

    Lists and tables are added to those of the site's jobqueue.yaml, which an argument would
    otherwise replace. The `jobqueue` table has the last word.
    """
    # A worker retires before the queue kills it, and not together with all the others.
    margin = min(options.seconds // 10, 300)
    hours, seconds = divmod(options.seconds, 3600)
    walltime = f"{hours:02}:{seconds // 60:02}"
    memory = parse_memory("cluster.memory", options.memory)
    extra = dict(options.jobqueue)

    def added(name: str, own: list[str] | tuple[str, ...]) -> list[str]:
        return [*(_site_setting(options, name) or ()), *own, *extra.pop(name, ())]

    site_scheduler = _site_setting(options, "scheduler_options") or {}
    dashboard = {"dashboard": True, "dashboard_address": options.dashboard}
    lifetime = [
        "--lifetime",
        f"{options.seconds - 2 * margin}s",
        "--lifetime-stagger",
        f"{margin}s",
    ]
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
        "log_directory": str(logs),
        "silence_logs": "critical",
        "job_extra_directives": added("job_extra_directives", options.directives),
        "job_script_prologue": added("job_script_prologue", options.prologue),
        "worker_extra_args": [
            *("--no-dashboard", "--dashboard-address", _LOOPBACK),
            *added("worker_extra_args", lifetime),
        ],
        "scheduler_options": {
            "dashboard": False,
            "dashboard_address": _LOOPBACK,
            **{key.replace("-", "_"): value for key, value in site_scheduler.items()},
            **(dashboard if options.dashboard else {}),
            **extra.pop("scheduler_options", {}),
        },
    }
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


def _site_setting(options: ClusterOptions, name: str) -> Any:
    section = options.jobqueue.get("config_name", options.system)
    return dask.config.get(f"jobqueue.{section}.{name}", None)


def _job_maker(cluster: Any, logs: Path) -> Callable[[], Any]:
    """A function that makes a job with a new worker name, whose script notes its exit status."""
    address = cluster.scheduler.contact_address or cluster.scheduler.address
    attempt, numbers = os.urandom(4).hex(), itertools.count()

    def new_job() -> Any:
        name = f"kband_{attempt}_{next(numbers)}"
        arguments = dict(cluster.new_spec["options"])
        trap = f"trap 'echo $? >{exit_note(logs, name)}' EXIT"
        arguments["job_script_prologue"] = [trap, *arguments["job_script_prologue"]]
        return cluster.job_cls(address, name=name, **arguments)

    return new_job


def _refuse_quoting(path: Path) -> None:
    if shlex.quote(str(path)) != str(path):
        raise ConfigError(
            f"{printable(path)}: dask-jobqueue writes paths into job scripts unquoted, so with "
            "[cluster] this path may hold only ASCII letters, digits and _-+.,=@%:/"
        )


def _key_folder(options: ClusterOptions, run_folder: Path) -> Path:
    name = "shared_temp_directory"
    chosen = options.jobqueue.get(name) or _site_setting(options, name)
    folder = Path(os.path.expandvars(chosen)).expanduser().absolute() if chosen else run_folder
    _refuse_quoting(folder)
    return folder


@contextmanager
def _fresh_keys(folder: Path) -> Iterator[Security]:
    """A certificate for this attempt alone, where the workers can read it and no other user can."""
    made = Security.temporary()
    remove_leftovers(folder)
    private = temporary_in(folder)
    private.mkdir(mode=0o700)
    try:
        # SMB, FAT and many FUSE mounts ignore the mode, or give every file to one owner.
        found = private.stat()
        if found.st_mode & 0o077 or found.st_uid != os.geteuid():
            raise ConfigError(
                f"{printable(folder)} cannot keep the cluster's TLS key from other users: a new "
                f"private folder there has the mode {stat.filemode(found.st_mode)} and the owner "
                f"{found.st_uid}. In [cluster], set jobqueue.shared_temp_directory to a folder "
                'that the nodes see, such as "~"'
            )
        files = {"cert": private / "cert.pem", "key": private / "key.pem"}
        files["cert"].write_text(made.tls_client_cert)
        files["key"].touch(0o600)
        files["key"].write_text(made.tls_client_key)
        roles = ("client", "scheduler", "worker")
        paths = {f"tls_{role}_{name}": str(path) for role in roles for name, path in files.items()}
        yield Security(require_encryption=True, tls_ca_file=str(files["cert"]), **paths)
    finally:
        remove(private)
