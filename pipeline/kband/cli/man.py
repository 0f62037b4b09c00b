"""Print the man page, which holds the help of every command."""

import argparse
from collections.abc import Iterator

import kband
from kband.cli import BAD_INPUT, FAILED, INTERRUPTED
from kband.cli.parsing import EXAMPLES as GENERAL_EXAMPLES
from kband.cli.parsing import SUMMARIES, parser_for

EXAMPLES = ["kband man | man -l -", "kband man > ~/.local/share/man/man1/kband.1"]

_EXIT_STATUSES = {
    0: "Done.",
    FAILED: "The run failed, or is incomplete.",
    BAD_INPUT: "The input or the usage is wrong.",
    INTERRUPTED: "Stopped by Ctrl-C or SIGTERM.",
}


def arguments(parser: argparse.ArgumentParser) -> None:
    """There are none."""


def run(args: argparse.Namespace) -> int:
    print(*_page(), sep="\n")
    return 0


def _page() -> Iterator[str]:
    yield f'.TH KBAND 1 "" "kband {kband.__version__}"'
    yield from (
        ".SH NAME",
        r"kband \- an exact, distributed, batch sequence aligner",
        ".SH SYNOPSIS",
        r"\fBkband\fR COMMAND [options]",
    )
    yield ".SH COMMANDS"
    for name, summary in SUMMARIES.items():
        yield from _entry(name, summary)
    yield ".SH EXAMPLES"
    yield from _verbatim("\n".join(GENERAL_EXAMPLES))
    described: dict[tuple[str, ...], str] = {}
    for name in SUMMARIES:
        yield from _command(name, described)
    yield ".SH EXIT STATUS"
    for status, meaning in _EXIT_STATUSES.items():
        yield from _entry(str(status), meaning)


def _command(name: str, described: dict[tuple[str, ...], str]) -> Iterator[str]:
    """`described` has the groups of options so far, each with the command that lists it in full."""
    _, parser = parser_for(name)
    yield f".SH KBAND {name.upper()}"
    yield from _verbatim(f"{parser.usage}\n\n{parser.description}")
    for group in parser._action_groups:
        shown = (each for each in group._group_actions if each.help != argparse.SUPPRESS)
        lines = tuple(line for each in shown if each.dest != "help" for line in _argument(each))
        if lines:
            yield f".SS {str(group.title).capitalize()}"
            first = described.setdefault(lines, name) if len(lines) > 3 else name
            yield from lines if first == name else [rf"As for \fBkband {first}\fR."]
    title, _, examples = str(parser.epilog).partition(":\n")
    yield from (f".SS {title}", *_verbatim(examples))


def _argument(action: argparse.Action) -> Iterator[str]:
    term = f"{', '.join(action.option_strings)} {action.metavar or ''}".strip()
    return _entry(term, str(action.help).replace("%%", "%"))


def _entry(term: str, text: str) -> Iterator[str]:
    yield from (".TP", rf"\fB{_escaped(term)}\fR", _escaped(text))


def _verbatim(text: str) -> Iterator[str]:
    yield from (".nf", *map(_escaped, text.strip("\n").split("\n")), ".fi")


def _escaped(line: str) -> str:
    """Text that roff prints as it stands, so that a flag or a quote can be pasted into a shell."""
    escapes = {"\\": r"\e", "-": r"\-", "'": r"\(aq", "`": r"\(ga", "~": r"\(ti"}
    return r"\&" + "".join(escapes.get(character, character) for character in line)
