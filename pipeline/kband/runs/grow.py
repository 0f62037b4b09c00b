"""Adding sequences to a run. They are stored and planned as a new segment; nothing else changes.

The new manifest is written last and in one step, so a kill leaves the old run or the grown one.
"""

import warnings
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import first_true
from kband.base.atomic import scratch_folder
from kband.base.errors import ConfigError, InputError, KbandWarning, RunError
from kband.base.text import printable, quoted
from kband.config import Config
from kband.config.inputs import InputOptions
from kband.engine.planning import plan_job
from kband.index.filters import IndexArrays
from kband.pairs.inputs import Inputs
from kband.pairs.loading import Progress
from kband.pairs.pairing import Cross, Listed, Paired
from kband.runs.manifest import Manifest, Segment
from kband.runs.run import Run
from kband.runs.run_inputs import RunInputs
from kband.runs.settings import input_settings, note_addition
from kband.runs.stored_index import index_file, save_index
from kband.runs.stored_inputs import move_inputs, open_inputs, store_inputs
from kband.scoring.resolve import check_letters
from kband.sequences.alphabet import is_evident
from kband.sequences.ids import filled_ids
from kband.sequences.readers.files import files_of, name_of
from kband.sequences.sequences import Sequences

Sides = tuple[str, ...]
_KINDS = {"dna": "nucleotides", "protein": "protein"}


def add_sequences(
    folder: Path, new: InputOptions, parts: int | None = None, progress: Progress | None = None
) -> None:
    """Add the `query` and `target` of `new` to a run, unless it has them. Nothing is aligned."""
    for sides, options in _additions(Run(folder), new):
        assert options.query is not None
        name = name_of(options.query)
        with scratch_folder(folder) as staged, Run(folder) as run:
            hashes = _store(options, sides, run.stored, staged, progress)
            if _is_in(run, sides, open_inputs(staged)):
                _warn(f"{name} is in the run already, and is not added again")
                continue
            _check(run, sides, open_inputs(staged), name)
            settings, skipped = input_settings(options), open_inputs(staged).skipped
            segment = Segment(inputs=hashes, plan=(), added_from=settings, skipped=skipped)
            _commit(run, *_planned(run, segment, staged, parts), staged)


def restore_addition(run: Run, number: int, progress: Progress | None = None) -> None:
    """Repair the stored sequences of a segment, from the files that they were added from."""
    segment = run.manifest.segments[number]
    options = Config(**segment.added_from or {})
    before = run.stored.before_segment(number)
    with scratch_folder(run.path) as staged:
        if _store(options, segment.sides, before, staged, progress) != segment.inputs:
            raise RunError(
                f"{printable(run.path)}: its copy of {printable(options.query)} is damaged, "
                "and that file has changed since it was added"
            )
        move_inputs(staged, run.path / segment.inputs_folder)


def _additions(run: Run, new: InputOptions) -> list[tuple[Sides, InputOptions]]:
    """What to read, each with the sides of the run that it goes to."""
    pairing, name = run.stored.pairing(), printable(run.path)
    if new.query is None and new.target is None:
        raise ConfigError("nothing to add: give a file of sequences")
    if isinstance(pairing, Listed):
        raise ConfigError(
            f"{name}: a run of listed pairs cannot grow, as new sequences are in no pair of its "
            "list. Align the new pairs into another run"
        )
    if new.target and not isinstance(pairing, Cross | Paired):
        raise ConfigError(f"{name} is all-vs-all and has no targets: add the file as queries")
    for path in filter(None, (new.query, new.target)):
        files_of(path)  # refuses a missing file before the other is added
    if isinstance(pairing, Paired):
        if new.query is None:
            raise ConfigError(f"{name} is a paired run: add a query for each new target")
        return [(("query", "target"), replace(new, paired=new.target is not None))]
    given = (("target", new.target), ("query", new.query))
    return [((side,), replace(new, query=path, target=None)) for side, path in given if path]


def _store(
    options: InputOptions, sides: Sides, before: RunInputs, folder: Path, progress: Progress | None
) -> dict[str, str]:
    """Store sequences that follow those of `before`. Returns their hashes by the run's sides."""
    hashes = store_inputs(options, folder, progress, first_position=before.records(sides[0]))
    if len(hashes) != len(sides):
        found = (
            "holds pairs, and the run takes single sequences: name a column as sequence_column"
            if len(sides) == 1
            else "holds single sequences, and the run is paired: give their targets too"
        )
        raise InputError(f"{printable(options.query)} {found}")
    return dict(zip(sides, (hashes[side] for side in sorted(hashes)), strict=True))


