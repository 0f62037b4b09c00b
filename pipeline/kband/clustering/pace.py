"""The steps of a clustering: how large the next may be, and how far the whole has come."""

import time

from kband.base.quantities import duration
from kband.execute.progress import Display

# A checkpoint comes between two steps, so a kill loses about this many seconds.
_STEP_SECONDS = 60.0


class Pace:
    """Times the steps, and shows progress through them."""

    def __init__(self, display: Display) -> None:
        self._display = display
        self.begin("comparing equal sequences", 0, 0)

    def begin(self, stage: str, low: float, high: float) -> None:
        """Start a step that takes its stage from one share of the work to another."""
        self._stage, self._done, self._low, self._high = stage, low, low, high
        self._began = time.monotonic()

    def show(self, share: float) -> None:
        """Show that the step has come this far. The bar never goes back within a step."""
        self._done = max(self._done, self._low + share * (self._high - self._low))
        self._display.show(self._done, lambda seconds: f"{self._stage}, {duration(seconds)} so far")

    def next_size(self, size: int, growth: float) -> int:
        """The size of the next step: up to `growth` times this one's, if that is quick enough."""
        seconds = max(time.monotonic() - self._began, 1e-3)
        return max(1, int(size * min(growth, _STEP_SECONDS / seconds)))
