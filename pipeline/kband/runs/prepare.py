"""Preparing a run folder: starting a new run in it, or checking that its run can be resumed."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kband.base.atomic import remove, remove_temporaries, scratch_folder
from kband.base.errors import ConfigError, InputError, KbandError, KbandWarning, RunError
from kband.base.text import printable
from kband.base.urls import Url
from kband.config import Config
from kband.engine.planning import plan_job
from kband.index.filters import IndexArrays
from kband.pairs.loading import Progress
from kband.results.columns import schema_for
from kband.runs.grow import restore_addition
from kband.runs.layout import (
    ADDED,
    ALIGNMENTS,
    CONFIG,
    INDEX,
    INPUTS,
    LOGS,
    MANIFEST,
    MARKER,
    RECEIPTS,
    REPORT,
)
from kband.runs.ledger import clear_parts
from kband.runs.manifest import Manifest, Segment
from kband.runs.run import Run, resume_command
from kband.runs.settings import (
    changes,
    same_sources,
    save_config,
    scores_differ,
    settings_of,
)
from kband.runs.stored_index import index_file, save_index
from kband.runs.stored_inputs import move_inputs, open_inputs, store_inputs
from kband.scoring.resolve import scoring_for
from kband.scoring.scoring import Scoring


def prepare(
    config: Config, folder: Path, *, reread: bool = True, progress: Progress | None = None
) -> Run:
    """Start a run in `folder`, or check that the one there is the same job.

    Without `reread`, a run's stored inputs stand for the files that they were read from.
    """
    if config.query is None:
        raise ConfigError("no sequences to align: give a query")
    with _claimed(folder):
        _remove_abandoned(folder)
        if config.overwrite or not (folder / MANIFEST).exists():
            _start(config, folder, progress)
        else:
            _resume(config, folder, progress, reread=reread)
        for name in (ALIGNMENTS, RECEIPTS):
            (folder / name).mkdir(exist_ok=True)
    return Run(folder)


def discard(folder: Path) -> None:
    """Remove a run's own files, and its folder if nothing else is in it."""
    remove(folder / MANIFEST)
    _clear(folder)
    remove_temporaries(folder, abandoned_only=False)
    for name in (INPUTS, CONFIG):
        remove(folder / name)
    for name in (ALIGNMENTS, RECEIPTS):
        with suppress(OSError):
            (folder / name).rmdir()
    # A file that another process has open may outlast its removal. The marker then stays too, so
    # that the folder can be used again.
    with suppress(OSError):
        if all(path.name == MARKER for path in folder.iterdir()):
            remove(folder / MARKER)
            folder.rmdir()


def _remove_abandoned(folder: Path) -> None:
    """Remove what killed processes were writing, wherever in the run that was."""
    if isinstance(folder, Url):
        return
    inner = (folder / name for name in (INPUTS, INDEX, ALIGNMENTS, RECEIPTS))
    for place in (folder, *inner, *folder.glob(f"{ADDED}/*")):
        remove_temporaries(place, abandoned_only=True)


def _start(config: Config, folder: Path, progress: Progress | None) -> None:
    # Whatever is in the folder stays until the new inputs and settings have proved sound.
    with scratch_folder(folder) as staged:
        hashes = store_inputs(config, staged, progress)
        manifest, scoring, index = _planned(config, staged, hashes)
        if config.overwrite:
            remove(folder / MANIFEST)
        elif (folder / MANIFEST).exists():
            # Another shard of this job, started with this one, has prepared the folder meanwhile.
            _refuse_changes(folder, Manifest.load(folder), config, hashes, scoring)
            return
        _clear(folder)
        move_inputs(staged, folder / INPUTS)
        if not config.no_index:
            save_index(index_file(folder, manifest, 0), index)
        save_config(folder, manifest.settings)
        manifest.save(folder)


def _planned(
    config: Config, stored: Path, hashes: dict[str, str]
) -> tuple[Manifest, Scoring, IndexArrays]:
    """The inputs are mapped only within this call, so that their files can be moved after it."""
    job = plan_job(open_inputs(stored), config, parts=config.parts, indexed=not config.no_index)
    scoring = job.scoring
    if not len(job.inputs.pairing):
        notice = f"{printable(config.query)} gives no pairs, so there will be no rows"
        warnings.warn(notice, KbandWarning, stacklevel=2)
    manifest = Manifest(
        settings=settings_of(config, scoring),
        scoring=scoring.to_json(),
        schema=schema_for(config),
        segments=(Segment(inputs=hashes, plan=job.partitions, skipped=job.inputs.skipped),),
    )
    return manifest, scoring, job.index.arrays if job.index else {}


