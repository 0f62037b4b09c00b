import random
from itertools import count

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import kband
from sequence_sets import mutated


@pytest.fixture
def stored(cli, fasta, tmp_path):
    """Align mappings of id to sequence (or files) into a run folder of several parts."""
    numbers = count()

    def store(*sets, options=""):
        number = next(numbers)
        files = [
            fasta(f"input{number}-{side}.fa", given) if isinstance(given, dict) else given
            for side, given in enumerate(sets)
        ]
        folder = tmp_path / f"run{number}"
        done = cli("align", *files, "-o", folder, "--parts", "3", *options.split())
        assert done.status == 0, done.err
        return kband.open_run(folder)

    return store


@pytest.fixture
def exported(cli):
    """The text that `kband export` prints."""

    def export(run, format, *options):
        done = cli("export", run.path, "--format", format, *options)
        assert done.status == 0, done.err
        return done.out

    return export


@pytest.fixture
def odd_ids():
    return [
        "plain",
        "two words",
        "tab\there",
        "line\nbreak",
        '"open',
        "a,b;c",
        "=1+1",
        "@SUM(A1)",
        "-2+3",
        "\x1b[31mred",
        "<script>alert(1)</script>",
        "$\\frac{$",
        "Müller_株",
        "*",
        "x" * 300,
    ]


@pytest.fixture
def odd_run(stored, odd_ids, families, tmp_path):
    """An all-vs-all whose ids would break a careless writer."""
    rng = random.Random(3)
    sequences = [mutated(rng, families["g0"], 0.05) for _ in odd_ids]
    pq.write_table(pa.table({"id": odd_ids, "sequence": sequences}), tmp_path / "odd.parquet")
    return stored(tmp_path / "odd.parquet")
