"""Where a value came from, for the messages about it."""

import warnings
from dataclasses import dataclass, field

from kband.base.errors import InputError, KbandWarning


@dataclass(frozen=True)
class Origin:
    """A file or a Python argument, and what its numbered places are called."""

    name: str
    unit: str = "line"
    quiet: bool = False
    noticed: set[str] = field(default_factory=set)
    """Shared by the files of one input, so that a folder of them gives each notice once."""

    def error(self, cause: str, number: int | None = None) -> InputError:
        """The error for a fault at this line or row, or in the whole."""
        return InputError(f"{self._place(number)}: {cause}")

    def notice(self, message: str, number: int | None = None) -> None:
        """Warn, the first time that this message applies."""
        if not self.quiet and message not in self.noticed:
            self.noticed.add(message)
            warnings.warn(f"{self._place(number)}: {message}", KbandWarning, stacklevel=2)

    def _place(self, number: int | None) -> str:
        return self.name if number is None else f"{self.name}, {self.unit} {number}"
