"""Fixtures for every test of the commands and the pipeline."""

import random
from typing import NamedTuple

import pytest
from Bio.Seq import reverse_complement

from kband.base import text_files
from kband.cli import main
from kband.sequences.readers import limits
from sequence_sets import mutated


class Ended(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capfd):
    """Run a command in this process."""

    def run(*words):
        capfd.readouterr()
        try:
            status = main([str(word) for word in words])
        except SystemExit as exit:
            status = exit.code
        return Ended(status, *capfd.readouterr())

    return run


@pytest.fixture
def fasta(tmp_path):
    """Write a mapping of ids to sequences as a file."""

    def write(name, sequences):
        path = tmp_path / name
        path.write_text("".join(f">{id}\n{letters}\n" for id, letters in sequences.items()))
        return path

    return write


@pytest.fixture(scope="session")
def family():
    """Make related sequences: copies of one ancestor, each with its own share of edits."""

    def make(count, length, seed=0):
        chance = random.Random(seed)
        ancestor = chance.choices("ACGT", k=length)

        def descendant(rate):
            return "".join(
                "".join(chance.choices("ACGT", k=chance.choice([0, 1, 1, 2])))
                if chance.random() < rate
                else letter
                for letter in ancestor
            )

        return {f"s{index}": descendant(chance.uniform(0, 0.3)) for index in range(count)}

    return make


@pytest.fixture
def genes(fasta, family):
    """A file of 12 related sequences: 66 pairs."""
    return fasta("genes.fa", family(12, 80))


@pytest.fixture
def digest(cli):
    """The digest of a run, which must be complete and sound."""

    def of(folder):
        ended = cli("verify", folder)
        assert ended.status == 0, ended.out + ended.err
        return ended.out.splitlines()[-1]

    return of


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, by default one whose name says nothing of its format."""

    def write(content, name="input"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(params=range(20))
def chance(request, monkeypatch):
    """A seeded generator, and blocks and batches so small that short files cross many."""
    generator = random.Random(request.param)
    monkeypatch.setattr(text_files, "BLOCK_BYTES", generator.choice([17, 64, 301, 1 << 20]))
    monkeypatch.setattr(limits, "BATCH_ROWS", generator.choice([4, 7, 1 << 16]))
    monkeypatch.setattr(limits, "BATCH_BYTES", generator.choice([100, 1 << 20]))
    return generator


@pytest.fixture
def families():
    """Twelve genes of two families, which alternate."""
    rng = random.Random(1)
    ancestors = ["".join(rng.choices("ACGT", k=120)) for _ in range(2)]
    return {f"g{i}": mutated(rng, ancestors[i % 2], 0.04) for i in range(12)}


@pytest.fixture
def mapping():
    """Reads from both strands, with unequal overhangs and IUPAC codes, and their references."""
    rng = random.Random(2)
    references = {
        f"ref{i}": mutated(rng, "".join(rng.choices("ACGT", k=200)), 0.1, "NNRYn") for i in range(4)
    }
    reads = {}
    for i in range(24):
        start = rng.randrange(120)
        piece = mutated(rng, references[f"ref{i % 4}"][start : start + 70], 0.08, "ACGTacgtNR")
        read = "".join(rng.choices("ACGT", k=4)) + piece + "".join(rng.choices("ACGT", k=11))
        reads[f"read{i}"] = reverse_complement(read) if i % 3 == 0 else read
    return reads, references
