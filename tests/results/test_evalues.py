import json
import random

import pytest

import kband
from kband.engine.kernels import Engine
from kband.results.columns import SCHEMA
from sequence_sets import mutated

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
LOCAL = {"mode": "local", "evalue": True}
PROTEIN = "MKWLDEQHRNYFCPSTAGIVKKEWMDLHQPRFNYGCTSAVLLEKAGDRTW"
RELATIVE = "GSMKWIDEQHKNYFCPSAGIVRKEWLDLHQPRYNYGCTSAVAAP"
GENE = "ATGGCGTACGTTAGCCTAGGATCCGATTACAGGCTAACGTCCATGCATTTGACCGTAAGC"
COPY = "CCATGGCGTACGTTAGCCTAGCATCCGATTACAGCTAACGTCCATGCATTTGACCGTAAGCTT"


@pytest.fixture(params=["ACGT", AMINO_ACIDS])
def sequences(request):
    """Pieces of one ancestor, of many lengths and from near to unrelated, and a copy of one."""
    rng, letters = random.Random(1), request.param
    ancestor = "".join(rng.choices(letters, k=150))
    pieces = (ancestor[rng.randrange(50) : rng.randrange(60, 150)] for _ in range(14))
    changed = [mutated(rng, piece, rng.uniform(0, 0.7), letters) for piece in pieces]
    return {f"s{index}": each for index, each in enumerate([*changed, changed[0]])}


def rows_of(table):
    return table.drop_columns("method").to_pylist()


# The values are those of BLAST+ 2.12.0, with -comp_based_stats 0 for proteins.
@pytest.mark.parametrize(
    ("query", "target", "options", "score", "bits", "evalue", "tolerance"),
    [
        (PROTEIN, RELATIVE, {}, 202, 82.4185, 5.39597e-29, 1e-5),
        (PROTEIN, RELATIVE, {"matrix": "PAM30", "gap_open": 10}, 270, 117.706, 3.10294e-39, 1e-5),
        (PROTEIN, RELATIVE, {"database_size": 1000000000}, 202, 82.4185, 1.22636e-21, 1e-5),
        (GENE, COPY, {}, 106, 99.6662, 3.06021e-27, 0.1),
        (GENE, COPY, {"mismatch": 3, "gap_open": 7}, 106, 96.8649, 2.05702e-26, 0.1),
    ],
)
def test_values_are_those_of_blast(query, target, options, score, bits, evalue, tolerance):
    found = kband.align(query, target, **LOCAL, **options)
    assert (found.score, found.bit_score) == (score, pytest.approx(bits, rel=1e-5))
    assert found.evalue == pytest.approx(evalue, rel=tolerance, abs=0)
    assert f"({bits:.1f} bits)" in str(found)


def test_the_columns_appear_only_when_asked_for(sequences):
    plain = kband.all_vs_all(sequences, mode="local")
    assert plain.schema == SCHEMA
    full = kband.all_vs_all(sequences, **LOCAL, distance="p")
    assert full.column_names == [*SCHEMA.names, "distance", "bit_score", "evalue"]
    assert kband.all_vs_all(sequences, **LOCAL, score_only=True)["evalue"] == full["evalue"]


