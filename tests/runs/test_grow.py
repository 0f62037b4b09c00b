"""A run that has grown must give what a new run on the joined input gives."""

import json
import random
import shutil
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import kband
from kband.runs import input_cache
from kband.runs.manifest import Manifest


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch, tmp_path):
    """Chunks and batches so small that these short files have many."""
    monkeypatch.setattr(input_cache, "CHUNK_BYTES", 64)
    monkeypatch.setattr(input_cache, "_CHUNKS_AT_ONCE", 1)
    monkeypatch.setattr("kband.runs.parts._READ_ROWS", 4)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def files(fasta, family):
    """`a.fa` to `f.fa`, all of one family, with equal sequences to make ties."""
    genes = list(family(24, 40).values())
    genes = random.Random(0).sample(genes + genes[:6], 30)
    cuts = {"a": (0, 9), "b": (9, 13), "c": (13, 14), "d": (14, 22), "e": (22, 26), "f": (26, 30)}
    for name, ends in cuts.items():
        fasta(f"{name}.fa", {f"s{index}": genes[index] for index in range(*ends)})


def joined(names):
    path = Path(f"joined_{names}.fa")
    path.write_text("".join(Path(f"{name}.fa").read_text() for name in names))
    return path


def parts_of(folder):
    parts = Path(folder, "alignments").iterdir()
    return {part.name: (part.read_bytes(), part.stat().st_mtime_ns) for part in parts}


def rows(table):
    return table.drop_columns("method").to_pylist()


def assert_same(cli, digest, grown, fresh):
    assert digest(grown) == digest(fresh)
    assert cli("export", grown, "--format", "sam") == cli("export", fresh, "--format", "sam")
    counts = [json.loads(Path(run, "manifest.json").read_text()) for run in (grown, fresh)]
    for key in ("pairs", "kept", "dropped"):
        assert counts[0]["summary"][key] == counts[1]["summary"][key]
    assert kband.open_run(grown).status().kept == kband.open_run(fresh).status().kept


OPTIONS = [
    "",
    "--min-identity 75% --format arrow",
    "--min-identity 97%",
    "--top 3 --preset needle",
    "--top 1 --min-identity 70% --strand both --mode local",
    "--top 2 --score-only --preset edit",
]


@pytest.mark.parametrize("options", OPTIONS)
def test_an_all_vs_all_run_grows(cli, files, digest, options):
    assert cli("align", "a.fa", "-o", "grown", "--parts", 3, *options.split()).status == 0
    for name in "bd":
        before = parts_of("grown")
        ended = cli("add", "grown", f"{name}.fa", "--parts", 3)
        assert ended.status == 0 and before.items() < parts_of("grown").items()
    new_pairs = (21 * 20 - 13 * 12) // (1 if "--top" in options else 2)
    assert f" {new_pairs} pairs in" in ended.err
    assert cli("align", joined("abd"), "-o", "fresh", *options.split()).status == 0
    assert_same(cli, digest, "grown", "fresh")


@pytest.mark.parametrize("options", OPTIONS[2:5])
def test_a_run_of_two_files_grows_on_either_side(cli, files, digest, options):
    assert cli("align", "a.fa", "b.fa", "-o", "grown", "--parts", 2, *options.split()).status == 0
    for words in ("c.fa", "--target d.fa --parts 4", "e.fa --target f.fa"):
        assert cli("add", "grown", *words.split()).status == 0
    assert cli("align", joined("ace"), joined("bdf"), "-o", "fresh", *options.split()).status == 0
    assert_same(cli, digest, "grown", "fresh")


@pytest.mark.parametrize("index", [[], ["--no-index"]])
def test_with_top_only_new_rows_that_beat_the_old_are_stored(cli, files, index):
    assert cli("align", "a.fa", "b.fa", "-o", "grown", "--top", 2).status == 0
    scores = kband.open_run("grown").table()["score"].to_numpy()
    second_best = scores.reshape(-1, 2).min(axis=1)
    assert cli("add", "grown", "--target", "d.fa", *index).status == 0
    stored = pq.read_table("grown/alignments/part-00001.parquet").to_pylist()
    assert stored and all(row["score"] > second_best[row["query_index"]] for row in stored)


def test_a_paired_run_grows_by_pairs(cli, files, digest):
    assert cli("align", "b.fa", "e.fa", "--paired", "-o", "grown").status == 0
    assert "give their targets too" in cli("add", "grown", "f.fa").err
    assert cli("add", "grown", "f.fa", "--target", "b.fa", "--parts", 2).status == 0
    assert cli("align", joined("bf"), joined("eb"), "--paired", "-o", "fresh").status == 0
    assert_same(cli, digest, "grown", "fresh")


