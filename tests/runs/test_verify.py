import json
import shutil
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pytest

import kband
from kband.results.digest import RowDigest


def truncate(path):
    path.write_bytes(path.read_bytes()[:-9])


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 3] ^= 1
    path.write_bytes(content)


def digest_of(table, rows_a_batch=None):
    digest = RowDigest(table.schema.names)
    for batch in table.to_batches(rows_a_batch):
        digest.update(batch)
    return digest.hexdigest()


def with_column(table, name, values):
    return table.set_column(table.schema.get_field_index(name), name, values)


@pytest.fixture(params=["parquet", "arrow"])
def run(request, genes, tmp_path):
    config = kband.Config(query=genes, output=tmp_path / "out", format=request.param, parts=4)
    return kband.run(config)


@pytest.mark.parametrize("damage", [truncate, flip_a_bit, Path.unlink])
@pytest.mark.parametrize(
    "victim", ["alignments/part-00001.*", "receipts/part-00001.*", "inputs/q*"]
)
@pytest.mark.parametrize("verified", [True, False])
def test_running_again_repairs_damage(cli, run, digest, damage, victim, verified):
    expected = digest(run.path)
    damage(max(run.path.glob(victim), key=lambda path: path.stat().st_size))
    if verified:
        ended = cli("verify", run.path)
        assert ended.status == 1 and expected not in ended.out
        assert ("Inputs" if "inputs" in victim else "part 1") in ended.out
    assert cli("run", run.path).status == 0
    assert digest(run.path) == expected


@pytest.mark.parametrize("damage", [truncate, flip_a_bit, Path.unlink])
def test_a_damaged_run_is_not_read_in_part(cli, run, damage, tmp_path):
    damage(run.ledger.part(3))
    with pytest.raises(kband.RunError, match=r"(?s)incomplete.*kband run"):
        run.table()
    with pytest.raises((kband.RunError, OSError)):
        run.dataset().to_table()
    assert cli("export", run.path, "-o", tmp_path / "rows.tsv").status == 1
    assert not (tmp_path / "rows.tsv").exists()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rows: rows.slice(0, len(rows) - 1), "rows, not"),
        (lambda rows: with_column(rows, "score", pc.add(rows["score"], 1)), "scores"),
        (lambda rows: rows.take(list(reversed(range(len(rows))))), "not the pairs"),
    ],
)
def test_wrong_rows_are_found_even_under_a_sound_checksum(cli, run, digest, spoil, message):
    expected, partition = digest(run.path), run.manifest.plan[2]
    rows = run.table().slice(partition.start, partition.pairs)
    run.ledger.part(2).unlink()
    run.ledger.write(partition, spoil(rows).to_batches())
    ended = cli("verify", run.path)
    assert ended.status == 1 and "part 2: damaged" in ended.out and message in ended.out
    assert list(run.status().failed) == [2]
    assert cli("run", run.path).status == 0
    assert digest(run.path) == expected


def test_a_part_of_another_run_does_not_pass_for_this_ones(run, tmp_path):
    other = kband.run(run.config, output=tmp_path / "other", gap_open=9)
    for name in ("alignments", "receipts"):
        shutil.copy(next((other.path / name).glob("part-00000.*")), run.path / name)
    assert run.status().missing == (0,)


@pytest.mark.parametrize("options", [{}, {"score_only": True}, {"top": 2}, {"min_score": 1e6}])
def test_the_digest_is_that_of_the_rows_however_they_were_made(genes, digest, options):
    ways = [{}, {"parts": 9, "format": "arrow"}, {"parts": 66, "method": "hirschberg"}]
    digests = {digest(kband.run(kband.Config(query=genes, **options, **way)).path) for way in ways}
    assert digests == {digest_of(kband.all_vs_all(genes, **options), 5)}


def test_the_digest_depends_on_every_column_but_the_method(genes):
    table = kband.all_vs_all(genes)
    for name in table.column_names:
        first_lost = pa.chunked_array([pa.nulls(1, table[name].type), *table[name][1:].chunks])
        changed = digest_of(with_column(table, name, first_lost)) != digest_of(table)
        assert changed == (name != "method"), name
    one, other = (pa.array([*ids, *["x"] * 64]) for ids in (["ab", "c"], ["a", "bc"]))
    assert digest_of(with_column(table, "cigar", one)) != digest_of(
        with_column(table, "cigar", other)
    )


def test_the_manifest_and_the_summary_count_kept_and_dropped_pairs(cli, genes, tmp_path):
    kept = sum(value >= 0.8 for value in kband.all_vs_all(genes)["identity"].to_pylist())
    assert 0 < kept < 66
    ended = cli("align", genes, "-o", tmp_path / "out", "--min-identity", "80%", "--parts", 3)
    assert f"kept {kept}, dropped {66 - kept}" in ended.err
    summary = json.loads((tmp_path / "out" / "manifest.json").read_text())["summary"]
    assert (summary["pairs"], summary["kept"], summary["dropped"]) == (66, kept, 66 - kept)
