"""A whole job, from its config to its rows in a run folder, in one file or on standard output."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from kband.base.atomic import scratch_folder
from kband.base.errors import ConfigError, KbandError, RunError
from kband.base.streams import say
from kband.base.text import command, printable
from kband.config import Config
from kband.config.file import read_options
from kband.config.job import is_device, overridden
from kband.config.values import as_path
from kband.execute.progress import reading_shown
from kband.execute.runner import Runner
from kband.execute.summary import export_lines
from kband.export.destination import refuse_input_as_output, refuse_sequences_as_output
from kband.export.files import check_export, export
from kband.runs.ledger import ALIGNMENTS
from kband.runs.manifest import MANIFEST, Manifest
from kband.runs.marker import MARKER
from kband.runs.prepare import discard, prepare
from kband.runs.run import Run, resume_command
from kband.runs.settings import CONFIG
from kband.runs.staging import note_export, staging_folder, was_begun_over
from kband.sequences.readers.files import looks_like_input

if TYPE_CHECKING:
    from distributed import Client


class Job(NamedTuple):
    """A config, and whether its input files are to be read again if its run has them stored."""

    config: Config
    reread: bool = True

    @classmethod
    def load(cls, source: Config | str | os.PathLike[str], /, **overrides: Any) -> Self:
        """From a `Config`, a config file or a run folder."""
        if isinstance(source, Config):
            return cls(Config(**overridden(vars(source), overrides)))
        path = as_path("config", source)
        # A file that is still being made is no config: the manifest's error names its run.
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

    def prepare(self) -> Run:
        """Prepare the run folder that the config names."""
        if self.config.output is None or not self.config.writes_folder:
            raise ConfigError(
                "this needs a run folder: give an output with no file ending, or a trailing slash"
            )
        return self.prepare_in(self.config.output)

    def prepare_in(self, folder: Path) -> Run:
        """Prepare a run in any folder."""
        with (
            _resumable("To start again, repeat the same command."),
            reading_shown(quiet=self.config.quiet) as progress,
        ):
            return prepare(self.config, folder, reread=self.reread, progress=progress)

    def run_to_folder(self, client: "Client | None" = None) -> Run:
        """Make, or go on making, a run folder."""
        config, run = self.config, self.prepare()
        options = f" --shard {config.shard}" if config.shard else ""
        other_way = "." if client or config.remote else f", or: {resume_command(run.path)}{options}"
        with _resumable(_how_to_resume(config) + other_way):
            attempt = Runner(run, config, client)
            attempt.finish()
        attempt.summarise(run.path / ALIGNMENTS)
        if not config.quiet and (lines := export_lines(run)) and run.status().complete:
            say(*lines)
        return run

    def run(self) -> None:
        """Send the rows wherever the config says."""
        config, output = self.config, self.config.output
        if config.writes_folder or config.shard:
            self.run_to_folder()
        elif output is None or str(output) == "-":
            self._stream(None)
        elif is_device(output):
            self._stream(output)
        else:
            self._write_file(output)

    def _write_file(self, file: Path) -> None:
        """By way of a run folder beside the file, so that this too can be resumed."""
        config, folder = self.config, staging_folder(file)
        refuse_input_as_output(config, file)
        # Resuming takes the same command without `overwrite`, which would start afresh.
        if not (config.overwrite or was_begun_over(file)):
            refuse_sequences_as_output(file)
        run = self.prepare_in(folder)
        try:
            check_export(run.as_results(()), file, config)
        except KbandError:
            run.close()
            if not run.status().done:
                discard(folder)
            raise
        note_export(folder, config)
        with _resumable(_how_to_resume(config) + "."):
            attempt = Runner(run, config)
            attempt.finish()
            export(run.results(), file, config)
        attempt.summarise(file)
        run.close()
        discard(folder)

    def _stream(self, device: Path | None) -> None:
        config = self.config
        # Workers on other machines do not see this one's temporary folder.
        place = Path("." if config.remote else tempfile.gettempdir())
        with (
            _resumable("Only a run with -o OUT can be resumed."),
            scratch_folder(place) as folder,
            self.prepare_in(folder) as run,
        ):
            attempt = Runner(run, config)
            with closing(attempt.stream(bar=not sys.stdout.isatty())) as batches:
                export(run.as_results(batches), device, config)
            attempt.summarise(device or "standard output")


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


def _how_to_resume(config: Config) -> str:
    change = "without --overwrite" if config.overwrite else "again"
    return f"Finished parts are kept. To resume, run the same command {change}"


@contextmanager
def _resumable(advice: str) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, RunError) as error:
        if not hasattr(error, "__notes__"):
            error.add_note(advice)
        raise
