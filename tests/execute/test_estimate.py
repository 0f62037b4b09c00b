import random
import re

import kband
from harness import mutated
from kband.execute import estimate


def disk_in(plan):
    number, unit = re.search(r"Disk +about ([\d,.]+) ([kM])B", plan).groups()
    return float(number.replace(",", "")) * {"k": 2**10, "M": 2**20}[unit]


def test_a_job_that_will_take_days_says_so(cli, genes, monkeypatch):
    assert "days" not in cli("align", genes).err
    monkeypatch.setattr(estimate, "_DAY", 1e-9)
    ended = cli("align", genes)
    assert ended.status == 0 and "this will take days" in ended.err


def test_a_plan_tells_what_to_expect_and_aligns_nothing(cli, fasta, family, tmp_path):
    path, out = fasta("genes.fa", family(120, 500)), tmp_path / "out"
    ended = cli("plan", "--query", path, "-o", out)
    assert ended.status == 0 and kband.open_run(out).status().done == ()
    for said in ("Pairs    7,140", "Time     about", "Memory   about", "for 7,140 rows"):
        assert said in ended.out
    assert 0.5 < kband.run(out).status().bytes / disk_in(ended.out) < 2


def test_a_few_long_pairs_do_not_inflate_the_disk_estimate(cli, fasta, tmp_path):
    chance, out = random.Random(0), tmp_path / "out"
    queries = ["".join(chance.choices("ACGT", k=size)) for size in [100] * 4000 + [40_000] * 100]
    targets = [mutated(chance, query, 0.03, "ACGT") for query in queries]
    files = (
        fasta(name, dict(enumerate(side))) for name, side in (("q.fa", queries), ("t.fa", targets))
    )
    ended = cli("plan", "--query", next(files), "--target", next(files), "--paired", "-o", out)
    assert 0.5 < kband.run(out).status().bytes / disk_in(ended.out) < 2


def test_a_plan_counts_no_more_threads_than_parts(cli, genes):
    path = genes.with_name("job.toml")
    path.write_text('query = "genes.fa"\nparts = 4\n[cluster]\njobs = 20\ncores = 16')
    assert "on 4 threads" in cli("plan", path).out
