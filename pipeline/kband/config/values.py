"""Converting the value of a flag, a config key or a keyword to the type of its option."""

import difflib
import numbers
import os
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import fields, is_dataclass
from decimal import Decimal
from pathlib import Path
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Any, Literal, TypeVar, Union, get_args, get_origin

from kband.base.errors import ConfigError
from kband.config.paths import path_of

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Options = TypeVar("Options", bound="DataclassInstance")

LEAST_MEMORY = 16 << 20

_KINDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    Path: "a path",
    tuple: "a list of text",
    Callable: "a function",
}
# Other tools' names for modes. The closest spelling, `global` or `local`, would be wrong advice.
_MEANINGS = dict.fromkeys(("semiglobal", "glocal", "endsfree"), ("fitting", "overlap"))


def build(kind: type[Options], given: Mapping[str, object]) -> Options:
    """Make an options class from given values. The first wrong one raises a `ConfigError`."""
    declared = {field.name: field.type for field in fields(kind)}
    refuse_unknown(given, declared)
    return kind(**{name: convert(name, declared[name], value) for name, value in given.items()})


def refuse_unknown(names: Collection[str], known: Collection[str]) -> None:
    """Raise a `ConfigError` for the first name that is not a known option."""
    for name in names:
        if name not in known:
            raise ConfigError(f"unknown option {name!r}{suggestion(name, known)}")


def suggestion(word: str, known: Collection[str]) -> str:
    """`; did you mean ...?` for a mistyped word, or an empty string if no known word is close."""
    typed = str(word).lower()
    meant = [each for each in _MEANINGS.get(re.sub(r"[-_ ]", "", typed), ()) if each in known]
    nearest = meant or difflib.get_close_matches(typed, list(known), n=1)
    return f"; did you mean {' or '.join(map(repr, nearest))}?" if nearest else ""


def alternatives(declared: object) -> tuple[Any, ...]:
    """The members of a union; of any other type, the type itself."""
    return get_args(declared) if get_origin(declared) in (Union, UnionType) else (declared,)


def choices(declared: object) -> tuple[str, ...]:
    """The strings that the `Literal` members of a type allow."""
    listed = (kind for kind in alternatives(declared) if get_origin(kind) is Literal)
    return tuple(word for kind in listed for word in get_args(kind))


def convert(name: str, declared: object, value: object) -> Any:
    """Convert a value to the first of the declared types that fits, or raise a `ConfigError`."""
    kinds = alternatives(declared)
    if value is None and NoneType in kinds:
        return None
    words = choices(declared)
    if isinstance(value, str) and (word := value.lower().replace("_", "-")) in words:
        return word
    plain = [get_origin(kind) or kind for kind in kinds]
    for kind in plain:
        if (converted := _as(kind, value)) is not None:
            return converted
    expected = [*words, *(_KINDS.get(k, "a table") for k in plain if k not in (NoneType, Literal))]
    listing = " or ".join(filter(None, [", ".join(expected[:-1]), expected[-1]]))
    raise ConfigError(f"{name} must be {listing}, not {value!r}{suggestion(str(value), words)}")


def _as(kind: Any, value: Any) -> object:
    if kind is bool or isinstance(value, bool):
        return value if kind is type(value) else None
    if kind in (int, float) and isinstance(value, str | numbers.Real | Decimal):
        try:
            return kind(str(value))
        except ValueError:
            return None
    if kind in (str, Path) and isinstance(value, str | os.PathLike):
        text = os.fspath(value)
        if kind is str:
            return str(text)
        return path_of(value) if text and "\0" not in text else None
    if kind is tuple and isinstance(value, list | tuple | set | frozenset):
        return tuple(value) if all(isinstance(item, str) for item in value) else None
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, Mapping):
        return build(kind, value)
    return value if isinstance(kind, type) and isinstance(value, kind) else None


def as_path(name: str, given: object) -> Path:
    """Convert a function's or a command's path argument by the same rules as a path option."""
    path: Path = convert(name, Path, given)
    return path


def parse_memory(name: str, given: int | str) -> int:
    """The bytes in 500M, 4GB or 1.5 GiB. As in SLURM, every unit is a power of 1024."""
    found = re.fullmatch(r"(\d{1,18}(?:\.\d+)?) ?(?:([kmgt])i?)?b?", str(given).strip().lower())
    if not found:
        raise ConfigError(f"{name} must be an amount such as 500MB or 4GB, not {given!r}")
    amount = int(float(found[1]) * 1024 ** " kmgt".index(found[2] or " "))
    if amount < LEAST_MEMORY:
        raise ConfigError(
            f"{name} must be at least {LEAST_MEMORY >> 20}MB, not {given}: "
            "write it with its unit, such as 500MB or 4GB"
        )
    return amount
