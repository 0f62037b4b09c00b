"""Checks that an output is not an input, and opens it so that it appears only when complete."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from kband.base.atomic import publish, remove_leftovers, temporary_in
from kband.base.errors import ConfigError, InputError, RunError
from kband.base.text import printable
from kband.config import Config
from kband.config.export import COMPRESSED, has_sequence_ending
from kband.config.job import is_device
from kband.config.paths import path_of
from kband.config.values import as_path
from kband.runs.layout import ADDED, ALIGNMENTS, CONFIG, INPUTS, MANIFEST, RECEIPTS
from kband.runs.run import Run
from kband.scoring.gaps import table_file
from kband.sequences.readers.files import files_of


def destination_for(run: Run, output: str, *, overwrite: bool) -> Path | None:
    """Where `-o` points, `None` for standard output. It must not harm the run or its inputs."""
    if output == "-":
        return None
    path = as_path("output", output)
    refuse_input_as_output(run.config, path)
    for segment in run.manifest.segments[1:]:
        refuse_input_as_output(Config(**segment.added_from or {}), path)
    names = (ALIGNMENTS, RECEIPTS, INPUTS, ADDED, CONFIG, MANIFEST)
    own = (run.path.resolve() / name for name in names)
    if any(map(path.resolve().is_relative_to, own)):
        raise ConfigError(f"{printable(output)} is part of the run itself: name another file")
    if not overwrite:
        refuse_sequences_as_output(path)
    return path


def refuse_sequences_as_output(output: Path) -> None:
    """Refuse an existing file that is named like sequences: it may have been meant as a target."""
    if output.is_file() and any(map(has_sequence_ending, (output, output.resolve()))):
        raise ConfigError(
            f"{printable(output)} exists and is named like sequences, but is given as the output: "
            "name another file, or replace it with --overwrite"
        )


def refuse_input_as_output(config: Config, output: Path) -> None:
    """Refuse a file that the job reads, by any of its names."""
    if not output.is_file():
        return
    gaps = table_file(config.gap_function) if isinstance(config.gap_function, str) else None
    sources: list[Path | str | None] = [
        config.query,
        config.target,
        config.pairs,
        config.matrix,
        gaps,
    ]
    for source in filter(None, sources):
        # A matrix may be a name, and the files of a stored run may be gone.
        with suppress(InputError):
            if any(file.exists() and file.samefile(output) for file in files_of(path_of(source))):
                raise ConfigError(f"{printable(output)} is an input of the run: name another file")


@contextmanager
def opened(destination: Path | None) -> Iterator[BinaryIO]:
    """A stream to write to: standard output, a pipe, or a file that appears when it is whole."""
    try:
        if destination is None:
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
            return
        with _published(destination) as file:
            if (ending := destination.suffix.lower()) in COMPRESSED:
                from xopen import xopen

                with xopen(file, "wb", threads=0, format=ending[1:]) as packed:
                    yield packed
            else:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        place = printable(str(destination or "standard output"))
        raise RunError(f"cannot write {place}: {error.strerror or error}") from error


@contextmanager
def _published(path: Path) -> Iterator[BinaryIO]:
    # A pipe or a device cannot be replaced, nor can the file behind /dev/stdout.
    if is_device(path) or (path.exists() and not path.is_file()):
        with path.open("ab") as file:
            yield file
        return
    path = path.resolve()
    if not path.parent.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
    remove_leftovers(path.parent)
    unfinished = temporary_in(path.parent)
    try:
        with unfinished.open("xb") as file:
            yield file
        publish(unfinished, path)
    finally:
        unfinished.unlink(missing_ok=True)
