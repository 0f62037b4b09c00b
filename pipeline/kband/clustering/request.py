"""What is to be clustered, and how: from flags, keywords or a config, checked before any work."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, Self

from kband.base.errors import ConfigError
from kband.clustering.stored import check_run, inherited_options
from kband.clustering.thresholds import THRESHOLDS, cuts_of
from kband.config import Config
from kband.config.clustering import ALIGNING_ONLY, ClusteringOptions
from kband.config.file import read_options
from kband.config.job import overridden
from kband.config.values import as_path, build, refuse_unknown
from kband.runs.layout import MANIFEST
from kband.runs.run import Run

_OWN = [field.name for field in fields(ClusteringOptions)]


@dataclass(frozen=True)
class Request:
    """The `source` is a `Run`, or sequences in any form that can be read."""

    source: object
    config: Config
    options: ClusteringOptions

    @classmethod
    def of(cls, source: object, keywords: Mapping[str, Any]) -> Self:
        """The source may also be a run folder, a `Config` or a config file. Keywords override."""
        refuse_unknown(keywords, [*_OWN, *(field.name for field in fields(Config))])
        given = {name: value for name, value in keywords.items() if name not in _OWN}
        if (configured := _configured(source)) is not None:
            given = overridden(configured, given)
            if (source := given.get("query")) is None:
                raise ConfigError("no sequences to cluster: give a query")
        if isinstance(source, str | os.PathLike):
            given["query"] = path = as_path("sequences", source)
            source = Run(path) if _is_run(path) else source
        if isinstance(source, Run):
            given = inherited_options(source, given) | {"query": None}
        config = Config(**given)
        own = {name: keywords[name] for name in _OWN if name in keywords}
        options = build(ClusteringOptions, vars(config.clustering or ClusteringOptions()) | own)
        _check(config, options)
        if isinstance(source, Run):
            check_run(source, config)
        return cls(source, config, options)

    def printing(self) -> Self:
        """This request, with standard output as its output if it names none."""
        return replace(self, config=replace(self.config, output=self.config.output or Path("-")))


def _configured(source: object) -> dict[str, Any] | None:
    """The options that are set, if the source is a config."""
    if isinstance(source, Config):
        return {name: it for name, it in vars(source).items() if it != getattr(Config, name)}
    if isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".toml":
        return read_options(as_path("config", source), Config)
    return None


def _is_run(path: Path) -> bool:
    try:
        return path.is_dir() and (path / MANIFEST).exists()
    except OSError:
        return False  # the reader will say what is wrong with the name


def _check(config: Config, options: ClusteringOptions) -> None:
    for name in ALIGNING_ONLY:
        if getattr(config, name) != getattr(Config, name):
            raise ConfigError(f"{name} is an option of aligning, not of clustering: leave it out")
    if not cuts_of(config):
        names = ", ".join(threshold.option for threshold in THRESHOLDS)
        raise ConfigError(f"clustering needs a threshold: give one of {names}")
    if options.linkage in ("complete", "average") and [*cuts_of(config)] == [THRESHOLDS[-1]]:
        raise ConfigError(
            f"{options.linkage} linkage needs a distance, and an E-value is none: "
            "add a threshold such as min_score"
        )
