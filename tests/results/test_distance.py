import math
import random
import warnings
from collections import Counter

import numpy as np
import pytest

import kband
from kband.sequences.strands import reverse_complement
from sequence_sets import mutated

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
NO_GAPS = {"gap_open": 1000}


def by_the_papers(model, sites):
    """The formulas as they are printed, over a list of pairs of letters."""
    share = Counter("".join(sorted(site)) for site in sites)
    p = sum(a != b for a, b in sites) / len(sites)
    p1, p2 = share["AG"] / len(sites), share["CT"] / len(sites)
    q = p - p1 - p2
    if model == "tn93":
        a, c, g, t = ("".join(share.elements()).count(base) / 2 / len(sites) for base in "ACGT")
        r, y = a + g, c + t
        return (
            -2 * a * g / r * math.log(1 - r * p1 / (2 * a * g) - q / (2 * r))
            - 2 * t * c / y * math.log(1 - y * p2 / (2 * t * c) - q / (2 * y))
            - 2 * (r * y - a * g * y / r - t * c * r / y) * math.log(1 - q / (2 * r * y))
        )
    return {
        "p": lambda: p,
        "jc69": lambda: -3 / 4 * math.log(1 - 4 / 3 * p),
        "k2p": lambda: -math.log((1 - 2 * (p1 + p2) - q) * math.sqrt(1 - 2 * q)) / 2,
        "poisson": lambda: -math.log(1 - p),
        "kimura": lambda: -math.log(1 - p - 0.2 * p * p),
    }[model]()


def sites_of(alignment, plain):
    lines = (line.upper() for line in (alignment.gapped_query, alignment.gapped_target))
    if plain == "ACGT":
        lines = (line.replace("U", "T") for line in lines)
    return [(a, b) for a, b in zip(*lines, strict=True) if a in plain and b in plain]


@pytest.mark.parametrize("mode", ["global", "local"])
@pytest.mark.parametrize("model", ["p", "jc69", "k2p", "tn93"])
def test_nucleotide_distances_follow_the_papers(mapping, model, mode):
    reads, references = (list(side.values()) for side in mapping)
    queries = [read.replace("T", "U") if i % 2 else read for i, read in enumerate(reads[:8])]
    options = {"mode": mode, "strand": "both", "distance": model, "ambiguous": "compatible"}
    table = kband.align_pairs(queries, references * 2, **options)
    assert set(table["strand"].to_pylist()) == {"+", "-"}
    for query, target, found in zip(queries, references * 2, table["distance"], strict=True):
        alignment = kband.align(query, target, **options)
        expected = by_the_papers(model, sites_of(alignment, "ACGT"))
        assert found.as_py() == alignment.distance == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("model", ["p", "poisson", "kimura"])
def test_protein_distances_follow_the_papers(model):
    rng = random.Random(1)
    protein = "".join(rng.choices(AMINO_ACIDS, k=200))
    alignment = kband.align(protein, mutated(rng, protein, 0.4, "WKLXBZ*a"), distance=model)
    assert alignment.mismatches and alignment.gap_opens
    expected = by_the_papers(model, sites_of(alignment, AMINO_ACIDS))
    assert alignment.distance == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("query", "target", "model"),
    [
        ("AAAA", "ACCC", "jc69"),
        ("AAAA", "AAGG", "k2p"),
        ("AAAA", "AACC", "k2p"),
        ("AAGG", "AGAG", "tn93"),
        ("WWWW", "KKKK", "poisson"),
        ("WWWWWWW", "WKKKKKK", "kimura"),
        ("NNNN", "ACGT", "p"),
        ("NNNN", "ACGT", "tn93"),
    ],
)
def test_a_saturated_pair_or_one_without_sites_is_null(query, target, model):
    with pytest.warns(kband.KbandWarning, match="null for 2 pairs") as caught:
        table = kband.align_pairs([query] * 2, [target] * 2, distance=model, **NO_GAPS)
    assert len(caught) == 1 and table["distance"].to_pylist() == [None, None]


@pytest.mark.parametrize("output", ["-", "rows.tsv", "folder"])
def test_one_warning_counts_the_nulls_of_all_parts(cli, fasta, monkeypatch, tmp_path, output):
    monkeypatch.chdir(tmp_path)
    path = fasta("far.fa", {"a": "AAAA", "b": "CCCC", "c": "GGGG", "d": "GGGG"})
    done = cli("align", path, "--distance", "jc69", "--gap-open", 99, "--parts", 3, "-o", output)
    assert done.err.count("is null") == done.err.count("is null for 5 pairs") == 1


