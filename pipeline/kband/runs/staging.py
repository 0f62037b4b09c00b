"""The run folder in which a single file is made: `FILE.kband`, beside it."""

from contextlib import suppress
from pathlib import Path

from kband.base.text import command
from kband.base.urls import Url
from kband.config.export import ExportOptions, format_of
from kband.runs.layout import MARKER

_ENDING = ".kband"


def staging_folder(file: Path) -> Path:
    """Where the run for this file is."""
    return file.parent / f"{file.name}{_ENDING}"


def note_export(folder: Path, options: ExportOptions) -> None:
    """Keep the flags that the file is to be written with, as they are no settings of the run."""
    flags = {"--format": options.format, "--as-matrix": options.as_matrix}
    (folder / MARKER).write_text("".join(f"{flag} {to}\n" for flag, to in flags.items() if to))


def was_begun_over(file: Path) -> bool:
    """Whether a stopped run was started to replace this file, which has not changed since."""
    marker = staging_folder(file) / MARKER
    if isinstance(file, Url):
        return marker.exists()
    try:
        return file.stat().st_ctime_ns <= marker.stat().st_mtime_ns
    except OSError:
        return False


def export_command(folder: Path) -> str | None:
    """The command that writes the file that this run was started for, if there is one."""
    if folder.suffix != _ENDING:
        return None
    file, flags = folder.with_suffix(""), []
    with suppress(OSError):
        flags = (folder / MARKER).read_text(errors="replace").split()
    return command("export", folder, "-o", file, *flags) if flags or format_of(file) else None
