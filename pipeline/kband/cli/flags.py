"""Command-line flags, generated from the fields of the option classes."""

import argparse
from collections.abc import Collection, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from kband.config.values import choices

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

GROUPS = (
    "Input",
    "Output",
    "Clustering",
    "Scoring",
    "Alignment",
    "Method",
    "Filters",
    "Tables",
    "Execution",
    "Cluster",
)
_SHORT = {"output": ["-o"], "threads": ["-t"], "quiet": ["-q"]}
_PREFIX = "option:"


class _Suggested(tuple[str, ...]):
    """Choices for shell completion only. `Config` checks the value, and gives a better error."""

    def __contains__(self, value: object) -> bool:
        return True


def add_options(
    parser: argparse.ArgumentParser,
    *kinds: "type[DataclassInstance]",
    skip: Collection[str] = (),
    helps: Mapping[str, str] = {},
) -> None:
    """Add a flag for each option whose name and group are not in `skip`. `helps` rewords some."""
    groups = {title: parser.add_argument_group(title) for title in GROUPS}
    for field in (field for kind in kinds for field in fields(kind)):
        about = field.metadata.get("about")
        if about is None or field.name in skip or about.group in skip:
            continue
        word = field.name.replace("_", "-")
        flags = [*_SHORT.get(field.name, []), f"--{word}"]
        stored: dict[str, Any] = {"dest": _PREFIX + field.name, "default": argparse.SUPPRESS}
        text = helps.get(field.name, about.help).replace("%", "%%")
        add = groups[about.group].add_argument
        if field.type is bool:
            add(*flags, action="store_true", help=text, **stored)
            add(f"--no-{word}", action="store_false", help=argparse.SUPPRESS, **stored)
            continue
        if field.name not in helps and (words := choices(field.type)):
            marked = (f"{word} (default)" if word == field.default else word for word in words)
            text += f" One of: {', '.join(marked)}."
            stored["choices"] = _Suggested(words)
        add(*flags, metavar=about.metavar or "NAME", help=text, **stored)


def given_options(args: argparse.Namespace) -> dict[str, Any]:
    """The options that were typed, by their Python names; their values are still text."""
    typed = vars(args).items()
    return {name.removeprefix(_PREFIX): value for name, value in typed if name.startswith(_PREFIX)}
