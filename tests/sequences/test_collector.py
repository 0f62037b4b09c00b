"""Skipping unusable records, and keeping headers whole."""

import json

import pandas as pd
import pytest

from reading import (
    as_fasta,
    listed,
    random_records,
    read,
    read_noting,
    records,
    records_of,
    refusal,
)

REPERTOIRE = "clone\tcdr3\nc1\tCASSLGQAYEQYF\nc2\t\nc3\tCASS*GT_NEQFF\nc4\nc5\tCASSLGQGYEQYF\n"


def spoilt(chance, some):
    return [(id, chance.choice([s, s, s, "", s + "_"])) for id, s in some[:-1]] + some[-1:]


def is_sound(record):
    return record[1].isalpha()


@pytest.mark.parametrize("format", ["fasta", "fastq", "csv", "frame"])
def test_only_the_unusable_records_are_skipped_and_all_are_counted(chance, save, format):
    given = spoilt(chance, random_records(chance))
    frame = pd.DataFrame(given, columns=["id", "seq"])
    source = {
        "fasta": lambda: save(as_fasta(given)),
        "fastq": lambda: save("".join(f"@{id}\n{s}\n+\n{'I' * len(s)}\n" for id, s in given)),
        "csv": lambda: save(frame.to_csv(index=False)),
        "frame": lambda: frame.replace("", None),
    }[format]()
    inputs = read(source, skip_invalid=True)
    assert records_of(inputs.queries) == list(filter(is_sound, given))
    assert inputs.skipped == len(given) - len(inputs.queries)


def test_a_pair_is_skipped_whole(chance, save):
    both = random_records(chance)
    queries, targets = spoilt(chance, both), spoilt(chance, [(id, s * 3) for id, s in both])
    paths = save(as_fasta(queries), "q"), save(as_fasta(targets), "t")
    inputs = read(*paths, paired=True, skip_invalid=True)
    found = list(zip(records_of(inputs.queries), records_of(inputs.targets), strict=True))
    assert found == [
        pair for pair in zip(queries, targets, strict=True) if all(map(is_sound, pair))
    ]
    assert inputs.skipped == len(both) - len(found)
    message = refusal(paths[0], ["AC"], paired=True, skip_invalid=True)
    assert f"{len(both)} sequences, but targets has 1" in message


def test_positions_that_stand_for_ids_count_the_skipped_records():
    assert records(["AC", None, "A1", 7, "GT"], skip_invalid=True) == [("0", "AC"), ("4", "GT")]


def test_listed_pairs_of_a_skipped_record_go_with_it(save):
    sequences, path = {"a": "AC", "b": "A_", "c": "AG"}, save("a b\na c\n")
    assert listed(path, sequences, skip_invalid=True) == [("a", "c")]
    assert read(sequences, pairs=path, skip_invalid=True).skipped == 2


def test_the_refusal_names_the_option_and_the_warning_the_records(save):
    path = save(REPERTOIRE.replace("c4\n", ""))
    assert "line 3: the sequence is missing" in refusal(path)
    assert "--skip-invalid" in refusal(path)
    notice = read_noting(save(REPERTOIRE), skip_invalid=True)[1][-1]
    assert all(
        words in notice for words in ("skipped 3 records", "'c2'", "line 4: in 'c3', '_'", "'c4'")
    )
    assert "every record is unusable" in refusal(["A1", ""], skip_invalid=True)


def test_the_summary_and_the_manifest_have_the_count(cli, save, tmp_path):
    ended = cli("align", save(REPERTOIRE), "--skip-invalid", "-o", tmp_path / "out")
    assert "Skipped  3 " in ended.err
    assert json.loads((tmp_path / "out/manifest.json").read_text())["skipped"] == 3


@pytest.mark.parametrize("record", [">{}\nAC\n", "@{}\nAC\n+\nII\n"])
def test_whole_headers_tell_species_apart(save, record):
    path = save(record.format("Bacillus subtilis 168 ") + record.format("Bacillus cereus"))
    assert "--full-header" in read_noting(path)[1][0]
    inputs, said = read_noting(path, full_header=True)
    assert inputs.queries.ids.to_pylist() == ["Bacillus subtilis 168", "Bacillus cereus"]
    assert not said