@pytest.mark.parametrize("options", [{}, {"top": 2}])
def test_python_reads_a_grown_run_in_every_way(files, cli, options):
    run = kband.run(query="a.fa", output="grown", parts=4, quiet=True, **options)
    run = kband.add(kband.add(run, "b.fa", quiet=True), "d.fa", parts=3, quiet=True)
    expected = kband.all_vs_all(joined("abd"), **options)
    assert rows(run.table()) == rows(expected)
    assert run.table(["cigar"]) == expected.select(["cigar"])
    order = [("query_index", "ascending"), ("target_index", "ascending")]
    assert rows(run.dataset().to_table().sort_by(order)) == rows(expected)
    for row in expected.to_pylist()[:: len(expected) // 5]:
        assert cli("show", "grown", row["query_id"], row["target_id"]).status == 0
    run.ledger.part(5).unlink()
    batches = kband.bag("grown").compute(scheduler="sync")
    assert rows(pa.Table.from_batches(batches)) == rows(expected)


def test_a_file_is_added_only_once(cli, files, digest):
    assert cli("align", "a.fa", "-o", "out").status == cli("add", "out", "b.fa").status == 0
    assert cli("add", "out", "c.fa").status == 0
    expected, before = digest("out"), parts_of("out")
    for name in ("c.fa", "b.fa", "a.fa", shutil.copy("b.fa", "copy.fa")):
        ended = cli("add", "out", name)
        assert ended.status == 0 and "is in the run already" in ended.err
    assert (digest("out"), parts_of("out")) == (expected, before)
    assert "some ids are in the run already, such as 's9'" in cli("add", "out", joined("bd")).err


def test_sequences_without_ids_are_numbered_on(cli, save, digest):
    first, more = "sequence\nACGTAC\nACGAAC\n", "TCGTAC\nACGTTT\n"
    assert cli("align", save(first, "a.csv"), "-o", "grown").status == 0
    for _ in range(2):
        assert cli("add", "grown", save("sequence\n" + more, "b.csv")).status == 0
    assert cli("align", save(first + more, "ab.csv"), "-o", "fresh").status == 0
    assert digest("grown") == digest("fresh")


@pytest.mark.filterwarnings("ignore::kband.KbandWarning")
@pytest.mark.parametrize("side", ["query", "target"])
def test_skipped_records_count_in_the_numbers_of_added_sequences(save, side):
    first = {"query": "AC!T\nACGTAC\nAC!T\n", "target": "AC!T\nACGAAC\n"}
    more = "TCGTAC\nAC!T\nACGTTT\n"

    def run(name, texts):
        files = {key: save(f"sequence\n{text}", f"{name}.{key}.csv") for key, text in texts.items()}
        return kband.run(**files, output=name, skip_invalid=True, quiet=True)

    run("grown", first)
    for _ in range(2):
        grown = kband.add("grown", **{side: save("sequence\n" + more, "more.csv")}, quiet=True)
    assert rows(grown.table()) == rows(run("fresh", first | {side: first[side] + more}).table())


def test_shards_share_the_new_parts(cli, files, digest):
    assert cli("align", "a.fa", "-o", "grown", "--parts", 1).status == 0
    for shard in range(3):
        assert cli("status", "grown").status == (1 if shard else 0)
        assert cli("add", "grown", "d.fa", "--parts", 3, "--shard", f"{shard}/3").status == 0
        assert len(parts_of("grown")) == shard + 2
    assert cli("align", joined("ad"), "-o", "fresh").status == 0
    assert digest("grown") == digest("fresh")


@pytest.mark.parametrize("writes", [0, 5, 6, 7, 9])
def test_an_add_that_is_stopped_at_any_write_goes_on(cli, files, monkeypatch, writes):
    assert cli("align", "b.fa", "-o", "grown").status == 0
    replace, left = Path.replace, iter(range(writes))

    def replace_or_stop(path, target):
        if next(left, None) is None:
            raise KeyboardInterrupt
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", replace_or_stop)
        assert cli("add", "grown", "e.fa").status == 130
    assert len(kband.open_run("grown").inputs.queries) in (4, 8)
    assert rows(kband.add("grown", "e.fa").table()) == rows(kband.all_vs_all(joined("be")))


def test_an_add_that_another_overtakes_is_refused_and_loses_nothing(cli, files, monkeypatch):
    assert cli("align", "a.fa", "-o", "grown").status == 0
    with_segment = Manifest.with_segment

    def overtaken(manifest, segment):
        monkeypatch.setattr(Manifest, "with_segment", with_segment)
        kband.add("grown", "c.fa", quiet=True)
        return with_segment(manifest, segment)

    monkeypatch.setattr(Manifest, "with_segment", overtaken)
    assert "add again" in cli("add", "grown", "b.fa").err
    assert rows(kband.add("grown", "b.fa").table()) == rows(kband.all_vs_all(joined("acb")))


def test_damage_to_added_sequences_and_parts_is_repaired(cli, files, digest):
    assert cli("align", "a.fa", "-o", "out").status == cli("add", "out", "b.fa").status == 0
    expected = digest("out")
    [letters] = Path("out/added").glob("*/query.letters")
    letters.write_bytes(letters.read_bytes()[::-1])
    Path("out/alignments/part-00001.parquet").unlink()
    ended = cli("verify", "out")
    assert ended.status == 1 and "query.letters" in ended.out
    assert cli("run", "out").status == 0
    assert digest("out") == expected


@pytest.mark.parametrize("name", ["stored_run", "release_runs/half_finished"])
def test_a_run_of_format_1_grows_into_format_2(cli, files, fasta, name):
    shutil.copytree(Path(__file__).parent / name, "old")
    old, before = kband.open_run("old"), parts_of("old")
    sequences = old.inputs.queries
    fasta("o.fa", dict(zip(sequences.ids.to_pylist(), sequences.letters.to_pylist(), strict=True)))
    grown = kband.add("old", "b.fa", quiet=True)
    assert before.items() < parts_of("old").items() and grown.manifest.format_version == 2
    fresh = kband.run("old/config.toml", query=joined("ob"), output="fresh", quiet=True)
    assert rows(grown.table()) == rows(fresh.table())


@pytest.mark.parametrize(
    ("start", "words", "message"),
    [
        ("a.fa", "", "nothing to add"),
        ("a.fa", "absent.fa", "no such file"),
        ("a.fa", "--target b.fa", "has no targets"),
        ("a.fa", "protein.fa", "look like protein"),
        ("a.fa", "pairs.csv", "holds pairs"),
        ("a.fa", "b.fa --mode local", "unknown option"),
        ("a.fa b.fa", "absent.fa --target c.fa", "no such file"),
        ("a.fa --pairs list.txt", "b.fa", "listed pairs cannot grow"),
    ],
)
def test_what_cannot_be_added_changes_nothing(cli, files, save, start, words, message):
    save(">p\nMKVLEEFIPQW\n", "protein.fa")
    save("query,target\nACGT,ACGA\n", "pairs.csv")
    save("s0 s1\n", "list.txt")
    assert cli("align", *start.split(), "-o", "out").status == 0
    before = {path: path.is_file() and path.read_bytes() for path in Path("out").rglob("*")}
    ended = cli("add", "out", *words.split())
    assert ended.status == 2 and message in ended.err
    assert {path: path.is_file() and path.read_bytes() for path in Path("out").rglob("*")} == before


def test_evalues_stay_right_or_the_targets_are_refused(cli, save, digest):
    for name, letters in zip("qtm", ("MKVLEEFIPQW", "MKVLDEFIPQWH", "MRVLEEYIPQW"), strict=True):
        save(f">{name}\n{letters}\n", f"{name}.fa")
    job = ("--mode", "local", "--evalue")
    assert cli("align", "q.fa", "t.fa", *job, "-o", "out").status == 0
    assert "E-values" in cli("add", "out", "--target", "m.fa").err
    assert cli("add", "out", "m.fa").status == 0
    job = (*job, "--database-size", 1000)
    assert cli("align", "q.fa", "t.fa", *job, "-o", "grown").status == 0
    assert cli("add", "grown", "--target", "m.fa").status == 0
    assert cli("align", "q.fa", joined("tm"), *job, "-o", "fresh").status == 0
    assert digest("grown") == digest("fresh")


def test_overwriting_removes_what_was_added(cli, files):
    assert cli("align", "a.fa", "-o", "out").status == cli("add", "out", "b.fa").status == 0
    assert "is an input of the run" in cli("export", "out", "-o", "b.fa", "--overwrite").err
    assert "sequences that were added" in cli("align", "a.fa", "-o", "out").err
    assert cli("align", "a.fa", "-o", "out", "--overwrite").status == 0
    assert len(kband.open_run("out").table()) == 36 and not Path("out/added").exists()
