import random
from itertools import product

import numpy as np
import pytest
from Bio.Seq import reverse_complement
from scipy.cluster.hierarchy import fcluster, linkage

import kband
from kband.clustering import centroid
from kband.engine.kernels import Engine
from plain_clusters import order_of, plain_clusters, rows_by_pair
from sequence_sets import mutated

pytestmark = [
    pytest.mark.usefixtures("small_steps"),
    pytest.mark.filterwarnings("ignore::kband.KbandWarning"),
]

LINKAGES = ("centroid", "single", "complete", "average")
ORDERS = ("abundance", "length", "input")
SETTINGS = {
    "identity": {"min_identity": 0.85},
    "edits": {"preset": "edit", "max_edits": 2},
    "scores": {"min_score": 30, "score_only": True},
    "decimals": {"preset": "needle", "min_score": 95.5},
    "distance": {"distance": "k2p", "max_distance": 0.08, "max_edits": 4},
    "two filters": {"min_identity": 0.8, "min_score": 31},
    "strands": {"min_identity": 0.85, "strand": "both"},
    "fitting": {"mode": "fitting", "max_edits": 2},
    "coverage": {"mode": "overlap", "min_identity": 0.9, "min_coverage": 0.95},
    "E-value": {"mode": "local", "preset": "protein", "max_evalue": 1e-10, "min_score": 50},
    "no bound": {"identity": "no-end-gaps", "min_identity": 0.88},
    "end gaps": {"preset": "vsearch", "min_identity": 0.85},
    "unmatched N": {"ambiguous": "mismatch", "min_identity": 0.85},
    "protein": {"alphabet": "protein", "identity": "shorter", "min_identity": 0.9},
}


def centroids(sequences, **options):
    table = kband.cluster(sequences, **{"threads": 1, **options})
    return [int(name) for name in table["centroid_id"].to_pylist()]


@pytest.mark.parametrize("kind", LINKAGES)
@pytest.mark.parametrize("setting", SETTINGS)
def test_clusters_are_those_of_the_definition(swarms, kind, setting):
    options = SETTINGS[setting]
    letters = {"unmatched N": "ACGTACGTN", "protein": "LIVMDEKR", "E-value": "LIVMDEKR"}.get(
        setting, "ACGT"
    )
    for seed, order in enumerate(ORDERS, 3 * len(setting)):
        sequences = swarms(seed, 40 if kind in LINKAGES[:2] else 24, letters=letters)
        if setting == "strands":
            sequences[::3] = map(reverse_complement, sequences[::3])
        expected = plain_clusters(sequences, kind, order, **options)
        assert 1 < len(set(expected)) < len(sequences)
        assert centroids(sequences, linkage=kind, order=order, **options) == expected


@pytest.fixture(scope="module")
def one_way():
    """Two sequences whose tie makes one direction pass, and the identity that divides them."""
    words = ["".join(letters) for size in (3, 4) for letters in product("ACG", repeat=size)]
    rows = kband.align_pairs(words, words, paired=False, preset="edit").to_pylist()
    identity = {
        (words[row["query_index"]], words[row["target_index"]]): row["identity"] for row in rows
    }
    return next((a, b, it) for (a, b), it in identity.items() if it > identity[b, a] > 0)


@pytest.mark.parametrize("kind", LINKAGES)
def test_the_query_is_the_earlier_in_the_input_for_each_copy(one_way, kind):
    a, b, identity = one_way
    options = {"preset": "edit", "min_identity": identity}
    assert centroids([a, b], linkage=kind, order="input", **options) == [0, 0]
    assert centroids([b, a], linkage=kind, order="input", **options) == [0, 1]
    for sequences, order in product(product([a, b], repeat=4), ORDERS[::2]):
        expected = plain_clusters(sequences, kind, order, **options)
        assert centroids(sequences, linkage=kind, order=order, **options) == expected


def test_a_copy_that_fails_with_its_centroid_comes_before_later_centroids(monkeypatch):
    monkeypatch.setattr(centroid, "FIRST_BLOCK", 8)
    part, whole = "GATTACAGG", "CCCCGATTACAGGTTTT"
    sequences = {"0;size=2": part, "1;size=9": whole, "2;size=2": part, "3;size=1": part[1:]}
    table = kband.cluster(sequences, mode="fitting", max_edits=1)
    assert [name[0] for name in table["centroid_id"].to_pylist()] == ["1", "1", "2", "2"]


