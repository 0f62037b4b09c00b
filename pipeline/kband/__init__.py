"""An exact, distributed, batch sequence aligner."""

import importlib
from typing import TYPE_CHECKING, Any

from kband.base.errors import ConfigError, InputError, KbandError, KbandWarning, RunError

if TYPE_CHECKING:
    from kband.api import add, align_pairs, all_vs_all, bag, cluster, open_run, run
    from kband.config import Config
    from kband.engine.cooptimal import CoOptimal
    from kband.export.matrix import PairMatrix, to_matrix
    from kband.pairwise import Aligner, align, all_alignments
    from kband.results.alignment import Alignment
    from kband.runs.run import Run
    from kband.runs.status import Status

__version__ = "0.1.0"

__all__ = [
    "Aligner",
    "Alignment",
    "CoOptimal",
    "Config",
    "ConfigError",
    "InputError",
    "KbandError",
    "KbandWarning",
    "PairMatrix",
    "Run",
    "RunError",
    "Status",
    "add",
    "align",
    "align_pairs",
    "all_alignments",
    "all_vs_all",
    "bag",
    "cluster",
    "open_run",
    "run",
    "to_matrix",
]

# Each name is imported on first use, so that `kband --help` loads neither Arrow nor Dask.
_HOMES = {
    "Aligner": "pairwise",
    "Alignment": "results.alignment",
    "CoOptimal": "engine.cooptimal",
    "Config": "config",
    "PairMatrix": "export.matrix",
    "Run": "runs.run",
    "Status": "runs.status",
    "align": "pairwise",
    "all_alignments": "pairwise",
    "to_matrix": "export.matrix",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'kband' has no attribute {name!r}")
    value = getattr(importlib.import_module(f"kband.{_HOMES.get(name, 'api')}"), name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
