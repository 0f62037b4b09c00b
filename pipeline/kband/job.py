"""A job that is written to disk. `Job.run` is kband's main function.

1. Prepare (`runs.prepare`): read and store the sequences, then `plan_job`.
2. Align (`execute.runner`): each partition that is still missing becomes a part of the run folder.
3. Write (`outputs`): keep the folder, or export its rows to a file or a stream.

A job in memory (`execute.in_memory`) has the same `plan_job` and aligner, and no folder.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from kband.base.errors import ConfigError, KbandError, RunError
from kband.base.text import command, printable
from kband.config import Config
from kband.config.addition import split_options
from kband.config.file import read_options
from kband.config.job import overridden
from kband.config.values import as_path
from kband.execute.progress import reading_shown
from kband.execute.runner import Runner
from kband.outputs import FolderOutput, Output, output_for
from kband.runs.grow import add_sequences
from kband.runs.layout import CONFIG, MANIFEST, MARKER
from kband.runs.manifest import Manifest
from kband.runs.prepare import prepare
from kband.runs.run import Run
from kband.runs.staging import staging_folder
from kband.sequences.readers.files import looks_like_input

if TYPE_CHECKING:
    from distributed import Client


class Job(NamedTuple):
    """A job's options. Without `reread`, a run's stored inputs are used in place of the files."""

    config: Config
    reread: bool = True

    @classmethod
    def load(cls, source: Config | str | os.PathLike[str], /, **overrides: Any) -> Self:
        """The job in a `Config`, a config file or a run folder, with some options replaced."""
        if isinstance(source, Config):
            return cls(Config(**overridden(vars(source), overrides)))
        path = as_path("config", source)
        # For an output file that is not finished yet, `Manifest.load` says where its run is.
        if not path.is_dir() and (path.exists() or not staging_folder(path).is_dir()):
            return cls(_config_in(path, overrides))
        if not (path / MANIFEST).exists() and (path / MARKER).exists():
            raise ConfigError(
                f"{printable(path)} was stopped while its inputs were being read: "
                "repeat the command that started it"
            )
        options = Manifest.load(path).settings
        if (path / CONFIG).exists():
            options = options | read_options(path / CONFIG, Config)
        config = Config(**overridden(options | {"output": path}, overrides))
        return cls(config, reread=config.output != path)

    def run(self, output: Output | None = None, client: "Client | None" = None) -> Run:
        """Do the whole job, or what is left of it. The default output is the config's."""
        output = output or output_for(self.config)
        with output.folder() as folder, self.prepare_in(folder) as run:
            output.check(run)
            with _advice_if_stopped(output.how_to_resume):
                output.write(run, Runner(run, self.config, client))
        return run

    @classmethod
    def add(
        cls, folder: str | os.PathLike[str], client: "Client | None" = None, /, **options: Any
    ) -> Run:
        """Add the `query` and `target` among the options to a run, and align the new pairs."""
        path = as_path("a run folder", folder)
        new, attempt = split_options(Manifest.load(path).settings, options)
        job = cls.load(path, **attempt)
        output = FolderOutput(job.config)
        job.prepare().close()
        with (
            _advice_if_stopped("Repeat the same command to go on."),
            reading_shown(quiet=job.config.quiet) as progress,
        ):
            add_sequences(path, new, new.parts, progress)
        with Run(path) as run, _advice_if_stopped(output.how_to_resume):
            # Reading every finished part again could take longer than aligning the new pairs.
            output.write(run, Runner(run, job.config, client, recheck=False))
        return run

    def prepare(self) -> Run:
        """Prepare the run folder that the config names."""
        return self.prepare_in(FolderOutput(self.config).path)

    def prepare_in(self, folder: Path) -> Run:
        """Read and store the inputs and plan the work, unless the folder already has this run."""
        if self.config.clustering:
            raise ConfigError(
                "a config with [clustering] makes clusters, not a run folder: "
                "give it to `kband run`, `kband cluster` or kband.cluster"
            )
        with (
            _advice_if_stopped("To start again, repeat the same command."),
            reading_shown(quiet=self.config.quiet) as progress,
        ):
            return prepare(self.config, folder, reread=self.reread, progress=progress)


def _config_in(path: Path, overrides: dict[str, Any]) -> Config:
    try:
        return Config.from_file(path, **overrides)
    except KbandError:
        if not looks_like_input(path):
            raise
        raise ConfigError(
            f"{printable(path)} is not a config. Give sequences as the query: "
            f"`{command('align', path)}`, or `{command('plan', '--query', path)}`"
        ) from None


@contextmanager
def _advice_if_stopped(advice: str) -> Iterator[None]:
    """Add a last line to Ctrl-C and to a failure, unless an inner step has added its own."""
    try:
        yield
    except (KeyboardInterrupt, RunError) as error:
        if not hasattr(error, "__notes__"):
            error.add_note(advice)
        raise
