"""Which instruction set the kernels use."""

import os

from kband import _kernels
from kband.base.errors import ConfigError
from kband.base.text import quoted

_VECTOR_BYTES = {"scalar": 0, "sse4": 16, "neon": 16, "avx2": 32, "avx512": 64}


def simd_level() -> str:
    """The widest instruction set that this CPU has and `KBAND_SIMD` allows."""
    cap = os.environ.get("KBAND_SIMD", "").strip().lower() or "avx512"
    if cap not in _VECTOR_BYTES:
        raise ConfigError(f"KBAND_SIMD is {quoted(cap)}, not one of {', '.join(_VECTOR_BYTES)}")
    return [name for name in _kernels.levels() if _VECTOR_BYTES[name] <= _VECTOR_BYTES[cap]][-1]
