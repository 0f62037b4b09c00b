"""The command line.

Each command is a module here, listed in `parsing.COMMANDS`. Its docstring is its help. It defines
`EXAMPLES`, `arguments(parser)` and `run(args)`, and may define `SURPLUS`: advice to add when it is
given too many arguments. To keep `--help` quick, it imports heavy libraries inside `run`.
"""

import atexit
import gc
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from kband.base.errors import KbandError, KbandWarning, RunError
from kband.base.streams import say, silence
from kband.cli.parsing import parse

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    # These save a short command's time: OpenBLAS starts threads that kband never uses, and Python
    # searches the imported modules for garbage while it loads them and again when it exits.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    status = 0
    try:
        with _terminated_like_interrupted(), _plain_warnings():
            command, args = parse(sys.argv[1:] if argv is None else argv)
            status = int(command.run(args))
            sys.stdout.flush()
            return status
    except BrokenPipeError:
        silence(sys.stdout)
        return status
    except KeyboardInterrupt as interrupt:
        return _report("interrupted", interrupt, INTERRUPTED)
    except (RunError, OSError) as error:
        return _report(f"error: {error}", error, FAILED)
    except KbandError as error:
        return _report(f"error: {error}", error, BAD_INPUT)
    except MemoryError as error:
        return _report("error: out of memory; try --memory or fewer --threads", error, FAILED)


def _report(message: str, error: BaseException, status: int) -> int:
    say(*f"kband: {message}".split("\n"), *getattr(error, "__notes__", ()))
    return status


@contextmanager
def _terminated_like_interrupted() -> Iterator[None]:
    """A queue system's SIGTERM stops a run as Ctrl-C does."""
    numbers = (signal.SIGINT, signal.SIGTERM)
    before = [signal.signal(number, signal.default_int_handler) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Print each warning once, without Python's file name and line number."""
    shown = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if (text := str(message)) not in shown:
            shown.add(text)
            say(f"kband: warning: {text}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", KbandWarning)
        warnings.showwarning = show
        yield
