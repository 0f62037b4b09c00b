"""The list of commands, their parsers, and the general help."""

import argparse
import importlib
import re
import sys
from collections.abc import Sequence
from types import ModuleType
from typing import NoReturn

import kband
from kband.base.errors import ConfigError
from kband.config.alignment import ENDS
from kband.config.values import suggestion

COMMANDS = {
    "Align": {
        "align": "align the sequences of one or two files",
        "run": "run a config, carry on a run, or do one shard of it",
        "add": "add sequences to a run, and align only the new pairs",
        "plan": "prepare a run, and estimate its time, memory and disk",
        "pair": "align two sequences typed on the command line",
    },
    "Cluster": {"cluster": "group sequences by centroid, single, complete or average linkage"},
    "Results": {
        "status": "count a run's finished, missing and failed parts",
        "verify": "check every part of a run, and print the digest of its rows",
        "export": "write a run as one file: Parquet, TSV, PAF, SAM, a matrix...",
        "show": "draw one stored alignment",
        "report": "summarise a run in one HTML page",
    },
    "About": {
        "info": "print the version, the SIMD level, the presets and the matrices",
        "completion": "print a completion script for bash or zsh",
        "man": "print the man page",
    },
}
SUMMARIES = {name: summary for group in COMMANDS.values() for name, summary in group.items()}
EXAMPLES = [
    "kband align genes.fa -o out",
    "kband align reads.fq refs.fa --mode fitting --top 1 -o best.tsv",
    "kband pair GATTACA GCATGCA",
    "kband align --help",
]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ConfigError(f"{message}\nSee `{self.prog} --help`.")


def parse(words: Sequence[str]) -> tuple[ModuleType, argparse.Namespace]:
    """The command's module and its arguments. Help and the version end the program here."""
    if not words or words[0] in ("-h", "--help", "help"):
        if words[1:2] and words[1] in SUMMARIES:
            return parse([words[1], "--help"])
        print(_overview(), file=sys.stdout if words else sys.stderr)
        raise SystemExit(0 if words else 2)
    if words[0] in ("-V", "--version"):
        print(f"kband {kband.__version__}")
        raise SystemExit(0)
    if words[0] not in SUMMARIES:
        nearest = suggestion(words[0], SUMMARIES)
        raise ConfigError(f"unknown command {words[0]!r}{nearest}\nSee `kband --help`.")

    command, parser = parser_for(words[0])
    if ends := _ends_apart(words):
        parser.error(f"join the ends with commas: --free-ends {','.join(ends)}")
    args, unknown = parser.parse_known_intermixed_args(words[1:])
    if unknown:
        flags = re.findall(r"--[a-z][a-z-]+", parser.format_help())
        word = unknown[0].partition("=")[0]
        if word.startswith("-"):
            parser.error(f"unknown option {word!r}{suggestion(word, flags)}")
        advice = getattr(command, "SURPLUS", "") or suggestion(word, flags)
        parser.error(f"unknown argument {word!r}{advice}")
    return command, args


def parser_for(name: str) -> tuple[ModuleType, argparse.ArgumentParser]:
    """A command's module and its parser."""
    command = importlib.import_module(f"kband.cli.{name}")
    parser = _Parser(
        prog=f"kband {name}",
        description=command.__doc__,
        epilog=_examples(command.EXAMPLES),
        formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, 2, 32),
        allow_abbrev=False,
    )
    command.arguments(parser)
    parser.usage = parser.usage or _short_usage(parser)
    return command, parser


def _ends_apart(words: Sequence[str]) -> list[str]:
    """Find `--free-ends A B`, where B would otherwise be taken for an input file."""
    end = f"(?:{'|'.join(ENDS)})"
    line = "\0".join(words).lower().replace("_", "-")
    found = re.search(rf"\0--free-ends[=\0](?:{end},?)+(?:\0,?(?:{end},?)+(?=\0|$))+", line)
    return re.findall(end, found[0]) if found else []


def _short_usage(parser: argparse.ArgumentParser) -> str:
    """The usage line without its dozens of flags, which the help lists by group."""
    usage = " ".join(parser.format_usage().split()[1:])
    return re.sub(r" \[-[^\]]*\]", "", usage) + " [options]"


def _examples(lines: Sequence[str]) -> str:
    return "\n  ".join(["Examples:", *lines])


def _overview() -> str:
    groups = [
        "\n".join([f"{title}:", *(f"  {name:12}{summary}" for name, summary in group.items())])
        for title, group in COMMANDS.items()
    ]
    heading = ["usage: kband COMMAND [options]", "An exact, distributed, batch sequence aligner."]
    return "\n\n".join([*heading, *groups, _examples(EXAMPLES)])
