"""`manifest.json`: what a run is. It is written last, so a folder that has one is prepared."""

import hashlib
import json
import os
import platform
import sys
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pyarrow as pa

import kband
from kband.base.atomic import publish_text
from kband.base.errors import InputError, RunError
from kband.base.text import printable
from kband.base.urls import Url
from kband.pairs.partitions import Partition
from kband.results.columns import SCHEMA
from kband.runs.layout import ADDED, INPUTS, MANIFEST, MARKER
from kband.runs.receipts import Totals
from kband.runs.staging import staging_folder

FORMAT = "kband-run"
FORMAT_VERSION = 2
"""Format 1 has one segment and the standard columns, and is otherwise the same."""


def _software() -> dict[str, str]:
    """The libraries in use. To look up all that are installed would slow every small job."""
    modules = {"biopython": "Bio", "dask": "dask", "numpy": "numpy", "pyarrow": "pyarrow"}
    loaded = {name: sys.modules.get(module) for name, module in modules.items()}
    libraries = {name: module.__version__ for name, module in loaded.items() if module}
    return {"kband": kband.__version__, "python": platform.python_version(), **libraries}


@dataclass(frozen=True, kw_only=True)
class Segment:
    """The sequences that a run was started with, or some that were added, and their new pairs."""

    inputs: dict[str, str]
    """A hash of each input's ids and letters, whatever file they came in."""
    plan: tuple[Partition, ...]
    """Parts are numbered through the whole run, and pairs from 0 in each segment."""
    added_from: dict[str, Any] | None = None
    """The input options with which added sequences were read."""
    skipped: int = 0
    """How many records and listed pairs `skip_invalid` left out."""

    @property
    def sides(self) -> tuple[str, ...]:
        """Which of the run's `query` and `target` its sequences belong to."""
        return tuple(side for side in ("query", "target") if side in self.inputs)

    @property
    def inputs_folder(self) -> str:
        """Named by content, so that an `add` that was killed or overtaken disturbs no other."""
        return INPUTS if self.added_from is None else f"{ADDED}/{digest_of(self.inputs)}"


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """Everything that the rows depend on, and how they are cut into parts."""

    settings: dict[str, Any]
    scoring: dict[str, Any]
    schema: pa.Schema
    segments: tuple[Segment, ...]
    software: dict[str, str] = field(default_factory=_software)
    format_version: int = FORMAT_VERSION

    @cached_property
    def plan(self) -> tuple[Partition, ...]:
        """The partitions of all segments, by number."""
        return tuple(partition for segment in self.segments for partition in segment.plan)

    @cached_property
    def fingerprints(self) -> tuple[str, ...]:
        """For each segment, a hash that is equal in two runs if its parts could be exchanged."""
        first, *added = self.segments
        # Format 1 recorded no columns, and its runs keep their fingerprints.
        columns = [] if self.schema == SCHEMA else [_listed(self.schema)]
        found = [digest_of([self.settings, first.inputs, self.scoring, first.plan, *columns])]
        for segment in added:
            found.append(digest_of([found[-1], segment.inputs, segment.plan]))
        return tuple(found)

    @property
    def fingerprint(self) -> str:
        """The fingerprint of the whole run."""
        return self.fingerprints[-1]

    def with_segment(self, segment: Segment) -> Self:
        """The manifest of this run once it has grown. Only then does format 1 become format 2."""
        return replace(self, segments=(*self.segments, segment), format_version=FORMAT_VERSION)

    def save(self, folder: Path, totals: Totals | None = None) -> None:
        """Write the manifest; with `totals`, once the run is complete."""
        first, *added = self.segments
        content = {
            "format": FORMAT,
            "format_version": self.format_version,
            "fingerprint": self.fingerprint,
            "software": self.software,
            "summary": totals and asdict(totals),
            "settings": self.settings,
            "scoring": self.scoring,
            "columns": _listed(self.schema),
            **_segment_json(first),
            "added": [{"from": each.added_from, **_segment_json(each)} for each in added],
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
        segments = [_parse_segment(content, 0)]
        for record in content.get("added", ()):
            segments.append(_parse_segment(record, segments[-1].plan[-1].number + 1))
        manifest = cls(
            settings=content["settings"],
            scoring=content["scoring"],
            schema=pa.schema(map(tuple, content["columns"])) if "columns" in content else SCHEMA,
            segments=tuple(segments),
            software=content["software"],
            format_version=content["format_version"],
        )
        if manifest.fingerprint != content["fingerprint"]:
            raise ValueError("the fingerprint does not match")
        return manifest


def _segment_json(segment: Segment) -> dict[str, Any]:
    plan = {
        "pairs": segment.plan[-1].stop,
        "starts": [partition.start for partition in segment.plan],
        "work": [partition.work for partition in segment.plan],
    }
    return {"inputs": segment.inputs, "skipped": segment.skipped, "plan": plan}


def _parse_segment(record: dict[str, Any], first_part: int) -> Segment:
    plan = record["plan"]
    stops = [*plan["starts"][1:], plan["pairs"]]
    ranges = enumerate(zip(plan["starts"], stops, plan["work"], strict=True), first_part)
    return Segment(
        inputs=record["inputs"],
        plan=tuple(Partition(number, *rest) for number, rest in ranges),
        added_from=record.get("from"),
        skipped=record.get("skipped", 0),
    )


def _listed(schema: pa.Schema) -> list[list[str]]:
    return [[column.name, str(column.type)] for column in schema]


def _why_no_run(path: Path) -> str:
    staged = staging_folder(path)
    # os.path.isdir never raises, even for a name that is too long.
    if staged.is_dir() if isinstance(path, Url) else os.path.isdir(staged):  # noqa: PTH112
        return f"the run for that file is in {printable(staged)}: name that folder"
    if not path.exists():
        return "it does not exist"
    # As deep as a part lies in its run.
    for parent in () if isinstance(path, Url) else path.resolve().parents[:2]:
        if (parent / MANIFEST).exists() and (parent / MARKER).exists():
            shown = parent if path.is_absolute() else os.path.relpath(parent)
            return f"it lies inside the run {printable(shown)}: name that folder"
    found = f"it has no {MANIFEST}" if path.is_dir() else "it is a single file"
    return f"{found}. A run folder is needed, which aligning to an output with no file ending makes"


def digest_of(value: object) -> str:
    """A short hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]
