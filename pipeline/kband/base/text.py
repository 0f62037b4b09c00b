"""Making users' text safe to print in a message or to paste into a shell."""

import shlex
from pathlib import Path

_ESCAPED_AS_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "backslashreplace") for byte in range(128, 256)
}


def printable(text: object, limit: int | None = None) -> str:
    """Escape line breaks and control characters, and cut the text after `limit` characters."""
    whole = str(text)
    shown = whole if limit is None or len(whole) <= limit else whole[:limit] + "..."
    if shown.isprintable():
        return shown
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown)


def quoted(text: object) -> str:
    """A user's value for a message: escaped, shortened and in quotes."""
    return f"'{printable(text, 80)}'"


def command(*words: str | Path) -> str:
    """A kband command, quoted for a shell. A path that starts with `-` gets `./` before it."""
    typed = (f"./{w}" if isinstance(w, Path) and str(w).startswith("-") else str(w) for w in words)
    return printable(shlex.join(["kband", *typed]))


def decode_bytes(data: bytes) -> str:
    """Decode UTF-8. Invalid bytes are read as Windows-1252, which covers Latin-1 too."""
    text = data.decode(errors="surrogateescape")
    return text if text.isascii() else text.translate(_ESCAPED_AS_WINDOWS_1252)


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as `1 part` and `2,000 pairs`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