def _resume(config: Config, folder: Path, progress: Progress | None, *, reread: bool) -> None:
    run = Run(folder)
    manifest, given = run.manifest, settings_of(config)
    # An object store guards its own bytes, and every shard would have to download them.
    damaged = run.stored.damaged(thorough=not isinstance(folder, Url))
    hashes = manifest.segments[0].inputs
    reread = reread or 0 in damaged or not same_sources(manifest.settings, given)
    if reread:
        hashes = store_inputs(config, folder / INPUTS, progress)
    if reread or given != manifest.settings:
        scoring = None
        if hashes == manifest.segments[0].inputs:
            scoring = scoring_for(config, run.stored.before_segment(1).whole())
        _refuse_changes(folder, manifest, config, hashes, scoring)
        if not (folder / CONFIG).exists():
            save_config(folder, manifest.settings)
        if reread and run.has_grown:
            notice = f"{printable(folder)} also has the rows of sequences that were added to it"
            warnings.warn(notice, KbandWarning, stacklevel=2)
    for segment in sorted(damaged.keys() - {0}):
        restore_addition(run, segment, progress)


def _refuse_changes(
    folder: Path, old: Manifest, config: Config, hashes: dict[str, str], scoring: Scoring | None
) -> None:
    stored = old.segments[0].inputs
    found = [
        f"the {role} input has changed"
        + (f" ({printable(path)})" if (path := getattr(config, role, None)) else "")
        for role in sorted(stored | hashes)
        if stored.get(role) != hashes.get(role)
    ]
    if scoring is not None:
        found += changes(old.settings, settings_of(config, scoring))
        if not found and scores_differ(old.scoring, scoring.to_json()):
            found.append("the values in the matrix or gap file have changed")
    if found:
        raise ConfigError(
            "\n  ".join([f"{printable(folder)} holds a different run:", *found])
            + "\nGive another output, or start afresh with --overwrite. To carry on the old run: "
            + resume_command(folder)
        )


def _clear(folder: Path) -> None:
    remove(folder / REPORT)
    remove(folder / LOGS)
    remove(folder / ADDED)
    remove(folder / INDEX)
    clear_parts(folder)


@contextmanager
def _claimed(folder: Path) -> Iterator[None]:
    """Take a folder that is new, empty or kband's. If the input is refused, leave it as it was."""
    name = printable(folder)
    parents = () if isinstance(folder, Url) else folder.parents
    made = [path for path in (folder, *parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        empty = not any(folder.iterdir())
        if not (folder / MARKER).exists():
            if not all(map(_is_empty_leftover, folder.iterdir())):
                _refuse_foreign(folder)
            (folder / MARKER).touch()
    except (FileExistsError, NotADirectoryError):
        raise ConfigError(f"{name} cannot be a run folder: a file is in the way") from None
    except PermissionError:
        raise ConfigError(f"{name} cannot be a run folder: permission denied") from None
    try:
        yield
    except (InputError, ConfigError):
        if empty and [path.name for path in folder.iterdir()] == [MARKER]:
            (folder / MARKER).unlink()
            with suppress(OSError):
                for path in made:
                    path.rmdir()
        raise
    except OSError as error:
        raise RunError(f"cannot write to {name}: {error.strerror or error}") from error


def _is_empty_leftover(path: Path) -> bool:
    """kband 0.1.0 left an empty `inputs` and no marker behind on NFS and FUSE."""
    return path.name == INPUTS and path.is_dir() and not any(path.iterdir())


def _refuse_foreign(folder: Path) -> None:
    """Refuse a folder that is no run. A copy of a run may lack the marker, but has a manifest."""
    try:
        Manifest.load(folder)
    except KbandError:
        if not (folder / RECEIPTS).is_dir() or not (folder / MANIFEST).is_file():
            raise ConfigError(
                f"{printable(folder)} holds files that are not a kband run, and is never "
                "overwritten: name a new or empty folder"
            ) from None
        raise
