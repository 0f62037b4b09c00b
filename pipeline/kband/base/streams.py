"""Writing to standard error and standard output, which may be closed pipes."""

import os
import sys
from pathlib import Path
from typing import TextIO

from kband.base.text import printable


def say(*lines: str) -> None:
    """Print lines to standard error, with control characters escaped. A closed pipe is ignored."""
    try:
        for line in lines:
            print(printable(line), file=sys.stderr, flush=True)
    except BrokenPipeError:
        silence(sys.stderr)


def silence(stream: TextIO) -> None:
    """Redirect a stream to /dev/null, so that Python's flush at exit cannot fail."""
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
