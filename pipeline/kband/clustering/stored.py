"""A stored run as the source of rows. Nothing is aligned."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pyarrow as pa

from kband.base.arrays import from_integers, to_floats
from kband.base.errors import ConfigError
from kband.base.text import printable
from kband.clustering.components import Components
from kband.clustering.pace import Pace
from kband.clustering.pairings import Chosen
from kband.clustering.source import Offers, Round, TooManyPairs
from kband.clustering.thresholds import PAIR, Threshold, cuts_of, pairs_in
from kband.config import Config
from kband.config.alignment import FilterOptions, PairOptions
from kband.pairs.pairing import AllVsAll, Indices
from kband.runs.run import Run
from kband.runs.settings import changes, settings_of
from kband.scoring.resolve import scoring_for

# Centroid linkage reads these in every round, so they are kept if they fit in memory.
_KEPT = (*PAIR, "score", "identity")


def inherited_options(run: Run, given: dict[str, Any]) -> dict[str, Any]:
    """The options given, over the run's own scoring; and over its thresholds, if none is given."""
    filters = [field.name for field in fields(FilterOptions)]
    names = [field.name for field in fields(PairOptions)]
    if all(given.get(name) is None for name in filters):
        names += filters
        given = {name: value for name, value in given.items() if name not in filters}
    if run.config.top is not None:
        raise _cannot(run, "it holds only each query's best rows (top)")
    counted = (given.get(name) for name in filters if name not in ("min_score", "max_evalue"))
    if run.config.score_only and any(limit is not None for limit in counted):
        raise _cannot(run, "it holds only scores (score_only), and this threshold needs CIGARs")
    # The run's max_evalue implied its E-values, and may now be replaced.
    inherited = {name: getattr(run.config, name) for name in names}
    return inherited | {"evalue": run.config.has_evalues} | given


def check_run(run: Run, config: Config) -> None:
    """Refuse a run that may lack a row which passes, or whose rows are not those asked for."""
    if not isinstance(run.inputs.pairing, AllVsAll):
        raise _cannot(run, "it is not of one set of sequences, all against all")
    if config.preset != run.config.preset:
        raise _cannot(run, f"it was aligned with preset {run.config.preset}")
    if config.max_evalue is not None and "evalue" not in run.schema.names:
        raise _cannot(run, "it has no E-values")
    asked = settings_of(config, scoring_for(config, run.inputs))
    if changed := changes(_of_pairs(run.manifest.settings), _of_pairs(asked)):
        raise _cannot(run, f"its rows were aligned with other options ({changed[0]})")
    cuts = cuts_of(config)
    for threshold, cut in cuts_of(run.config).items():
        if cuts.get(threshold, np.inf) > cut:
            limit = threshold.described(cut)
            raise _cannot(run, f"it kept only rows with {limit}", f"give {limit} or a tighter one")


def _of_pairs(settings: dict[str, Any]) -> dict[str, Any]:
    names = {field.name for field in fields(PairOptions)} - {"evalue"}
    return {name: value for name, value in settings.items() if name in names}


def _cannot(run: Run, reason: str, advice: str = "") -> ConfigError:
    return ConfigError(
        f"the run {printable(run.path)} cannot give these clusters: {reason}. "
        f"Cluster the sequences themselves{advice and ', or '}{advice}"
    )


class StoredRows:
    """A `RowSource` that reads the run through for each question."""

    def __init__(self, run: Run, cuts: dict[Threshold, float], memory: int, pace: Pace) -> None:
        self._run, self._cuts, self._memory, self._pace = run, cuts, memory, pace
        self._count = len(run.inputs.queries)
        self._kept: list[pa.RecordBatch] | None = None

    def rows(self, pairs: Chosen, columns: Sequence[str] = ()) -> Iterator[pa.RecordBatch]:
        for rows in self._passing(columns) if len(pairs) else ():
            yield _where(rows, pairs.holds(*pairs_in(rows)))

    def among(
        self, block: Indices, columns: Sequence[str] = (), most: int | None = None
    ) -> Iterator[pa.RecordBatch]:
        inside, count = self._flags(block), 0
        for rows in self._passing(columns):
            query, target = pairs_in(rows)
            found = _where(rows, inside[query] & inside[target])
            if most is not None and (count := count + len(found)) > most:
                raise TooManyPairs
            yield found

    def offers(self, round: Round) -> Iterator[Offers]:
        is_new, is_waiting = self._flags(round.centroids), self._flags(round.waiting)
        for rows in self._passing(_KEPT):
            query, target = pairs_in(rows)
            later = round.ranks[query] > round.ranks[target]
            member, centroid = np.where(later, query, target), np.where(later, target, query)
            offers = (member, centroid, to_floats(rows["score"]), to_floats(rows["identity"]))
            wanted = is_waiting[member] & is_new[centroid]
            yield Offers(*(column[wanted] for column in offers))

    def connect(self, members: Indices, components: Components, start: int, stop: int) -> int:
        for rows in self._passing(()):
            components.join(*pairs_in(rows))
        return len(members)

    def without(self, threshold: Threshold) -> tuple["StoredRows", float]:
        others = {each: cut for each, cut in self._cuts.items() if each != threshold}
        reach = cuts_of(self._run.config).get(threshold, np.inf)
        return StoredRows(self._run, others, 0, self._pace), reach

    def _passing(self, columns: Sequence[str]) -> Iterator[pa.RecordBatch]:
        keeps = set(columns) <= set(_KEPT)
        if keeps and self._kept is not None:
            yield from self._kept
            return
        names = list(dict.fromkeys((*_KEPT, *columns)))
        tested = [name for threshold in self._cuts for name in threshold.columns]
        kept, room = [], self._memory if keeps else -1
        for rows in self._run.batches(list(dict.fromkeys(names + tested))):
            passes = np.ones(len(rows), np.bool_)
            for threshold, cut in self._cuts.items():
                passes &= threshold.distances(rows) <= cut
            if len(rows := _where(rows.select(names), passes)):
                self._pace.show(rows[PAIR[0]][0].as_py() / self._count)
                if (room := room - rows.nbytes) >= 0:
                    kept.append(rows)
                yield rows
        if room >= 0:
            self._kept = kept

    def _flags(self, chosen: Indices) -> np.ndarray:
        flags = np.zeros(self._count, np.bool_)
        flags[chosen] = True
        return flags


def _where(rows: pa.RecordBatch, flags: np.ndarray) -> pa.RecordBatch:
    return rows.take(from_integers(np.flatnonzero(flags)))
