import re

import kband
from kband.execute import estimate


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
    expected = float(re.search(r"Disk +about ([\d,.]+) kB", ended.out)[1].replace(",", "")) * 1024
    assert 0.5 < kband.run(out).status().bytes / expected < 2


def test_a_plan_counts_no_more_threads_than_parts(cli, genes):
    path = genes.with_name("job.toml")
    path.write_text('query = "genes.fa"\nparts = 4\n[cluster]\njobs = 20\ncores = 16')
    assert "on 4 threads" in cli("plan", path).out
