"""Where clusters are written: a table or a uc file, and the centroids."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from kband.base.errors import ConfigError
from kband.base.text import printable
from kband.clustering.centroid_file import write_centroids
from kband.clustering.clusters import SCHEMA, Clusters
from kband.clustering.loading import Loaded
from kband.clustering.request import Request
from kband.clustering.source import RowSource
from kband.clustering.uc import write_uc
from kband.config.export import ENDINGS, ExportOptions, Format, format_of
from kband.config.job import is_device
from kband.config.paths import names_folder
from kband.export.destination import destination_for, opened, refuse_input_as_output
from kband.export.files import choose_format, export
from kband.results.results import Results
from kband.runs.run import Run

_FORMATS: tuple[Format, ...] = ("tsv", "csv", "parquet", "arrow", "uc")


@dataclass(frozen=True)
class Outputs:
    """A path is `-` for standard output, and None if that file is not wanted."""

    table: Path | None
    format: Format
    centroids: Path | None

    @classmethod
    def of(cls, request: Request) -> Self:
        """Refuse now what could not be written after the work, or would destroy an input."""
        config, centroids = request.config, request.options.centroids
        table = config.output
        format = config.format or (format_of(table) if table and _file(table) else "tsv")
        if format not in _FORMATS:
            endings = ", ".join(ENDINGS[each][0] for each in _FORMATS)
            fault = f"{format} cannot hold clusters" if format else printable(table)
            raise ConfigError(f"{fault}: give one of the endings {endings}, or such a --format")
        if table and centroids and table.resolve() == centroids.resolve():
            place = printable(_file(table) or "standard output")
            raise ConfigError(f"the clusters and the centroids both go to {place}: name two files")
        for path in filter(None, (table, centroids)):
            _check_place(path, request)
        if table:
            choose_format(_file(table), ExportOptions(format=format))
        return cls(table, format, centroids)

    @property
    def lasting_file(self) -> Path | None:
        """An output beside which unfinished work can be kept."""
        paths = filter(None, (self.table, self.centroids))
        return next((path for path in paths if _file(path) and not is_device(path)), None)

    def write(
        self, clusters: Clusters, loaded: Loaded, request: Request, source: RowSource | None
    ) -> None:
        """`source` has the members' rows with their centroids, if the linkage computes them."""
        if self.centroids:
            with opened(_file(self.centroids)) as file:
                write_centroids(clusters, file)
        if self.table and self.format == "uc":
            with opened(_file(self.table)) as file:
                write_uc(clusters, source, file)
        elif self.table:
            rows = Results(
                clusters.batches(), SCHEMA, loaded.inputs, loaded.scoring, request.config
            )
            export(rows, _file(self.table), ExportOptions(format=self.format))


def _file(path: Path) -> Path | None:
    return None if str(path) == "-" else path


def _check_place(path: Path, request: Request) -> None:
    if names_folder(path):
        raise ConfigError(f"{printable(path)} is a folder: name a file to write")
    refuse_input_as_output(request.config, path)
    if isinstance(request.source, Run):
        destination_for(request.source, str(path), overwrite=True)
