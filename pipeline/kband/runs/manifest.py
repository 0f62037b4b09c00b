"""`manifest.json`: what a run is. It is written last, so a folder that has one is prepared."""

import hashlib
import json
import os
import platform
import sys
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pyarrow as pa

import kband
from kband.base.atomic import publish_text
from kband.base.errors import InputError, RunError
from kband.base.text import printable
from kband.pairs.partitions import Partition
from kband.results.columns import SCHEMA
from kband.runs.marker import MARKER
from kband.runs.receipts import Totals
from kband.runs.staging import staging_folder

MANIFEST = "manifest.json"
FORMAT = "kband-run"
FORMAT_VERSION = 1


def _software() -> dict[str, str]:
    """The libraries in use. To look up all that are installed would slow every small job."""
    modules = {"biopython": "Bio", "dask": "dask", "numpy": "numpy", "pyarrow": "pyarrow"}
    loaded = {name: sys.modules.get(module) for name, module in modules.items()}
    libraries = {name: module.__version__ for name, module in loaded.items() if module}
    return {"kband": kband.__version__, "python": platform.python_version(), **libraries}


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """Everything that the rows depend on, and how they are cut into parts."""

    settings: dict[str, Any]
    inputs: dict[str, str]
    """A hash of each input's ids and letters, whatever file they came in."""
    scoring: dict[str, Any]
    schema: pa.Schema
    plan: tuple[Partition, ...]
    software: dict[str, str] = field(default_factory=_software)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two runs whose parts could be exchanged."""
        # Runs from before columns were recorded have the standard ones, and keep their fingerprint.
        columns = [] if self.schema == SCHEMA else [_listed(self.schema)]
        return digest_of([self.settings, self.inputs, self.scoring, self.plan, *columns])

    def save(self, folder: Path, totals: Totals | None = None) -> None:
        """Write the manifest; with `totals`, once the run is complete."""
        content = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "fingerprint": self.fingerprint,
            "software": self.software,
            "summary": totals and asdict(totals),
            "inputs": self.inputs,
            "settings": self.settings,
            "scoring": self.scoring,
            "columns": _listed(self.schema),
            "plan": {
                "pairs": self.plan[-1].stop,
                "starts": [partition.start for partition in self.plan],
                "work": [partition.work for partition in self.plan],
            },
        }
        lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        publish_text(folder / MANIFEST, "{\n" + ",\n".join(lines) + "\n}\n")

    @classmethod
    def load(cls, folder: Path) -> Self:
        """The manifest of a run folder."""
        name = printable(folder)
        try:
            content = json.loads((folder / MANIFEST).read_bytes())
            if content["format"] != FORMAT:
                raise ValueError("another program's manifest")
            if (number := content["format_version"]) <= FORMAT_VERSION:
                return cls._parse(content)
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(f"{name} is not a run folder: {_why_no_run(folder)}") from None
        except (ValueError, LookupError, TypeError) as error:
            raise RunError(
                f"{name}: {MANIFEST} is damaged, or not kband's; --overwrite starts a run afresh"
            ) from error
        raise InputError(
            f"{name} has run format {number}, from a newer kband. This one "
            f"({kband.__version__}) reads formats up to {FORMAT_VERSION}: upgrade it"
        )

    @classmethod
    def _parse(cls, content: dict[str, Any]) -> Self:
        plan = content["plan"]
        stops = [*plan["starts"][1:], plan["pairs"]]
        ranges = zip(plan["starts"], stops, plan["work"], strict=True)
        manifest = cls(
            settings=content["settings"],
            inputs=content["inputs"],
            scoring=content["scoring"],
            schema=pa.schema(map(tuple, content["columns"])) if "columns" in content else SCHEMA,
            plan=tuple(Partition(number, *rest) for number, rest in enumerate(ranges)),
            software=content["software"],
        )
        if manifest.fingerprint != content["fingerprint"]:
            raise ValueError("the fingerprint does not match")
        return manifest


def _listed(schema: pa.Schema) -> list[list[str]]:
    return [[column.name, str(column.type)] for column in schema]


def _why_no_run(path: Path) -> str:
    if os.path.isdir(staged := staging_folder(path)):  # noqa: PTH112 (never raises)
        return f"the run for that file is in {printable(staged)}: name that folder"
    if not path.exists():
        return "it does not exist"
    # As deep as a part lies in its run.
    for parent in path.resolve().parents[:2]:
        if (parent / MANIFEST).exists() and (parent / MARKER).exists():
            shown = parent if path.is_absolute() else os.path.relpath(parent)
            return f"it lies inside the run {printable(shown)}: name that folder"
    found = f"it has no {MANIFEST}" if path.is_dir() else "it is a single file"
    return f"{found}. A run folder is needed, which aligning to an output with no file ending makes"


def digest_of(value: object) -> str:
    """A short hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]
