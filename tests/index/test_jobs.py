"""The index as users meet it: in commands, run folders and summaries."""

import random

import numpy as np
import pytest

import kband
from kband.engine import batches, indexed, planning
from kband.engine.aligner import RangeAligner
from kband.index.filters import Design
from kband.index.index import Queries
from searching import Search, planted, random_sequence


@pytest.fixture
def otus(fasta):
    """Ten families of twelve, in which some sequences are there twice."""
    chance = random.Random(0)
    ancestors = [random_sequence(chance, 120) for _ in range(10)]
    sequences = [planted(chance, each, 1 + n % 4) for each in ancestors for n in range(10)]
    sequences += chance.sample(sequences, 20)
    chance.shuffle(sequences)
    return fasta("otus.fa", {f"s{n}": letters for n, letters in enumerate(sequences)})


@pytest.mark.parametrize(
    "options", ["--min-identity 96%", "--max-edits 3", "--min-score 210", "--top 2", ""]
)
def test_the_digest_is_that_of_visiting_every_pair(cli, digest, otus, tmp_path, options):
    runs = tmp_path / "indexed", tmp_path / "plain"
    ended = cli("align", otus, *options.split(), "-o", runs[0], "--parts", 5)
    plain = cli("align", otus, *options.split(), "-o", runs[1], "--no-index")
    assert digest(runs[0]) == digest(runs[1])
    status, every = (kband.open_run(run).status() for run in runs)
    assert every.aligned == every.pairs and "Index" not in plain.err
    assert status.aligned < status.pairs / (5 if options else 1)
    assert f"aligned {status.aligned:,}; {status.pairs - status.aligned:,} were" in ended.err


@pytest.mark.parametrize("damage", ["removed", "cut short", "a bit changed"])
def test_a_damaged_index_is_made_again(cli, digest, otus, tmp_path, damage):
    cli("align", otus, "--max-edits", 3, "-o", tmp_path / "plain", "--no-index")
    out = tmp_path / "out"
    assert cli("plan", "--query", otus, "--max-edits", 3, "-o", out, "--parts", 4).status == 0
    assert cli("run", out, "--shard", "0/2").status == 0
    (file,) = (out / "index").iterdir()
    sound = file.read_bytes()
    file.unlink()
    if damage != "removed":
        file.write_bytes(
            sound[:-64] if damage == "cut short" else sound[:-1] + bytes([sound[-1] ^ 1])
        )
    assert cli("run", out, "--shard", "1/2").status == 0
    assert file.read_bytes() == sound and digest(out) == digest(tmp_path / "plain")


def test_repeated_queries_are_aligned_once_across_partitions():
    chance = random.Random(1)
    distinct, targets = ([random_sequence(chance, 40) for _ in range(n)] for n in (7, 5))
    queries = [spelling(each) for each in distinct * 9 for spelling in (str, str.lower)]
    job = Search(queries, targets + [each.replace("T", "U") for each in targets])
    found = job.indexed(cuts=range(0, 1260, 100))
    assert job.aligned == 7 * 5 and found.equals(job.every_pair())


def test_candidates_that_outgrow_their_room_come_in_turns(monkeypatch):
    monkeypatch.setattr(indexed, "ROOM", 3)
    chance = random.Random(2)
    ancestor = random_sequence(chance, 60)
    sequences = [planted(chance, ancestor, 1 + n % 3) for n in range(40)] * 2
    for limits in {"max_edits": 4}, {"top": 3}:
        job = Search(sequences, **limits)
        assert job.indexed(Design(word=5)).equals(job.every_pair())


def test_no_sequence_is_aligned_with_itself_unless_it_has_a_copy():
    chance = random.Random(7)
    sequences = [random_sequence(chance, length) for length in (20_000, 30, 30, 31, 32, 33)]
    # The method refuses the longest sequence against itself.
    job = Search([*sequences, sequences[1]], top=1, preset="edit", method="lz78")
    assert job.indexed().equals(job.every_pair())


