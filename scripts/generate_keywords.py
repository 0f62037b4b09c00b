"""Write kband/config/keywords.py, the types of the Python keywords, from the option classes.

Run it after adding or changing an option: python scripts/generate_keywords.py
"""

import subprocess
import sys
from collections.abc import Callable
from dataclasses import Field, fields, is_dataclass
from pathlib import Path
from types import NoneType
from typing import Any, Literal, get_args, get_origin

from kband.config import Config
from kband.config.addition import FIXED
from kband.config.alignment import FilterOptions, PairOptions
from kband.config.clustering import ALIGNING_ONLY, ClusteringOptions
from kband.config.execution import ResourceOptions
from kband.config.inputs import InputOptions
from kband.config.values import alternatives

FILE = Path(__file__).parents[1] / "pipeline/kband/config/keywords.py"

HEAD = '''"""The options as typed keywords. Do not edit: run scripts/generate_keywords.py."""

from collections.abc import Callable, Collection
from os import PathLike
from typing import Any, Literal, TypedDict
'''


def options_of(*kinds: Any, without: tuple[str, ...] = ()) -> list[Field[Any]]:
    return [field for kind in kinds for field in fields(kind) if field.name not in without]


# Each class of keywords: the one that it extends, who takes it, and its options.
CLASSES = {
    "PairKeywords": (
        "TypedDict",
        "`Aligner`, `align` and `all_alignments`",
        options_of(PairOptions, InputOptions, ResourceOptions, without=("query", "target")),
    ),
    "TableKeywords": ("PairKeywords", "`align_pairs` and `all_vs_all`", options_of(FilterOptions)),
    "ClusterKeywords": (
        "TypedDict",
        "`cluster`",
        options_of(ClusteringOptions, Config, without=("query", "clustering", *ALIGNING_ONLY)),
    ),
    "RunKeywords": ("TableKeywords", "`run`, `bag` and `Config`", options_of(Config)),
    "AddKeywords": ("TypedDict", "`add`", options_of(Config, without=(*FIXED, "query", "target"))),
}


def accepted(kind: Any) -> str:
    """The annotation of what a caller may give for a declared type, which it is converted to."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Literal:
        return f"Literal{list(arguments)}"
    if origin is tuple:
        return f"Collection[{accepted(arguments[0])}]"
    if origin is Callable:
        return f"Callable[[{', '.join(map(accepted, arguments[0]))}], {accepted(arguments[1])}]"
    if origin is dict or is_dataclass(kind):
        return "dict[str, Any]"
    return {Path: "str | PathLike[str]", NoneType: "None"}.get(kind, kind.__name__)


def annotation(field: Field[Any]) -> str:
    members = [accepted(kind) for kind in alternatives(field.type)]
    about = field.metadata.get("about")
    if about and "FILE" in (about.metavar or "") and "str" in members:
        members.insert(members.index("str") + 1, "PathLike[str]")
    return " | ".join(members)


def source() -> str:
    """The text of the file, before it is formatted."""
    lines, known = [HEAD], {"TypedDict": set()}
    for name, (base, takers, options) in CLASSES.items():
        new = [field for field in options if field.name not in known[base]]
        known[name] = known[base] | {field.name for field in new}
        lines += [f"class {name}({base}, total=False):", f'    """The keywords of {takers}."""', ""]
        lines += [f"    {field.name}: {annotation(field)}" for field in new]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    FILE.write_text(source())
    subprocess.run([sys.executable, "-m", "ruff", "format", "--quiet", FILE], check=True)
