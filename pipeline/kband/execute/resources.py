"""How a process divides the CPUs and memory that it was given."""

from dataclasses import dataclass

from kband.base.allocation import given_cpus, given_memory
from kband.config.execution import ResourceOptions
from kband.engine.aligner import DEFAULT_MEMORY
from kband.runs.parts import GROUP_BYTES

# The interpreter and its libraries; and the least that makes a further thread worth starting.
PROCESS_BYTES = 160 << 20
_THREAD_BYTES = 32 << 20


@dataclass(frozen=True)
class Budget:
    """How one process spends what it has."""

    threads: int
    memory: int

    @property
    def kernel_bytes(self) -> int:
        """For each thread's kernels."""
        return min(DEFAULT_MEMORY, self._share // 2)

    @property
    def group_bytes(self) -> int:
        """For the rows that each thread holds before it writes them."""
        return min(GROUP_BYTES, self._share // 8)

    @property
    def _share(self) -> int:
        return max((self.memory - PROCESS_BYTES) // self.threads, _THREAD_BYTES // 4)


def budget_of(options: ResourceOptions) -> Budget:
    """What the options say; where they are silent, what the job was given."""
    memory = options.memory_bytes or given_memory()
    affordable = max(1, (memory - PROCESS_BYTES) // _THREAD_BYTES)
    return Budget(options.threads or min(given_cpus(), affordable), memory)
