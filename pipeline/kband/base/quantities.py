"""Formatting of durations, sizes and rates for messages."""


def duration(seconds: float) -> str:
    """Format a time, such as `4.2 s`, `35 min` and `3.1 days`."""
    for unit, size in (("years", 31_557_600), ("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{_short(seconds / size)} {unit}"
    return f"{_short(seconds)} s"


def size(count: float) -> str:
    """Format a number of bytes. Units are powers of 1024, as for `--memory`."""
    for power, unit in ((5, "PB"), (4, "TB"), (3, "GB"), (2, "MB")):
        if count >= 1024**power:
            return f"{_short(count / 1024**power)} {unit}"
    return f"{_short(count / 1024)} kB"


def rate(pairs: int, seconds: float) -> str:
    """Format a speed in pairs per second."""
    return f"{_short(pairs / max(seconds, 1e-3))} pairs/s"


def _short(value: float) -> str:
    if value < 0.095:
        return f"{value:.1g}"
    return f"{value:.1f}" if value < 9.95 else f"{value:,.0f}"
