"""How an option is declared. Nothing heavy is imported, so that `--help` answers at once."""

from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class About:
    """How `--help` shows an option: its heading, its text, and the name of its value."""

    group: str
    help: str
    metavar: str | None = None


def option(default: T, group: str, help: str, metavar: str | None = None) -> T:
    """Declare a dataclass field that is also a flag, a config key and a keyword."""
    return field(default=default, metadata={"about": About(group, help, metavar)})