@pytest.mark.parametrize(
    ("query", "target", "expected"),
    [
        ("AAAA", "AAAA", 0),
        # With two bases only, the model is -b ln(1 - p/b), where b is twice their product.
        ("AAAAGGGG", "AAAGGGGG", -63 / 128 * math.log(1 - 16 / 63)),
        ("AAAATTTT", "AAATTTTT", -63 / 128 * math.log(1 - 16 / 63)),
    ],
)
def test_tn93_takes_pairs_that_lack_a_base(query, target, expected):
    with warnings.catch_warnings(action="error"):
        distance = kband.align(query, target, distance="tn93", **NO_GAPS).distance
    assert distance == pytest.approx(expected, rel=1e-14) and math.copysign(1, distance) == 1


def test_each_optimal_alignment_has_its_own_distance():
    every = kband.all_alignments("ACA", "AAC", preset="edit", distance="p")
    assert {each.distance for each in every} == {0, 2 / 3}


@pytest.mark.parametrize("options", [{}, {"strand": "both"}, {"top": 11}])
def test_max_distance_keeps_the_rows_at_or_under_it(families, options):
    families["g2"] = reverse_complement(families["g2"])
    with warnings.catch_warnings(action="ignore"):
        rows = kband.all_vs_all(families, distance="tn93", **options).to_pylist()
    rows = [row | {"method": None} for row in rows if row["distance"] is not None]
    limit = sorted(row["distance"] for row in rows)[12]
    kept = kband.all_vs_all(families, distance="tn93", max_distance=limit, **options).to_pylist()
    assert [row | {"method": None} for row in kept] == [r for r in rows if r["distance"] <= limit]


def test_a_pair_exactly_at_a_percentage_is_kept():
    pair = ["A" * 200, "A" * 100 + "CCC" + "A" * 97]
    assert len(kband.all_vs_all(pair, distance="p", max_distance="1.5%")) == 1
    assert len(kband.all_vs_all(pair, distance="p", max_distance="1.49%")) == 0


def test_a_distance_of_0_sets_no_limit_on_edits():
    pair = ["A" * 100 + "CG" * 50, "CG" * 50 + "T" * 100]
    table = kband.all_vs_all(pair, distance="tn93", max_distance=0, min_coverage=1)
    assert table["cigar"].to_pylist() == ["100I100=100D"]


def test_runs_tables_and_matrices_have_the_column(cli, fasta, families, tmp_path):
    table = kband.all_vs_all(families, distance="k2p")
    run = kband.run(query=fasta("g.fa", families), output=tmp_path / "out", distance="k2p", parts=3)
    assert run.table()["distance"] == table["distance"]
    assert cli("export", run.path).out.split("\n")[0].endswith("\tidentity\tdistance")
    assert f"distance  {table['distance'][0].as_py():.6g}" in cli("show", run.path, "g0", "g1").out
    for source in (run, table):
        assert kband.to_matrix(source).condensed().tolist() == table["distance"].to_pylist()
    lines = cli("export", run.path, "--format", "phylip").out.splitlines()[1:]
    written = np.loadtxt([line[10:] for line in lines])
    np.testing.assert_allclose(written, kband.to_matrix(run).values, atol=1e-10)


@pytest.mark.parametrize(
    ("letters", "options", "message"),
    [
        ("ACGT", {"distance": "poisson"}, "distance poisson.*p, jc69, k2p, tn93"),
        ("MKWL", {"distance": "tn93"}, "distance tn93.*p, poisson, kimura"),
        ("ACGT", {"distance": "p", "score_only": True}, "distance.*score_only"),
        ("ACGT", {"max_distance": 0.1}, "max_distance.*give distance"),
        ("ACGT", {"distance": "p", "max_distance": -1}, "max_distance must be"),
        ("ACGT", {"distance": "p", "max_distance": "near"}, "max_distance must be"),
    ],
)
def test_impossible_combinations_are_refused(letters, options, message):
    with pytest.raises(kband.ConfigError, match=message):
        kband.all_vs_all([letters] * 2, **options)
