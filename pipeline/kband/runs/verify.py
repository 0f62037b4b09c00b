"""`kband verify`: checks a run's checksums, row counts and pairs, and rescores some CIGARs."""

import math
import random
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from kband.pairs.pairing import Pairing
from kband.pairs.partitions import Partition
from kband.results.digest import RowDigest
from kband.runs.receipts import Failure, Outcome, Receipt
from kband.runs.run import Run
from kband.runs.status import Status, status_of
from kband.sequences.sequences import Sequences
from kband.sequences.strands import reverse_complement

SAMPLE = 1000


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What `verify` found."""

    status: Status
    damaged_inputs: list[str]
    rescored: int
    digest: str | None
    """The digest of the rows; None unless the run is complete and sound."""


def verify(run: Run) -> Verdict:
    """Read every part. A faulty one loses its receipt, so that the next attempt makes it again."""
    damaged = run.damaged_inputs()
    checker = _Checker(run, sample=0 if damaged else SAMPLE)
    plan = run.manifest.plan
    status = status_of(plan, map(checker.check, plan, run.ledger.outcomes(plan)))
    sound = status.complete and not damaged
    if sound and run.has_grown:
        for batch in run.batches():
            checker.digest.update(batch)
    return Verdict(
        status=run.recounted(status),
        damaged_inputs=damaged,
        rescored=checker.rescored,
        digest=checker.digest.hexdigest() if sound else None,
    )


class _Checker:
    def __init__(self, run: Run, sample: int) -> None:
        self._run = run
        self._sample = math.ceil(sample / len(run.manifest.plan))
        self.digest = RowDigest(run.schema.names)
        self.rescored = 0
        self._pairings = run.stored.segment_pairings() if sample else []

    def check(self, partition: Partition, outcome: Outcome | None) -> Outcome | None:
        if isinstance(outcome, Receipt):
            try:
                self._check_rows(partition, outcome)
            except (ValueError, OSError, pa.ArrowException) as error:
                outcome = Failure(number=partition.number, cause=f"damaged: {error}")
        if isinstance(outcome, Failure):
            self._run.ledger.reject(outcome)
        return outcome

    def _check_rows(self, partition: Partition, receipt: Receipt) -> None:
        count = min(self._sample, receipt.rows)
        chosen = random.Random(partition.number).sample(range(receipt.rows), count)
        rows = 0
        for batch in self._run.ledger.read(receipt):
            # The rows of a run that has grown are in order only once they are merged.
            if not self._run.has_grown:
                self.digest.update(batch)
            if self._sample and not self._run.config.filtered:
                pairing = self._pairings[self._run.ledger.segment_of(partition.number)]
                self._check_pairs(batch, pairing, partition.start + rows)
            for index in (index - rows for index in chosen if 0 <= index - rows < len(batch)):
                self._rescore(batch.slice(index, 1).to_pylist()[0])
            rows += len(batch)
        expected = receipt.rows if self._run.config.filtered else partition.pairs
        if rows != expected:
            raise ValueError(f"{rows:,} rows, not {expected:,}")

    def _check_pairs(self, batch: pa.RecordBatch, pairing: Pairing, start: int) -> None:
        planned = pairing.indices(start, start + len(batch))
        found = [np.from_dlpack(batch[name]) for name in ("query_index", "target_index")]
        if not np.array_equal(planned, found):
            raise ValueError("its rows are not the pairs of the plan")

    def _rescore(self, row: dict[str, Any]) -> None:
        if row["cigar"] is None:
            return
        inputs = self._run.inputs
        query, target = _span(inputs.queries, row, "query"), _span(inputs.targets, row, "target")
        inputs.release()
        if row["strand"] == "-":
            query = reverse_complement(query)
        score = self._run.scoring.rescore(query, target, row["cigar"])
        if not math.isclose(score, row["score"], rel_tol=1e-12, abs_tol=1e-9):
            raise ValueError(
                f"the CIGAR of {row['query_id']} and {row['target_id']} "
                f"scores {score:g}, not {row['score']:g}"
            )
        self.rescored += 1


def _span(sequences: Sequences, row: dict[str, Any], side: str) -> str:
    index = row[f"{side}_index"]
    first, last = sequences.offsets[index : index + 2]
    return sequences.data[first:last][row[f"{side}_start"] : row[f"{side}_end"]].tobytes().decode()
