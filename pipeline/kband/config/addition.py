"""Which options may be given when sequences are added to a run."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from kband.base.errors import ConfigError
from kband.config.execution import ExecutionOptions
from kband.config.inputs import InputOptions
from kband.config.job import Config
from kband.config.values import refuse_unknown

_ATTEMPT = {field.name for field in fields(ExecutionOptions)} - {"output", "overwrite"}
_READING = {field.name for field in fields(InputOptions)} - {"paired", "pairs"}
_OF_THE_NEW = {*_READING, "parts"}

FIXED = tuple(field.name for field in fields(Config) if field.name not in _ATTEMPT | _OF_THE_NEW)
"""The options that a run keeps when it grows."""


def split_options(
    settings: Mapping[str, Any], given: Mapping[str, Any]
) -> tuple[Config, dict[str, Any]]:
    """The options for the new sequences, and those for this attempt at aligning them.

    The new files are read as the run's `settings` say, unless other columns and so on are given.
    """
    refuse_unknown(given, [field.name for field in fields(Config)])
    if fixed := [name for name in given if name in FIXED]:
        raise ConfigError(f"{fixed[0]} cannot be given to add: the run keeps its own settings")
    inherited = {name: settings[name] for name in settings.keys() & _READING - {"query", "target"}}
    # The alphabet decides what symbols such as ? stand for, which a few sequences may not show.
    inherited["alphabet"] = settings["alphabet"]
    new = {name: value for name, value in given.items() if name in _OF_THE_NEW}
    return Config(**inherited | new), {name: given[name] for name in given.keys() & _ATTEMPT}
