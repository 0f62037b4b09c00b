import multiprocessing
import pickle
import random
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import kband
from kband import pairwise

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
OPTIONS = [
    {},
    {"preset": "edit", "identity": "shorter"},
    {"preset": "dna", "strand": "both", "mode": "local", "identity": "with-ends"},
    {"preset": "protein", "identity": "no-end-gaps"},
    {"mode": "overlap", "identity": "no-gaps", "ambiguous": "compatible"},
    {"mode": "fitting", "match": 0.3, "mismatch": 0.7, "gap_open": 1.1, "gap_extend": 0.1},
    {"band": 2, "alphabet": "dna", "strand": "both"},
    {"score_only": True, "strand": "both"},
    {"matrix": "NUC.4.4"},
    {"preset": "vsearch"},
    {"end_gap_open": 1, "end_gap_extend": 0.5},
    {"gap_function": "two-piece:4,2,12,1"},
]


def outcome(call, *arguments):
    """The result or the error, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = call(*arguments)
        except kband.KbandError as error:
            result = repr(error)
    if isinstance(result, kband.Alignment):
        result = {name: (type(v), v) for name, v in vars(result).items() if name != "method"}
    return result, [str(warning.message) for warning in caught]


def pairs(seed):
    """Plain pairs, and pairs near every border: of the alphabets, and of what is a letter."""
    generator = random.Random(seed)
    alphabets = ["ACGT", "ACGTacgu", "ACGT" * 9 + "NRY", AMINO_ACIDS, AMINO_ACIDS + "UXj"]
    alphabets += ["ACGT" * 2 + "I", "ACGT" * 2 + "EFL", "ACGT" * 5 + "-*", AMINO_ACIDS + ". 1é"]
    for letters in alphabets:
        for length in (0, 4, 30, 90):
            query = "".join(generator.choices(letters, k=length))
            kept = [c for c in query if generator.random() > 0.1]
            target = "".join(generator.choices(letters, k=3) + kept)
            yield (query, target[::-1].translate(str.maketrans("ACGT", "TGCA")))
            yield (target, query)
    yield "ACGT" * 20, AMINO_ACIDS * 3


@pytest.fixture
def jobs(monkeypatch):
    """The pairs that took no short cut."""
    taken, run = [], pairwise._run_as_job
    monkeypatch.setattr(pairwise, "_run_as_job", lambda *given: taken.append(given) or run(*given))
    return taken


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_the_short_cut_gives_the_row_error_and_warnings_of_a_whole_job(options, jobs):
    aligner, config = kband.Aligner(**options), kband.Config(**options)
    short_cuts = 0
    for query, target in pairs(str(options)):
        jobs.clear()
        found = outcome(aligner.align, query, target)
        if not jobs:
            short_cuts += 1
            assert found == outcome(pairwise._run_as_job, query, target, config), (query, target)
            assert aligner.score(query, target) == found[0]["score"][1]
    assert short_cuts >= 6


@pytest.mark.parametrize("form", [str, str.encode, Seq, lambda text: SeqRecord(Seq(text), "id")])
def test_plain_sequences_take_the_short_cut_in_every_form(form, jobs):
    texts = [("GATTACA", "gataca"), ("HEAGAWGHEE", "PAWHEAE")]
    pairs = [(form(query), form(target)) for query, target in texts]
    found = [kband.align(*pair) for pair in pairs]
    assert not jobs
    assert found == [pairwise._run_as_job(*pair, kband.Config()) for pair in pairs]


def test_other_sequences_are_cleaned_or_refused_as_in_a_file():
    aligner = kband.Aligner(preset="edit")
    with pytest.warns(kband.KbandWarning, match="gap characters"):
        assert aligner.score("GAT-TACA", "GATTACA") == 0
    assert aligner.align(SeqRecord(Seq("ACGT")), "ACGT").query_id == "0"
    for wrong in ("GAT!ACA", "GAT\udc80", None, 7, Seq(None, 5), ["ACGT"]):
        with pytest.raises(kband.InputError):
            aligner.align(wrong, "GATTACA")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gapopen": 1}, "did you mean 'gap_open'"),
        ({"gap_open": 0.5, "gap_extend": 2}, "less than gap_extend"),
        ({"matrix": "BLOSUM63"}, "neither a name nor a file"),
        ({"method": "lz78"}, "linear gaps"),
        ({"method": "four-russians"}, "linear gaps"),
        ({"top": 1}, "needs many pairs"),
    ],
)
def test_wrong_options_are_refused_before_any_pair(options, message):
    with pytest.raises(kband.ConfigError, match=message):
        kband.Aligner(**options)


def test_threads_share_an_aligner_and_processes_get_a_copy():
    generator = random.Random(1)
    queries, targets = (
        ["".join(generator.choices("ACGT", k=200)) for _ in range(200)] for _ in "qt"
    )
    aligner = kband.Aligner(mode="local")
    expected = kband.align_pairs(queries, targets, mode="local")["cigar"].to_pylist()
    context = multiprocessing.get_context("spawn")
    for pool in (ThreadPoolExecutor(4), ProcessPoolExecutor(1, context)):
        with pool:
            found = pool.map(aligner.align, queries, targets, chunksize=50)
            assert [alignment.cigar for alignment in found] == expected


def test_a_copy_keeps_the_options():
    copy = pickle.loads(pickle.dumps(kband.Aligner(preset="edit")))
    assert (repr(copy), copy.score("kitten", "sitting")) == ("Aligner(preset='edit')", -3)


def test_align_sees_a_matrix_file_change_between_calls(tmp_path):
    for score in (7, 8):
        (path := tmp_path / "scores").write_text(f"A C\nA {score}\nC 0 1\n")
        assert kband.align("A", "A", matrix=str(path)).score == score


def test_align_tells_equal_values_of_different_types_apart():
    kband.align("A", "A", score_only=True)
    with pytest.raises(kband.ConfigError, match="true or false"):
        kband.align("A", "A", score_only=1)