@pytest.mark.parametrize(
    "options", [{}, {"score_only": True}, {"min_identity": 0.8, "min_coverage": 0.5}]
)
def test_max_evalue_keeps_the_rows_at_or_under_it(sequences, options):
    rows = rows_of(kband.all_vs_all(sequences, **LOCAL, **options, no_index=True))
    evalues = sorted(row["evalue"] for row in rows)
    for limit in (evalues[1], evalues[len(rows) // 2], evalues[-2]):
        for no_index in (False, True):
            kept = kband.all_vs_all(
                sequences, mode="local", max_evalue=limit, no_index=no_index, **options
            )
            assert rows_of(kept) == [row for row in rows if row["evalue"] <= limit]


@pytest.mark.parametrize("no_index", [False, True])
def test_top_takes_the_best_of_the_rows_that_pass(sequences, no_index):
    rows = rows_of(kband.all_vs_all(sequences, **LOCAL, top=99, no_index=True))
    passing = sorted((row for row in rows if row["evalue"] <= 1e-3), key=lambda row: row["score"])
    best = {row["query_id"]: row["score"] for row in passing}
    kept = kband.all_vs_all(sequences, mode="local", max_evalue=1e-3, top=1, no_index=no_index)
    assert {row["query_id"]: row["score"] for row in kept.to_pylist()} == best


@pytest.mark.parametrize("letters", ["ACGT", AMINO_ACIDS])
def test_the_kernels_drop_unrelated_pairs_at_their_floor(letters, monkeypatch):
    rng = random.Random(1)
    sequences = ["".join(rng.choices(letters, k=200)) for _ in range(10)]
    sequences.append(mutated(rng, sequences[0], 0.2, letters))
    align, reached = Engine.align, set()

    def watched(engine, pairs, **options):
        found = align(engine, pairs, **options)
        passed = found.where(found.score >= 0)
        reached.update(zip(passed.query, passed.target, strict=True))
        return found

    monkeypatch.setattr(Engine, "align", watched)
    kept = kband.all_vs_all(sequences, mode="local", max_evalue=1e-4, no_index=True)
    assert reached == {(0, 10)} and len(kept) == 1


def test_split_targets_agree_given_the_size_of_the_whole(sequences):
    letters = list(sequences.values())
    whole = kband.align_pairs(letters[:1], letters, paired=False, **LOCAL)
    size = sum(map(len, letters))
    part = kband.align_pairs(letters[:1], letters[:5], paired=False, database_size=size, **LOCAL)
    assert part["evalue"] == whole["evalue"][:5]


def test_shards_agree_and_the_run_records_its_size(cli, fasta, sequences, tmp_path):
    path, out = fasta("set.fa", sequences), tmp_path / "out"
    cli("align", path, "--mode", "local", "--evalue", "--parts", 4, "-o", out, "--shard", "1/2")
    assert cli("run", out, "--shard", "0/2").status == 0
    assert rows_of(kband.open_run(out).table()) == rows_of(kband.all_vs_all(sequences, **LOCAL))
    settings = json.loads((out / "manifest.json").read_text())["settings"]
    assert settings["database_size"] == sum(map(len, sequences.values()))
    assert "database_size was" in cli("run", out, "--database-size", 5).err


def test_a_region_has_the_evalue_of_its_whole_sequences(fasta, save):
    queries, targets = fasta("q.fa", {"q": GENE + "A" * 500}), fasta("t.fa", {"t": COPY + "C" * 90})
    paf = save("q\t560\t0\t60\t+\tt\t153\t0\t63\t58\t60\t60\n", "hits.paf")
    evalue = kband.align(queries, targets, **LOCAL).evalue
    for limit, expected in ((evalue, [evalue]), (evalue * 0.99, [])):
        table = kband.align_pairs(queries, targets, pairs=paf, mode="local", max_evalue=limit)
        assert table["evalue"].to_pylist() == expected


def test_random_sequences_have_about_the_expected_hits():
    rng = random.Random(1)
    queries, targets = (["".join(rng.choices("ACGT", k=150)) for _ in range(100)] for _ in "qt")
    hits = kband.align_pairs(queries, targets, paired=False, mode="local", max_evalue=2)
    # Scores are whole numbers, so the E-value of the lowest that passes is below the limit.
    expected = len(queries) * max(hits["evalue"].to_pylist())
    assert len(hits) == pytest.approx(expected, rel=0.35)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"evalue": True}, "evalue is for local.*set mode to local"),
        ({"max_evalue": 1, "mode": "overlap"}, "max_evalue is for local.*mode overlap"),
        ({"mode": "local", "database_size": 9}, "database_size.*give evalue"),
        (LOCAL | {"database_size": 0}, "database_size must be"),
        (LOCAL | {"max_evalue": 0}, "max_evalue must be"),
        (LOCAL | {"max_evalue": float("nan")}, "max_evalue"),
    ],
)
def test_impossible_combinations_are_refused(options, message):
    with pytest.raises(kband.ConfigError, match=message):
        kband.all_vs_all([GENE, COPY], **options)
