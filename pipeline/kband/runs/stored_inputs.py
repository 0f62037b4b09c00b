"""Inputs stored in a run's folder: read once, then mapped by every worker.

They are written to a scratch folder and then moved into place. `index.json`, which lists them with
their hashes, comes last, and a folder without it counts as empty.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Self

from xxhash import xxh3_128

from kband.base.atomic import publish, publish_text, remove, remove_temporaries, scratch_folder
from kband.base.errors import ConfigError, RunError
from kband.base.storage import file_sizes, read_range
from kband.base.text import printable
from kband.config.inputs import InputOptions
from kband.pairs.inputs import Inputs
from kband.pairs.loading import Contents, Progress, Source, load_inputs
from kband.runs.written_files import WrittenFiles
from kband.sequences.buffers import MappedFiles
from kband.sequences.ids import filled_ids
from kband.sequences.readers.batch import Sides
from kband.sequences.readers.files import files_of, name_of
from kband.sequences.readers.formats import read_sequences

_INDEX = "index.json"
_HASHED_AT_ONCE = 8 << 20


@dataclass(frozen=True)
class StoredSet:
    """The sequences stored in one folder: a run's first ones, or some that were added."""

    contents: Contents
    _folder: Path
    _sizes: dict[str, int]
    _sides: dict[str, str]

    @classmethod
    def open(cls, folder: Path, sides: Sequence[str]) -> Self:
        """`sides` says which of the run's sides the stored queries, and any targets, stand for."""
        index = _sound_index(folder)
        sizes = {name: file["bytes"] for name, file in index["files"].items()}
        renamed = dict(zip(("query", "target"), sides, strict=False))
        return cls(Contents(**index["contents"]), folder, sizes, renamed)

    def files(self) -> dict[str, tuple[Path, int]]:
        """Each file and its size, by the name of the run's buffer that it is part of."""
        found = {}
        for name, size in self._sizes.items():
            side, _, buffer = name.partition(".")
            found[f"{self._sides.get(side, side)}.{buffer}"] = self._folder / name, size
        return found

    def count(self, side: str) -> int:
        """How many sequences it has for this side of the run."""
        offsets = self.files().get(f"{side}.letters.offsets")
        return offsets[1] // 8 - 1 if offsets else 0

    def records(self, side: str) -> int:
        """The same, with the records that were skipped."""
        noted = dict(zip(self._sides.values(), self.contents.records, strict=False))
        return noted.get(side, self.count(side))


def store_inputs(
    options: InputOptions, folder: Path, progress: Progress | None = None, first_position: int = 0
) -> dict[str, str]:
    """Read, check and store the inputs, and give a hash of the `query`, `target` and `pairs`.

    The hashes are of the ids and letters, whatever the format. If the folder holds other inputs
    they stay, and the hashes will differ from `stored_hashes`; if the same, they are repaired.
    Sequences without ids are numbered from `first_position`.
    """
    if options.query is None:
        raise ConfigError("there is no input: give the query")
    for path in filter(None, (options.query, options.target, options.pairs)):
        files_of(path)  # refuses a missing input before time is spent on the others
    query = _source(options.query, options, first_position)
    target = None if options.target is None else _source(options.target, options, first_position)
    remove_temporaries(folder, abandoned_only=True)
    try:
        with scratch_folder(folder) as scratch:
            with closing(WrittenFiles(scratch)) as files:
                contents = load_inputs(query, target, options, files, progress)
                index = {"contents": asdict(contents), "files": files.describe()}
            if stored_hashes(folder) in (None, _hashes(index)):
                _publish(index, scratch, folder)
        return _hashes(index)
    finally:
        with suppress(OSError):
            folder.rmdir()  # only if nothing was stored


def move_inputs(source: Path, folder: Path) -> None:
    """Move stored inputs to `folder`, in place of any others there.

    The files move one by one: an object store cannot rename a folder, and SMB will not while
    another process has a file in it open.
    """
    index = _read_index(source)
    assert index is not None
    if stored_hashes(folder) not in (None, _hashes(index)):
        remove(folder)
    folder.mkdir(parents=True, exist_ok=True)
    _publish(index, source, folder)


def open_inputs(folder: Path) -> Inputs:
    """Map the stored inputs. Their sizes are checked here, their content by `damaged_inputs`."""
    index = _sound_index(folder)
    files = MappedFiles(folder)
    inputs = Contents(**index["contents"]).inputs(files)
    return replace(inputs, mappings=tuple(files.large))


def stored_hashes(folder: Path) -> dict[str, str] | None:
    """The hashes of the inputs in this folder, or None if it holds none."""
    index = _read_index(folder)
    return None if index is None else _hashes(index)


def damaged_inputs(folder: Path, *, thorough: bool = True) -> list[str]:
    """The names of the stored files that are missing or have changed. `thorough` hashes them."""
    index = _read_index(folder)
    return [_INDEX] if index is None else _damaged(folder, index, thorough=thorough)


def damage_error(folder: Path) -> RunError:
    """The error for stored inputs that cannot be used."""
    cause = "the stored inputs are missing or damaged; the original command restores them"
    return RunError(f"{printable(folder)}: {cause}")


def _sound_index(folder: Path) -> dict[str, Any]:
    index = _read_index(folder)
    if index is None or _damaged(folder, index, thorough=False):
        raise damage_error(folder)
    return index


def _source(path: Path, options: InputOptions, first_position: int) -> Source:
    batches = read_sequences(path, options)
    return Source(name_of(path), _numbered(batches, first_position) if first_position else batches)


def _numbered(batches: Iterable[Sides], position: int) -> Iterator[Sides]:
    for sides in batches:
        count = len(sides[0].letters)
        yield tuple(replace(each, ids=filled_ids(each.ids, position, count)) for each in sides)
        position += count


def _publish(index: dict[str, Any], scratch: Path, folder: Path) -> None:
    """Move in the files that are missing or damaged. A worker may have the others mapped."""
    for name in _damaged(folder, index, thorough=True):
        publish(scratch / name, folder / name)
    if _read_index(folder) != index:
        publish_text(folder / _INDEX, json.dumps({**index, "xxh128": _digest(index)}, indent=2))


def _read_index(folder: Path) -> dict[str, Any] | None:
    try:
        stored = json.loads((folder / _INDEX).read_bytes())
        index = {key: stored[key] for key in ("contents", "files")}
        return index if stored["xxh128"] == _digest(index) else None
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        return None


def _digest(value: object) -> str:
    return xxh3_128(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _hashes(index: dict[str, Any]) -> dict[str, str]:
    inputs: dict[str, dict[str, str]] = {}
    for name, file in index["files"].items():
        side, _, buffer = name.partition(".")
        inputs.setdefault(side, {})[buffer] = file["xxh128"]
    return {side: _digest(hashes) for side, hashes in inputs.items()}


def _damaged(folder: Path, index: dict[str, Any], *, thorough: bool) -> list[str]:
    sizes = file_sizes(folder)

    def is_sound(name: str, expected: dict[str, Any]) -> bool:
        if sizes.get(name) != expected["bytes"]:
            return False
        return not thorough or _hash_of(folder / name, sizes[name]) == expected["xxh128"]

    return [name for name, expected in index["files"].items() if not is_sound(name, expected)]


def _hash_of(path: Path, size: int) -> str:
    digest = xxh3_128()
    for start in range(0, size, _HASHED_AT_ONCE):
        digest.update(read_range(path, start, start + _HASHED_AT_ONCE))
    return digest.hexdigest()
