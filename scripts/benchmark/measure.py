"""Time one call and measure its peak memory, in a new process."""

import multiprocessing
import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np
from aligners import ALIGNERS
from numpy.typing import NDArray
from programs import Options
from workloads import Pairs


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    """The process's peak, with Python, the sequences and the results."""
    scores: NDArray[np.float64] | None


def measure(aligner: str, pairs: Pairs, options: Options) -> Measured:
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_measure, aligner, pairs, options).result()


def _measure(aligner: str, pairs: Pairs, options: Options) -> Measured:
    warnings.simplefilter("ignore")
    call = ALIGNERS[aligner](pairs, options)
    start = time.perf_counter()
    scores = call()
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Measured(seconds, megabytes, None if scores is None else np.array(scores, float))
