"""Recording the options that a run's rows depend on, and comparing them when it is resumed."""

import json
import re
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import tomli_w

from kband.base.atomic import publish_text
from kband.base.text import printable
from kband.base.urls import Url
from kband.config import Config
from kband.config.alignment import AlignmentOptions
from kband.config.file import anchored
from kband.config.inputs import InputOptions
from kband.config.job import is_device
from kband.runs.layout import CONFIG
from kband.scoring.matrices import matrix_names
from kband.scoring.scoring import Scoring

_INPUT = [field.name for field in fields(InputOptions)]
_RECORDED = [*_INPUT, *(field.name for field in fields(AlignmentOptions)), "format", "parts"]
# Files are compared by what they hold, and a preset by the values that it stands for.
_NOT_COMPARED = {*_INPUT, "preset"} - {"paired"}
_UNDECODED = re.compile("[\udc80-\udcff]")

_HEADING = """\
# The settings of this run, resolved. To carry it on:  kband run THIS_FOLDER
# To repeat it elsewhere:  kband run THIS_FILE -o NEW_FOLDER

"""
_GROWN = """\
# Sequences were added to this run. This file names the first input only; to repeat the whole run,
# `kband add` the files that manifest.json lists under "added" as well.
"""


def settings_of(config: Config, scoring: Scoring | None = None) -> dict[str, Any]:
    """The options that are set, with absolute paths and with what `scoring` has resolved."""
    values = {name: getattr(config, name) for name in _RECORDED}
    values |= {
        "free_ends": sorted(config.listed_ends) or None,
        "min_identity": config.least_identity,
        "min_coverage": config.least_coverage,
        "max_distance": config.most_distance,
        "format": config.format if config.writes_folder and config.format else "parquet",
    }
    values |= scoring.as_options() if scoring else {}
    return _recorded(values)


def input_settings(options: InputOptions) -> dict[str, Any]:
    """Like `settings_of`, for the input options alone."""
    return _recorded({name: getattr(options, name) for name in _INPUT})


def _recorded(values: dict[str, Any]) -> dict[str, Any]:
    declared = {field.name: field for field in fields(Config)}
    return {
        name: value
        if _is_matrix_name(name, value)
        else _plain(anchored(declared[name], value, Path.cwd()))
        for name, value in values.items()
        if value is not None
    }


def save_config(folder: Path, settings: dict[str, Any]) -> None:
    """Write the run's `config.toml`."""
    # TOML cannot hold a path that is not UTF-8. The manifest can, and stands in for it.
    kept = {name: value for name, value in settings.items() if not _UNDECODED.search(str(value))}
    publish_text(folder / CONFIG, _HEADING + tomli_w.dumps({"output": "."} | kept))


def note_addition(folder: Path) -> None:
    """Say in `config.toml`, which the user may have edited, that it is no longer the whole run."""
    with suppress(FileNotFoundError):
        if _GROWN not in (text := (folder / CONFIG).read_text("utf-8")):
            publish_text(folder / CONFIG, _GROWN + text)


def same_sources(old: dict[str, Any], new: dict[str, Any]) -> bool:
    """Whether two sets of settings name the same input files, to be read in the same way."""
    defaults = {name: getattr(Config, name) for name in _INPUT}
    return all((defaults | old)[name] == (defaults | new)[name] for name in _INPUT)


def changes(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    """Describe each changed setting that makes it another run."""
    # An older run does not record the newer options: it has their defaults.
    old, new = ({name: getattr(Config, name) for name in _RECORDED} | side for side in (old, new))
    return [
        f"{name} was {_shown(old[name])}, and is now {_shown(new[name])}"
        for name in _RECORDED
        if name not in _NOT_COMPARED and _label(old[name]) != _label(new[name])
    ]


def scores_differ(old: dict[str, Any], new: dict[str, Any]) -> bool:
    """Whether two recorded scorings differ in the values read from a matrix or gap file."""
    return any(old.get(key) != new.get(key) for key in (old | new).keys() - _RECORDED)


def _is_matrix_name(name: str, value: object) -> bool:
    """A built-in matrix wins over a file of the same name."""
    return name == "matrix" and value in matrix_names()


def _label(value: object) -> object:
    """A matrix file may move, so only its name is compared here, and its values elsewhere."""
    return Path(value).name if isinstance(value, str) else value


def _shown(value: object) -> str:
    return "not set" if value is None else printable(json.dumps(value, ensure_ascii=False), 200)


def _plain(value: object) -> object:
    if isinstance(value, Url):
        return str(value)
    if isinstance(value, Path):
        # A link's own name is kept, because its ending may give the format.
        special = str(value) == "-" or is_device(value) or value.name == ".."
        return str(value if special else value.parent.resolve() / value.name)
    return list(value) if isinstance(value, tuple) else value
