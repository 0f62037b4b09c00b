"""kband 0.1.0 wrote `stored_run`. Never regenerate it: every later version must open it."""

import shutil
from pathlib import Path

import pytest

import kband

DIGEST = "272cb3b1e6b6e0176deee0adf537f1e4be6d41dbdf71f4d913d54d85e6693daa"


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(Path(__file__).with_name("stored_run"), tmp_path / "run")


def test_a_run_of_format_1_is_read(cli, stored, digest):
    assert digest(stored) == DIGEST
    row = kband.open_run(stored).table().to_pylist()[0]
    assert (row["query_id"], row["target_id"], row["cigar"]) == ("one", "two", "2=1I12=1X2=")
    assert len(cli("export", stored, "--format", "paf").out.splitlines()) == 6


def test_a_run_of_format_1_is_carried_on_with_the_same_rows(cli, stored, digest):
    for part in (stored / "alignments").iterdir():
        part.unlink()
    assert cli("run", stored).status == 0
    assert digest(stored) == DIGEST
