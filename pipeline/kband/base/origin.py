"""Errors and warnings that name the file and the line of their cause."""

import warnings
from dataclasses import dataclass, field

from kband.base.errors import InputError, KbandWarning


@dataclass(frozen=True)
class Origin:
    """An input file or Python argument. `unit` is what it is counted in: line, row or item."""

    name: str
    unit: str = "line"
    quiet: bool = False
    noticed: set[str] = field(default_factory=set)
    """Shared by the files of one input, so that a folder of them gives each notice once."""

    def error(self, cause: str, number: int | None = None) -> InputError:
        """Make the error for a fault at this line or row; without a number, in the whole input."""
        return InputError(f"{self._place(number)}: {cause}")

    def notice(self, message: str, number: int | None = None) -> None:
        """Warn, unless this input has given the same warning before."""
        if not self.quiet and message not in self.noticed:
            self.noticed.add(message)
            warnings.warn(f"{self._place(number)}: {message}", KbandWarning, stacklevel=2)

    def _place(self, number: int | None) -> str:
        return self.name if number is None else f"{self.name}, {self.unit} {number}"
