"""How a process divides the CPUs and memory that it was given."""

from dataclasses import dataclass

from kband.base.allocation import given_cpus, given_memory
from kband.config.execution import ResourceOptions
from kband.engine.aligner import DEFAULT_MEMORY
from kband.runs.parts import GROUP_BYTES

# Memory for the interpreter and its libraries; and the least with which a thread is started.
PROCESS_BYTES = 160 << 20
_THREAD_BYTES = 32 << 20


@dataclass(frozen=True)
class Budget:
    """The threads and the bytes of memory that one process may use."""

    threads: int
    memory: int

    @property
    def kernel_bytes(self) -> int:
        """The working memory of each thread's kernels."""
        return min(DEFAULT_MEMORY, self._share // 2)

    @property
    def group_bytes(self) -> int:
        """How many bytes of rows each thread holds before it writes them."""
        return min(GROUP_BYTES, self._share // 8)

    @property
    def _share(self) -> int:
        return max((self.memory - PROCESS_BYTES) // self.threads, _THREAD_BYTES // 4)


def budget_of(options: ResourceOptions) -> Budget:
    """The threads and memory in the options; by default, those that the job was given."""
    memory = options.memory_bytes or given_memory()
    affordable = max(1, (memory - PROCESS_BYTES) // _THREAD_BYTES)
    return Budget(options.threads or min(given_cpus(), affordable), memory)
