"""All the options of a job."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack

from kband.base.errors import ConfigError
from kband.config.alignment import AlignmentOptions, preset_rules
from kband.config.clustering import ClusteringOptions
from kband.config.execution import MOST_PARTS, ExecutionOptions
from kband.config.export import ExportOptions, format_of, has_file_ending, no_format
from kband.config.file import expanded, read_options
from kband.config.inputs import InputOptions
from kband.config.keywords import RunKeywords, TableKeywords
from kband.config.option import option
from kband.config.paths import names_folder
from kband.config.values import as_path, convert, refuse_unknown

PART_FORMATS = ("parquet", "arrow")


@dataclass(frozen=True, kw_only=True)
class Config(ExecutionOptions, ExportOptions, AlignmentOptions, InputOptions):
    """A job: what to read, how to align it, where to run it and where to write it.

    The keywords are the command line's options, with `_` for `-`. They are checked at once.
    """

    parts: int | None = option(
        None, "Execution", "Cut the run into about N parts. Default: by its estimated work.", "N"
    )
    clustering: ClusteringOptions | None = None

    if TYPE_CHECKING:
        # The fields' types are those after conversion: a caller may give a str for a Path.
        def __init__(self, **options: Unpack[RunKeywords]) -> None: ...

    def __new__(cls, **options: Any) -> Self:
        # `__init__` would raise a TypeError for a mistyped keyword, with no suggestion.
        refuse_unknown(options, [field.name for field in fields(cls)])
        return super().__new__(cls)

    def __post_init__(self) -> None:
        super().__post_init__()
        for field in fields(self):
            value = convert(field.name, field.type, getattr(self, field.name))
            object.__setattr__(self, field.name, expanded(field.name, value))
        self.check_inputs()
        self.check_alignment()
        self.check_execution()
        if self.parts is not None and not 1 <= self.parts <= MOST_PARTS:
            raise ConfigError(f"parts must be from 1 to {MOST_PARTS}, not {self.parts}")
        output = self.output
        if output and _is_named_as_file(output) and not (self.format or format_of(output)):
            raise ConfigError(f"{no_format(output)}; a trailing slash makes it a run folder")

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], /, **overrides: Unpack[RunKeywords]) -> Self:
        """A TOML config, whose paths are relative to it. Keywords override its keys."""
        return cls(**overridden(read_options(as_path("config", path), cls), overrides))

    @property
    def writes_folder(self) -> bool:
        """Whether `output` is a run folder, rather than one file or standard output."""
        if self.output is None or not _may_be_run_folder(self.output):
            return False
        return self.format in (None, *PART_FORMATS) and not self.as_matrix


def alignment_options(config: Config) -> AlignmentOptions:
    """The part of a config that a row depends on. Unlike the whole, it can be hashed."""
    names = (field.name for field in fields(AlignmentOptions))
    return AlignmentOptions(**{name: getattr(config, name) for name in names})


def in_memory_config(options: Mapping[str, Any]) -> Config:
    """The config of a function that returns its rows, which has no output and no cluster."""
    config = Config(**options)
    if misplaced := sorted(options.keys() - TableKeywords.__annotations__.keys()):
        raise ConfigError(f"{misplaced[0]} is an option of kband.run, not of a job in memory")
    return config


def overridden(options: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Merge overrides into options.

    If the output becomes a file or a stream, the old `format` is dropped in two cases: the new
    name's ending gives a format, or the old one was the format of a run folder's parts.
    Values that the old preset had filled in are dropped when a new preset is given.
    """
    if "preset" in overrides:
        filled = preset_rules(options.get("preset")).items()
        options = dict(option for option in options.items() if option not in filled)
    if overrides.get("output"):
        output = as_path("output", overrides["output"])
        of_parts = options.get("output") and options.get("format") in PART_FORMATS
        if not _may_be_run_folder(output) and (format_of(output) or of_parts):
            options = options | {"format": None}
    return {**options, **overrides}


def is_device(path: Path) -> bool:
    """Whether a path is a pipe or a device, next to which no run folder can be made."""
    return path.parent in (Path("/dev"), Path("/dev/fd")) or path.is_fifo()


def _may_be_run_folder(path: Path) -> bool:
    return not (str(path) == "-" or is_device(path) or _is_named_as_file(path))


def _is_named_as_file(path: Path) -> bool:
    return has_file_ending(path) and not names_folder(path)
