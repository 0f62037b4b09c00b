"""Gap costs that are not affine: a formula, a table, or a Python function."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from kband.base.errors import ConfigError
from kband.base.text import printable, quoted
from kband.scoring.gap_file import read_gap_table
from kband.scoring.numbers import NUMBER

PRECISION = Decimal("0.0001")
"""Logarithmic costs, tables and the values of Python functions are rounded to this."""

LONGEST = 5_000
"""The longest sequence that the kernel for general gap costs takes, as its time is cubic."""

_FORMS = {
    "log": "OPEN,SCALE",
    "two-piece": "O1,E1,O2,E2",
    "costs": "C1,C2,...",
    "table": "FILE",
}


@dataclass(frozen=True)
class GapFunction:
    """One of the `_FORMS`. The numbers of a table are the costs that were read from its `file`."""

    form: str
    numbers: tuple[Decimal, ...]
    file: str | None = None

    def __str__(self) -> str:
        return f"{self.form}:{self.file or self.listed}"

    @property
    def listed(self) -> str:
        """The numbers, joined by commas."""
        return ",".join(f"{number.normalize():f}" for number in self.numbers)

    @property
    def pieces(self) -> list[tuple[Decimal, Decimal]]:
        """The (open, extend) cost of each piece of a two-piece function; otherwise empty."""
        numbers = self.numbers if self.form == "two-piece" else ()
        return list(zip(numbers[::2], numbers[1::2], strict=True))

    @property
    def steps(self) -> tuple[Decimal, ...]:
        """Every cost is a sum of whole multiples of these."""
        return (PRECISION,) if self.form == "log" else self.numbers

    def cost(self, length: int) -> Decimal:
        """A gap's cost. Past its end, a table keeps rising by its last step, but never falls."""
        if self.form == "log":
            opening, scale = self.numbers
            return _rounded(opening + scale * Decimal(math.log(length)))
        if self.pieces:
            return min(opening + (length - 1) * extension for opening, extension in self.pieces)
        if length <= len(self.numbers):
            return self.numbers[length - 1]
        return self.numbers[-1] + (length - len(self.numbers)) * _last_step(self.numbers)


def parse_gap_function(text: str) -> GapFunction:
    """The function that a value of `gap_function` names."""
    form, rest = _split(text)
    if form not in _FORMS:
        forms = ", ".join(map(":".join, _FORMS.items()))
        raise ConfigError(f"gap_function must be one of {forms}; not {quoted(text)}")
    if file := table_file(text):
        return GapFunction(form, _penalties(read_gap_table(file), printable(file)), file)
    words = [word.strip() for word in rest.split(",")]
    counted = form == "costs" or len(words) == len(_FORMS[form].split(","))
    if not (counted and all(map(NUMBER.fullmatch, words))):
        raise ConfigError(f"gap_function must be {form}:{_FORMS[form]}, not {quoted(text)}")
    numbers = [Decimal(word) for word in words]
    if form == "costs":
        return GapFunction(form, _penalties(numbers, "gap_function"))
    _check_size(numbers, "gap_function")
    return GapFunction(form, tuple(map(abs, numbers)))


def table_file(text: str) -> str | None:
    """The file that a value of `gap_function` names, if it names one."""
    form, rest = _split(text)
    return rest if form == "table" and rest else None


def tabulated(function: Callable[[int], float], longest: int) -> GapFunction:
    """A table of a Python function's costs, for gaps of up to `longest` letters."""
    values = []
    for length in range(1, min(max(longest, 1), LONGEST) + 1):
        try:
            values.append(Decimal(str(float(function(length)))))
        except Exception as error:
            raise ConfigError(
                f"gap_function({length}) must return the cost of a gap of that length, "
                f"but raised {type(error).__name__}: {printable(error)}"
            ) from error
    costs = list(_penalties(values, "gap_function"))
    # Drop the trailing costs that `cost` can extrapolate from the last step.
    while len(costs) > 1 and costs[-1] - costs[-2] == _last_step(costs[-3:-1]):
        costs.pop()
    return GapFunction("costs", tuple(costs))


def _split(text: str) -> tuple[str, str]:
    form, _, rest = text.partition(":")
    return form.strip().lower().replace("_", "-"), rest


def _last_step(costs: Sequence[Decimal]) -> Decimal:
    return max(costs[-1] - (costs[-2] if len(costs) > 1 else 0), Decimal(0))


def _penalties(values: list[Decimal], source: str) -> tuple[Decimal, ...]:
    _check_size(values, source)
    if min(values) < 0 < max(values):
        raise ConfigError(
            f"{source} has both positive and negative costs: a gap cannot earn a score"
        )
    return tuple(abs(_rounded(value)) for value in values)


def _check_size(values: list[Decimal], source: str) -> None:
    for value in values:
        if not value.is_finite() or abs(value) > 10**9:
            raise ConfigError(f"{source}: a cost must be at most 1e9 in size, not {value:g}")


def _rounded(value: Decimal) -> Decimal:
    return value.quantize(PRECISION)
