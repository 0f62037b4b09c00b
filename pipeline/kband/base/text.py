"""Any value as text that is safe to show."""

import shlex
from pathlib import Path

_ESCAPED_AS_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "backslashreplace") for byte in range(128, 256)
}


def printable(text: object, limit: int | None = None) -> str:
    """`text` on one line, with whatever a terminal would act on escaped, cut after `limit`."""
    whole = str(text)
    shown = whole if limit is None or len(whole) <= limit else whole[:limit] + "..."
    if shown.isprintable():
        return shown
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown)


def quoted(text: object) -> str:
    """A user's value as a message shows it."""
    return f"'{printable(text, 80)}'"


def command(*words: str | Path) -> str:
    """A kband command that is safe to paste into a shell, where no path passes for a flag."""
    typed = (f"./{w}" if isinstance(w, Path) and str(w).startswith("-") else str(w) for w in words)
    return printable(shlex.join(["kband", *typed]))


def decode_bytes(data: bytes) -> str:
    """UTF-8, with any other byte read as Windows-1252, which has all the letters of Latin-1."""
    text = data.decode(errors="surrogateescape")
    return text if text.isascii() else text.translate(_ESCAPED_AS_WINDOWS_1252)


def counted(count: int, noun: str) -> str:
    """Such as `1 part` and `2,000 pairs`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
