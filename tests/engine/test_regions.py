"""Regions from a list of pairs give the rows of the cut-out sequences, on the whole ones."""

import random

import pytest
from Bio.Seq import reverse_complement

import kband
from kband.pairs import cuts
from sequence_sets import mutated

PLACE = ("query_start", "query_end", "target_start", "target_end")
SAME = ("score", "cigar", "k", "matches", "identity")


@pytest.fixture(scope="module")
def mapped():
    """Reads, references, and hits as (query, start, end, strand, target, start, end), in order."""
    chance = random.Random(3)

    def junk():
        return "".join(chance.choices("ACGT", k=chance.randint(0, 30)))

    references = {f"chr{n}": "".join(chance.choices("ACGT", k=400)) for n in (1, 2)}
    reads, hits = {}, []
    for name in (f"read{number}" for number in range(8)):
        read = junk()
        for target in sorted(chance.choices(list(references), k=3)):
            start, strand = chance.randrange(300), chance.choice("+-")
            end = start + chance.randint(30, 90)
            piece = mutated(chance, references[target][start:end], 0.1)
            hits.append((name, len(read), len(read) + len(piece), strand, target, start, end))
            read += (reverse_complement(piece) if strand == "-" else piece) + junk()
        reads[name] = read
    return reads, references, hits


@pytest.fixture
def paf(mapped, save):
    reads, references, hits = mapped
    lines = [
        (q, len(reads[q]), a, b, strand, t, len(references[t]), c, d, 1, 2, 60, "tp:A:P")
        for q, a, b, strand, t, c, d in hits[::-1]
    ]
    return save("".join("\t".join(map(str, line)) + "\n" for line in lines), "hits.paf")


def rows(mapped, pairs, **options):
    return kband.align_pairs(*mapped[:2], pairs=pairs, **options).to_pylist()


@pytest.mark.parametrize("mode", ["global", "local"])
def test_each_hit_is_the_alignment_of_its_regions(mapped, paf, mode, monkeypatch):
    monkeypatch.setattr(cuts, "_MOST_LETTERS", 500)
    reads, references, hits = mapped
    for row, (q, a, b, strand, t, c, d) in zip(rows(mapped, paf, mode=mode), hits, strict=True):
        query = reverse_complement(reads[q][a:b]) if strand == "-" else reads[q][a:b]
        alone = kband.align(query, references[t][c:d], mode=mode)
        assert [row[name] for name in SAME] == [getattr(alone, name) for name in SAME]
        assert (row["query_id"], row["target_id"], row["strand"]) == (q, t, strand)
        assert (row["query_length"], row["target_length"]) == (len(reads[q]), 400)
        span = reads[q][row["query_start"] : row["query_end"]]
        span = reverse_complement(span) if strand == "-" else span
        assert span == query[alone.query_start : alone.query_end]
        assert [row[name] - c for name in PLACE[2:]] == [alone.target_start, alone.target_end]
        assert mode == "local" or [row[name] for name in PLACE] == [a, b, c, d]


@pytest.mark.filterwarnings("ignore::kband.KbandWarning")
def test_tables_give_the_same_regions_in_either_way_of_counting(mapped, paf, save):
    hits, expected = mapped[2], rows(mapped, paf)
    header = "query_id,query_start,query_end,strand,target_id,target_start,target_end\n"
    table = save(header + "".join(",".join(map(str, hit)) + "\n" for hit in hits))
    assert rows(mapped, table) == expected
    blast = save(
        "".join(
            f"{q}\t{t}\t90.0\t50\t1\t0\t{a + 1}\t{b}\t"
            + (f"{c + 1}\t{d}" if strand == "+" else f"{d}\t{c + 1}")
            + "\t1e-9\t55\n"
            for q, a, b, strand, t, c, d in hits
        )
    )
    assert rows(mapped, blast, regions="1-based") == expected
    whole = rows(mapped, blast)
    assert whole == rows(mapped, paf, regions="none")
    assert [(r["query_id"], r["target_id"]) for r in whole] == sorted({(h[0], h[4]) for h in hits})
    assert {row["target_end"] for row in whole} == {400}


def test_both_strands_mend_a_wrong_strand(mapped, paf, save):
    wrong = save(paf.read_text().translate(str.maketrans("+-", "-+")))
    found, expected = rows(mapped, wrong, strand="both"), rows(mapped, paf)
    assert [row | {"method": ""} for row in found] == [row | {"method": ""} for row in expected]


def test_top_and_coverage_are_about_the_whole_query(mapped, paf, monkeypatch):
    monkeypatch.setattr(cuts, "_MOST_PAIRS", 2)
    every = rows(mapped, paf)
    by_read = [[row for row in every if row["query_id"] == name] for name in mapped[0]]
    best = [max(some, key=lambda row: row["score"]) for some in by_read]
    for options in ({}, {"score_only": True}):
        found = rows(mapped, paf, top=1, **options)
        assert [row["score"] for row in found] == [row["score"] for row in best]
    covering = [r for r in every if r["query_end"] - r["query_start"] >= r["query_length"] / 4]
    assert 0 < len(covering) < len(every)
    assert rows(mapped, paf, min_coverage=0.25) == covering


def test_a_run_of_regions_verifies_shows_and_exports(mapped, paf, fasta, cli, digest, tmp_path):
    reads, references, hits = mapped
    job = ["align", fasta("reads.fa", reads), fasta("references.fa", references), "--pairs", paf]
    for folder, parts in (("one", 1), ("many", 5)):
        assert cli(*job, "-o", tmp_path / folder, "--parts", parts).status == 0
    assert digest(tmp_path / "one") == digest(tmp_path / "many")
    run, expected = tmp_path / "many", rows(mapped, paf)
    query, target = hits[0][0], hits[0][4]
    shown = cli("show", run, query, target).out
    assert shown.count("cigar") == sum(hit[0] == query and hit[4] == target for hit in hits)

    def exported(format):
        ended = cli("export", run, "--format", format)
        assert ended.status == 0, ended.err
        return [line.split("\t") for line in ended.out.splitlines() if not line.startswith("@")]

    given = [line.split("\t")[:9] for line in paf.read_text().splitlines()[::-1]]
    assert [line[:9] for line in exported("paf")] == given
    assert [int(line[3]) - 1 for line in exported("sam")] == [hit[5] for hit in hits]
    assert [int(line[6]) - 1 for line in exported("blast")] == [hit[1] for hit in hits]
    targets = [line[0].replace("-", "") for line in exported("fasta")[3::4]]
    assert targets == [references[t][c:d] for *_, t, c, d in hits]
    with pytest.warns(kband.KbandWarning, match="NaN"):
        matrix = kband.to_matrix(run, "score").values
    for row in expected:
        pair = row["query_index"], row["target_index"]
        alike = (r for r in expected if (r["query_index"], r["target_index"]) == pair)
        assert matrix[pair] == max(r["score"] for r in alike)
