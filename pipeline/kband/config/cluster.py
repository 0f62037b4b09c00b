"""The `[cluster]` table: the jobs that dask-jobqueue asks a queue system for."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal

from kband.base.errors import ConfigError
from kband.config.values import parse_memory


@dataclass(frozen=True, kw_only=True)
class ClusterOptions:
    """`cores`, `memory` and `walltime` are those of one job, which runs one worker."""

    system: Literal["slurm", "pbs", "sge", "lsf"] = "slurm"
    jobs: int = 4
    cores: int = 4
    memory: str = "4GB"
    walltime: str = "04:00:00"
    queue: str | None = None
    account: str | None = None
    interface: str | None = None
    directives: tuple[str, ...] = ()
    prologue: tuple[str, ...] = ()
    tls: bool = True
    dashboard: str | None = None
    jobqueue: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("jobs", "cores"):
            if getattr(self, name) < 1:
                raise ConfigError(f"cluster.{name} must be at least 1, not {getattr(self, name)}")
        parse_memory("cluster.memory", self.memory)
        if self.seconds < 60:
            raise ConfigError(f"cluster.walltime must be at least a minute, not {self.walltime}")

    @property
    def seconds(self) -> int:
        """`walltime`, in seconds."""
        found = re.fullmatch(r"(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)", self.walltime)
        if not found:
            raise ConfigError(
                f"cluster.walltime must be HH:MM:SS or DAYS-HH:MM:SS, not {self.walltime!r}"
            )
        days, hours, minutes, seconds = (int(number or 0) for number in found.groups())
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
