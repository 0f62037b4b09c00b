"""Standard error and standard output, whose reader may leave at any time."""

import os
import sys
from pathlib import Path
from typing import TextIO

from kband.base.text import printable


def say(*lines: str) -> None:
    """Print messages, whatever text of the user's they hold. Work goes on if nobody reads them."""
    try:
        for line in lines:
            print(printable(line), file=sys.stderr, flush=True)
    except BrokenPipeError:
        silence(sys.stderr)


def silence(stream: TextIO) -> None:
    """Discard what is written from now on. Python flushes a stream at exit, which must not fail."""
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
