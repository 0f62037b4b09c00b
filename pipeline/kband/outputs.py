"""Where a job's rows go: into a run folder, one file or a stream. All three use a run folder."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from pathlib import Path

from kband.base.atomic import remove_leftovers, scratch_folder
from kband.base.errors import ConfigError, KbandError
from kband.base.streams import say
from kband.config import Config
from kband.config.job import is_device
from kband.execute.runner import Runner
from kband.execute.summary import export_lines
from kband.export.destination import refuse_input_as_output, refuse_sequences_as_output
from kband.export.files import check_export, export
from kband.runs.layout import ALIGNMENTS
from kband.runs.prepare import discard
from kband.runs.run import Run, resume_command
from kband.runs.staging import note_export, staging_folder, was_begun_over


class FolderOutput:
    """The run folder is the result."""

    def __init__(self, config: Config) -> None:
        if config.output is None or not config.writes_folder:
            raise ConfigError(
                "this needs a run folder: give an output with no file ending, or a trailing slash"
            )
        self._config, self.path = config, config.output
        shard = f" --shard {config.shard}" if config.shard else ""
        other_way = "." if config.remote else f", or: {resume_command(self.path)}{shard}"
        self.how_to_resume = _repeat_the_command(config) + other_way

    def folder(self) -> AbstractContextManager[Path]:
        return nullcontext(self.path)

    def check(self, run: Run) -> None:
        """A folder can hold any run."""

    def write(self, run: Run, runner: Runner) -> None:
        runner.finish()
        runner.summarise(run.path / ALIGNMENTS)
        if not self._config.quiet and (lines := export_lines(run)) and run.status().complete:
            say(*lines)


class FileOutput:
    """The file is exported from a run folder beside it, so that this too can be resumed."""

    def __init__(self, config: Config, file: Path) -> None:
        refuse_input_as_output(config, file)
        # Resuming takes the same command without `overwrite`, which would start afresh.
        if not (config.overwrite or was_begun_over(file)):
            refuse_sequences_as_output(file)
        self._config, self._file, self._folder = config, file, staging_folder(file)
        self.how_to_resume = _repeat_the_command(config) + "."

    @contextmanager
    def folder(self) -> Iterator[Path]:
        """Removed once the file is written; after an error it stays, to be resumed."""
        yield self._folder
        discard(self._folder)

    def check(self, run: Run) -> None:
        """Refuse, before any work, a format that cannot hold these rows."""
        try:
            check_export(run.as_results(()), self._file, self._config)
        except KbandError:
            run.close()
            if not run.status().done:
                discard(self._folder)
            raise
        note_export(self._folder, self._config)

    def write(self, run: Run, runner: Runner) -> None:
        runner.finish()
        export(run.results(), self._file, self._config)
        runner.summarise(self._file)


class StreamOutput:
    """Rows go to standard output or a device as their parts arrive in a temporary folder."""

    how_to_resume = "Only a run with -o OUT can be resumed."

    def __init__(self, config: Config, device: Path | None) -> None:
        self._config, self._device = config, device

    def folder(self) -> AbstractContextManager[Path]:
        # Workers on other machines do not see this one's temporary folder.
        parent = Path("." if self._config.remote else tempfile.gettempdir())
        remove_leftovers(parent)
        return scratch_folder(parent)

    def check(self, run: Run) -> None:
        """`export` checks the format before it asks for the first row."""

    def write(self, run: Run, runner: Runner) -> None:
        with closing(runner.stream(bar=not sys.stdout.isatty())) as batches:
            export(run.as_results(batches), self._device, self._config)
        runner.summarise(self._device or "standard output")


Output = FolderOutput | FileOutput | StreamOutput


def output_for(config: Config) -> Output:
    """The output that the config names."""
    path = config.output
    if config.writes_folder or config.shard:
        return FolderOutput(config)
    if path is None or str(path) == "-":
        return StreamOutput(config, None)
    return StreamOutput(config, path) if is_device(path) else FileOutput(config, path)


def _repeat_the_command(config: Config) -> str:
    change = "without --overwrite" if config.overwrite else "again"
    return f"Finished parts are kept. To resume, run the same command {change}"