@pytest.mark.parametrize("kind", LINKAGES[1:])
@pytest.mark.parametrize("cut", [0.0503, 0.0811, 0.1207])
def test_clusters_are_those_of_scipy(kind, cut):
    rng = random.Random(7)
    sequences = ["".join(rng.choices("ACGT", k=900)) for _ in range(2)]
    while len(sequences) < 24:
        sequences.append(mutated(rng, rng.choice(sequences), rng.uniform(0.02, 0.09)))
    distances = 1 - kband.all_vs_all(sequences)["identity"].to_numpy()
    expected = fcluster(linkage(distances, kind), cut, "distance")
    found = np.array(centroids(sequences, linkage=kind, min_identity=1 - cut))
    assert 1 < expected.max() < len(sequences)
    assert np.array_equal(found == found[:, None], expected == expected[:, None])


@pytest.mark.parametrize("kind", LINKAGES)
def test_the_table_numbers_clusters_in_order_and_has_the_identities(swarms, kind):
    sequences = swarms(1)
    rows = kband.cluster(sequences, linkage=kind, min_identity=0.85).to_pylist()
    pairs, firsts = rows_by_pair(sequences), [int(row["centroid_id"]) for row in rows]
    ordered = [index for index in order_of(sequences, "length") if index in firsts]
    for index, (row, first) in enumerate(zip(rows, firsts, strict=True)):
        computed = kind != "single" and index != first
        assert row == {
            "index": index,
            "id": str(index),
            "cluster": ordered.index(first),
            "centroid_id": str(first),
            "cluster_size": firsts.count(first),
            "identity": pairs[frozenset((index, first))]["identity"] if computed else None,
        }


@pytest.mark.parametrize("kind", LINKAGES)
def test_threads_and_the_index_change_nothing(swarms, kind):
    sequences, options = swarms(2, 100), {"linkage": kind, "min_identity": 0.85}
    expected = kband.cluster(sequences, threads=1, no_index=True, **options)
    assert kband.cluster(sequences, threads=3, **options) == expected


@pytest.mark.parametrize("kind", LINKAGES)
@pytest.mark.parametrize("sequences", [["ACGT"], ["", "", "A", "A"], ["ACGU", "acgt", "TTTT"]])
def test_tiny_and_empty_sequences(kind, sequences):
    expected = plain_clusters(sequences, kind, "length", min_identity=1)
    assert centroids(sequences, linkage=kind, min_identity=1) == expected


@pytest.fixture
def traced(monkeypatch):
    """How many pairs have been aligned with a path."""
    counts, align = [], Engine.align

    def counted(engine, pairs, *, trace, **strand):
        counts.append(len(pairs) * trace)
        return align(engine, pairs, trace=trace, **strand)

    monkeypatch.setattr(Engine, "align", counted)
    return lambda: sum(counts)


@pytest.mark.parametrize("kind", LINKAGES[:2])
def test_a_clique_takes_few_alignments_for_each_sequence(traced, kind):
    rng = random.Random(3)
    ancestor = "".join(rng.choices("ACGT", k=100))
    sequences = [mutated(rng, ancestor, 0.04) for _ in range(400)]
    assert len(set(centroids(sequences, linkage=kind, min_identity=0.7))) == 1
    assert 300 < traced() < 10 * len(sequences)


@pytest.mark.parametrize("kind", LINKAGES[:2])
def test_copies_are_aligned_once(swarms, traced, kind):
    sequences = swarms(4, 10) * 300
    assert len(set(centroids(sequences, linkage=kind, min_identity=0.85))) < 10
    assert 0 < traced() < 300


def test_a_block_that_turns_out_dense_is_given_up_for_a_smaller_one(monkeypatch):
    settled, settle = [], centroid._settle

    def noted(*arguments):
        settled.append(None)
        settled[-1] = settle(*arguments)
        return settled[-1]

    monkeypatch.setattr(centroid, "_settle", noted)
    monkeypatch.setattr(centroid, "FIRST_BLOCK", 100)
    clique = ["A" * i + "C" + "A" * (99 - i) for i in range(100)]
    assert centroids([*clique, "G" * 100], max_edits=2) == [0] * 100 + [100]
    assert [each and each[1] for each in settled] == [None, 25 * 24 // 2, 0]


def test_a_component_too_large_for_memory_is_refused():
    with pytest.raises(kband.ConfigError, match=r"has 2,000 sequences, so it takes 31 MB"):
        kband.cluster(["ACGT"] * 2000, linkage="average", max_edits=1, memory="100MB")
