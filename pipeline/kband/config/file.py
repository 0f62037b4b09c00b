"""Options in a TOML file."""

import os
import tomllib
from collections.abc import Collection, Iterator
from dataclasses import Field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kband.base.errors import ConfigError
from kband.base.text import printable
from kband.base.text_files import read_text
from kband.config.clustering import ClusteringOptions
from kband.config.paths import path_of, seen_from, with_home
from kband.config.values import alternatives, convert, refuse_unknown

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

# Text options that may name a file, each with the prefix that comes before the file name.
_MAYBE_FILES = {"matrix": "", "scheduler": "", "gap_function": "table:"}


def read_options(path: str | os.PathLike[str], kind: "type[DataclassInstance]") -> dict[str, Any]:
    """Read and check a config's options. Its paths are taken as relative to its folder."""
    declared = {field.name: field for field in fields(kind)}
    options: dict[str, Any] = {}
    try:
        for key, value in _entries(_parse(read_text(path)), declared):
            name = key.replace("-", "_")
            if isinstance(value, dict) and name not in declared:
                raise ConfigError(f"there is no table [{printable(key)}]: put its keys at the top")
            refuse_unknown([name], declared)
            if name in options:
                raise ConfigError(f"{name} is given twice")
            value = convert(name, declared[name].type, value)
            options[name] = anchored(declared[name], value, path_of(path).parent)
    except ConfigError as error:
        raise ConfigError(f"{printable(os.fspath(path))}: {error}") from None
    return options


def _entries(document: dict[str, Any], declared: Collection[str]) -> Iterator[tuple[str, Any]]:
    """The keys and values. Top-level options that are written in `[clustering]` are moved up."""
    for key, value in document.items():
        if key == "clustering" and isinstance(value, dict):
            table = {name.replace("-", "_"): each for name, each in value.items()}
            yield from ((name, each) for name, each in table.items() if name in declared)
            value = {name: each for name, each in table.items() if name not in declared}
        yield key, value


def anchored(field: Field[Any], value: Any, folder: Path) -> Any:
    """An option's value, with any relative file name in it joined to `folder`."""
    if Path in alternatives(field.type) and isinstance(value, Path) and str(value) != "-":
        return seen_from(folder, value)
    if isinstance(value, ClusteringOptions) and value.centroids and str(value.centroids) != "-":
        return replace(value, centroids=seen_from(folder, value.centroids))
    value, prefix = expanded(field.name, value), _MAYBE_FILES.get(field.name)
    if prefix is not None and isinstance(value, str) and value.startswith(prefix):
        file = folder / value.removeprefix(prefix)
        if prefix or file.suffix == ".json" or os.path.isfile(file):  # noqa: PTH113 (never raises)
            return f"{prefix}{file}"
    return value


def expanded(name: str, value: Any) -> Any:
    """The value of an option, with `~` expanded where its text may name a file."""
    prefix = _MAYBE_FILES.get(name)
    if prefix is None or not isinstance(value, str) or not value.startswith(prefix):
        return value
    return value if "\0" in value else prefix + with_home(value.removeprefix(prefix))


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        if "\u00a0" in text:
            # No-break spaces come with text that was pasted from a web page.
            return _parse(text.replace("\u00a0", " "))
        hint = ""
        if any(quote in text for quote in "\u201c\u201d\u2018\u2019"):
            hint = "; use straight quotes"
        elif "\\" in text:
            hint = "; write a path with backslashes in 'single quotes'"
        elif "Invalid value" in str(error):
            hint = '; text goes in "quotes", and true and false are in lower case'
        raise ConfigError(f"not a TOML config: {error}{hint}") from None
    except (RecursionError, ValueError):
        raise ConfigError("not a TOML config: a value is too long or too deeply nested") from None