def _side(inputs: Inputs, side: str) -> Sequences:
    return inputs.queries if side == "query" else inputs.targets


def _is_in(run: Run, sides: Sides, new: Inputs) -> bool:
    """Whether some segment brought these very sequences."""

    def brought(side: str, added: Sequences, start: int, stop: int) -> bool:
        old = _side(run.inputs, side)
        if not added.letters.equals(old.letters[start:stop]):
            return False
        # A sequence without an id is named by its position, which would be another this time.
        positions = filled_ids(None, run.stored.records(side), new.skipped + len(added))
        unnamed = pc.is_in(added.ids, positions)
        return bool(pc.all(pc.or_(unnamed, pc.equal(added.ids, old.ids[start:stop]))).as_py())

    counts = [(0, 0), *((p.queries, p.targets) for p in run.stored.segment_pairings())]
    ends = dict(zip(("query", "target"), zip(*counts, strict=True), strict=True))
    return any(
        all(
            brought(side, added, *ends[side][number : number + 2])
            for side, added in zip(sides, new.sides, strict=True)
        )
        for number in range(len(run.manifest.segments))
    )


def _check(run: Run, sides: Sides, new: Inputs, name: str) -> None:
    """Refuse sequences with which a new run on the joined input would be scored differently."""
    scoring, old = run.scoring, run.inputs
    foreign = new.alphabet not in (scoring.alphabet, old.alphabet)
    if foreign and is_evident(new.alphabet, new.letters, new.sides):
        raise InputError(
            f"{name}: the letters look like {_KINDS[new.alphabet]}, "
            f"but the run aligns {_KINDS[scoring.alphabet]}"
        )
    if scoring.matrix:
        check_letters(scoring.matrix, scoring.alphabet, new.letters)
    gaps = scoring.gap_function
    if gaps and gaps.form == "costs" and len(gaps.numbers) == old.longest() < new.longest():
        raise InputError(
            f"{name} has a sequence of {new.longest():,} letters, but the run's gap costs were "
            f"recorded only up to {len(gaps.numbers):,}: start a new run on all the sequences"
        )
    adds_targets = "target" in sides or old.targets is old.queries
    if adds_targets and scoring.database_size == len(old.targets.data):
        raise InputError(
            f"{name}: the run's E-values are for its {scoring.database_size:,} target letters, "
            "and more targets would change them all. Start a new run; it can grow if it is given "
            "a --database-size"
        )
    if len(sides) == 1:
        _warn_of_known_ids(new.queries.ids, _side(old, sides[0]).ids, name)


def _warn_of_known_ids(new: pa.Array, old: pa.Array, name: str) -> None:
    if (row := first_true(pc.is_in(old, new))) is not None:
        _warn(
            f"{name}: some ids are in the run already, such as {quoted(old[row].as_py())}; "
            "all records are kept, and the index columns tell them apart"
        )


def _planned(
    run: Run, segment: Segment, staged: Path, parts: int | None
) -> tuple[Segment, IndexArrays]:
    grown = run.stored.with_segment(staged, segment.sides)
    try:
        inputs = grown.of_segment(len(run.manifest.segments))
        job = plan_job(inputs, run.config, parts=parts, scoring=run.scoring)
    finally:
        grown.drop_cache()
    first = len(run.manifest.plan)
    plan = tuple(each._replace(number=first + each.number) for each in job.partitions)
    return replace(segment, plan=plan), job.index.arrays if job.index else {}


def _commit(run: Run, segment: Segment, index: IndexArrays, staged: Path) -> None:
    grown = run.manifest.with_segment(segment)
    move_inputs(staged, run.path / segment.inputs_folder)
    save_index(index_file(run.path, grown, len(run.manifest.segments)), index)
    # Shards that add the same file at once all come to the same manifest.
    now = Manifest.load(run.path).fingerprints
    if now == run.manifest.fingerprints:
        grown.save(run.path)
        note_addition(run.path)
    elif grown.fingerprint not in now:
        raise RunError(f"another process has changed {printable(run.path)} meanwhile: add again")


def _warn(message: str) -> None:
    warnings.warn(message, KbandWarning, stacklevel=2)
