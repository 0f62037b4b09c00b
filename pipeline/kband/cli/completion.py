"""Print a script that makes the shell complete kband's commands, flags and their values."""

import argparse
import re

from kband.cli.parsing import SUMMARIES, parser_for

EXAMPLES = [
    "kband completion bash > ~/.local/share/bash-completion/completions/kband",
    "kband completion zsh > ~/.zfunc/_kband",
]

_NAMES_A_PATH = re.compile(r"FILE|OUT|INPUT|CONFIG|LIST|^QUERY$|^TARGET$")


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=("bash", "zsh"), metavar="SHELL", help="bash or zsh.")


def run(args: argparse.Namespace) -> int:
    import shtab

    root = argparse.ArgumentParser(prog="kband")
    root.add_argument("-V", "--version", action="store_true", help="Print the version.")
    commands = root.add_subparsers()
    for name, summary in SUMMARIES.items():
        _, parser = parser_for(name)
        commands.add_parser(name, help=summary, parents=[parser], add_help=False)
        for action in parser._actions:
            if _NAMES_A_PATH.search(str(action.metavar)):
                vars(action)["complete"] = shtab.FILE
    print(shtab.complete(root, args.shell))
    return 0
