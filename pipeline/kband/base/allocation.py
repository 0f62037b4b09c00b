"""The CPUs and memory that this job was given, which may be far less than the machine has."""

import math
import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path

_CPU_VARIABLES = (
    "SLURM_CPUS_PER_TASK",
    "SLURM_CPUS_ON_NODE",
    "NCPUS",  # PBS Pro
    "PBS_NUM_PPN",  # Torque
    "NSLOTS",  # SGE
    "LSB_DJOB_NUMPROC",  # LSF
)


def given_cpus(environment: Mapping[str, str] = os.environ, root: Path = Path("/")) -> int:
    """The least of the affinity mask, the cgroups' quotas and the queue system's allocation."""
    affinity = getattr(os, "sched_getaffinity", None)
    limits = [len(affinity(0)) if affinity else os.cpu_count() or 1]
    limits += [_positive(environment.get(name)) for name in _CPU_VARIABLES]
    for numbers in _cgroups(root, "cpu", ("max", "cfs_quota_us", "cfs_period_us")):
        if len(numbers) == 2 and all(numbers):
            limits.append(math.ceil(numbers[0] / numbers[1]))
    return min(filter(None, limits))


def given_memory(environment: Mapping[str, str] = os.environ, root: Path = Path("/")) -> int:
    """The least of the machine's memory, the cgroups' limits and SLURM's allocation, in bytes."""
    cpus = _positive(
        environment.get("SLURM_CPUS_PER_TASK") or environment.get("SLURM_CPUS_ON_NODE")
    )
    limits = [
        os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
        _positive(environment.get("SLURM_MEM_PER_NODE")) << 20,
        _positive(environment.get("SLURM_MEM_PER_CPU")) * cpus << 20,
    ]
    for numbers in _cgroups(root, "memory", ("max", "high", "limit_in_bytes")):
        limits += numbers
    return min(filter(None, limits))


@cache
def _cgroups(root: Path, controller: str, settings: tuple[str, ...]) -> list[list[int]]:
    """The numbers in these settings, for this process's cgroup and for each one above it."""
    found = []
    for line in _read(root / "proc/self/cgroup").splitlines():
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(name.lstrip("/"))
            mount = root / "sys/fs/cgroup" / (controller if controllers else "")
            for level in (group, *group.parents):
                texts = (_read(mount / level / f"{controller}.{setting}") for setting in settings)
                found.append([_positive(word) for text in texts for word in text.split()])
    return found


def _read(path: Path) -> str:
    try:
        return path.read_text().strip()
    except OSError:
        return ""


def _positive(text: str | None) -> int:
    """0 for no limit, which is variously written as nothing, `max` or -1."""
    return int(text) if text and text.isdecimal() else 0