def test_copied_rows_come_in_batches_that_fit_the_memory():
    chance = random.Random(8)
    job = Search(
        [random_sequence(chance, 1000)] * 900, [random_sequence(chance, 1000) for _ in "abcde"]
    )
    aligner = RangeAligner(job.scoring, job.options, memory=1 << 20)
    batches = list(aligner.rows(job.inputs, 0, 4500, job.index()))
    assert sum(map(len, batches)) == 4500 and max(batch.nbytes for batch in batches) < 1 << 18


def test_ten_billion_pairs_take_no_time_each():
    chance = random.Random(3)
    tags = [random_sequence(chance, 30) for _ in range(150_000)]
    tags[100_000] = planted(chance, tags[7], 1)
    job = Search(tags, preset="edit", max_edits=1)
    assert Design(*job.index().arrays["design"].view("int64")).kept
    assert job.indexed().select([0, 1]).to_pylist() == [{"query_index": 7, "target_index": 100_000}]
    assert job.aligned == 1


def test_a_search_of_the_last_targets_skips_the_others():
    chance = random.Random(7)
    targets = [random_sequence(chance, chance.randrange(60, 200)) for _ in range(20_000)]
    queries = [planted(chance, targets[-(3**power)], 2) for power in range(10)]
    job = Search(queries, targets, preset="edit", min_identity=0.9)
    assert len(rows := job.indexed(Design(word=6))) == 10 and rows == job.every_pair()
    index, high = job.index(Design(word=6)), np.full(10, 20_000)
    few, every = (index.candidates(Queries(np.arange(10), high - n, high)) for n in (200, high))
    assert few.growing_cost < every.growing_cost / 5


def test_sequences_that_all_pass_get_no_filter():
    chance = random.Random(6)
    ancestor = random_sequence(chance, 200)
    near = sorted({planted(chance, ancestor, 3) for _ in range(400)})
    assert Search(near, max_edits=6).index() is None
    assert "design" in Search(near, max_edits=2).index().arrays


def test_partitions_are_sized_by_the_work_that_is_left():
    chance = random.Random(4)
    ancestor = random_sequence(chance, 200)
    lonely = [random_sequence(chance, 200) for _ in range(1500)]
    crowd = [planted(chance, ancestor, 2, places=chance.sample(range(200), 2)) for _ in range(500)]
    job = Search(lonely + crowd, max_edits=4)
    plan = planning.plan_job(job.inputs, job.options, parts=10).partitions
    assert sum(job.inputs.pairing.query_of(each.start) >= 1500 for each in plan) >= 8


def test_one_query_uses_the_spare_threads(monkeypatch):
    pools = []
    real = batches.ThreadPoolExecutor
    monkeypatch.setattr(batches, "ThreadPoolExecutor", lambda n, name: pools.append(n) or real(n))
    chance = random.Random(5)
    query, *targets = (random_sequence(chance, 1000) for _ in range(400))
    tables = [kband.align_pairs([query], targets, paired=False, top=2, threads=n) for n in (1, 3)]
    assert max(pools) == 3 and tables[0].drop("method").equals(tables[1].drop("method"))


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("--mode local --alphabet protein --top 1", "--min-identity with --min-coverage"),
        ("--min-identity 97% --identity no-gaps", "--identity columns"),
        ("--min-identity 97% --mode overlap", "Add --min-coverage"),
        ("--min-identity 97% --mode overlap --min-coverage 90%", None),
        ("--min-identity 97% --identity no-gaps --no-index", None),
        ("", None),
    ],
)
def test_a_long_job_without_a_bound_says_what_would_give_it_one(
    cli, genes, monkeypatch, options, advice
):
    assert "every pair" not in cli("align", genes, *options.split()).err
    monkeypatch.setattr(planning, "_LONG_RUN", 0)
    lines = cli("align", genes, *options.split()).err.splitlines()
    said = [line for line in lines if "every pair will be visited" in line]
    assert [advice in line for line in said] == [True] if advice else not said
