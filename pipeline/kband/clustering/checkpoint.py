"""The state of a long clustering, saved now and then in a folder beside its output."""

import io
import tempfile
import time
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kband.base.atomic import remove, remove_temporaries
from kband.base.errors import ConfigError
from kband.base.text import printable
from kband.base.urls import Url
from kband.export.destination import opened
from kband.runs.layout import LOGS

State = dict[str, NDArray[Any]]

SAVE_EVERY = 2.0
# Saving a large state may take this share of the time.
_SAVING_SHARE = 0.05
_ENDING, _STATE = ".clustering", "state.npz"


class Checkpoint:
    """The arrays of each stage. As a context, it removes them once the work in it has succeeded."""

    def __init__(
        self, output: Path | None, fingerprint: Callable[[], str], *, overwrite: bool
    ) -> None:
        """Without an output, nothing is saved."""
        self.folder = output and output.parent / f"{output.name}{_ENDING}"
        self._fingerprint, self._overwrite = cache(fingerprint), overwrite
        self._due = time.monotonic() + SAVE_EVERY
        self._logs: Path | None = None
        self._arrays = self._read(self.folder / _STATE) if self.folder and not overwrite else {}
        self.resumed = bool(self._arrays)

    def __enter__(self) -> None:
        if self._overwrite and self.folder:
            remove(self.folder / _STATE)

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if error is None:
            self._discard()
        elif not isinstance(error, ConfigError) and self.folder and (self.folder / _STATE).exists():
            change = "without --overwrite" if self._overwrite else "again"
            error.add_note(f"The work so far is kept. To resume, run the same command {change}.")

    def log_folder(self) -> Path:
        """A place for the logs of queue jobs, which other machines can see."""
        if self.folder is None or isinstance(self.folder, Url):
            self._logs = Path(tempfile.mkdtemp(_ENDING, "kband-", ".")).absolute() / LOGS
        else:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._logs = self.folder.absolute() / LOGS
        return self._logs

    def load(self, stage: str) -> State:
        """What was saved of a stage; empty if it had not begun."""
        named = ((*key.partition("."), array) for key, array in self._arrays.items())
        return {name: array for owner, _, name, array in named if owner == stage}

    def save(self, stage: str, state: State) -> None:
        """Note a stage's state after a step, and write all stages if that is due."""
        self._arrays |= {f"{stage}.{name}": array for name, array in state.items()}
        if self.folder is None or (started := time.monotonic()) < self._due:
            return
        arrays: dict[str, Any] = self._arrays | {"fingerprint": np.array(self._fingerprint())}
        with opened(self.folder / _STATE) as file:
            np.savez(file, **arrays)
        ended = time.monotonic()
        self._due = ended + max(SAVE_EVERY, (ended - started) / _SAVING_SHARE)

    def _discard(self) -> None:
        """Remove kband's own files, and their folder if nothing else is in it."""
        for folder in filter(None, {self.folder, self._logs and self._logs.parent}):
            remove(folder / _STATE)
            remove(folder / LOGS)
            remove_temporaries(folder, abandoned_only=False)
            with suppress(OSError):
                folder.rmdir()

    def _read(self, path: Path) -> State:
        try:
            arrays = dict(np.load(io.BytesIO(path.read_bytes())))
            if arrays["fingerprint"] == self._fingerprint():
                return arrays
            fault = "is of other sequences or options"
        except FileNotFoundError:
            return {}
        except (OSError, ValueError, TypeError, KeyError, EOFError, zipfile.BadZipFile):
            fault = "cannot be read"
        raise ConfigError(
            f"the unfinished clustering in {printable(path.parent)} {fault}: "
            "give another output, or start afresh with --overwrite"
        )
