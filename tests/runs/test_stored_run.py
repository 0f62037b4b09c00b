"""kband 0.1.0 wrote these run folders. Never regenerate them: every later version must open them.

`release_runs/finished` is four queries against five targets, with `top`, both strands and Arrow
parts. `release_runs/half_finished` is an all-vs-all of which one shard of two was run. The digests
are those that 0.1.0 printed for the whole jobs.
"""

import json
import shutil
from pathlib import Path

import pytest

import kband

DIGESTS = {
    "stored_run": "272cb3b1e6b6e0176deee0adf537f1e4be6d41dbdf71f4d913d54d85e6693daa",
    "release_runs/finished": "8a8940b410ba7e0dfe157864a10f163ca7cf1a7829a871ba9b009574d63cdc02",
}
WHEN_FINISHED = "46a6160c2435ec0c6e3300317ddb97b1a3b7fa6baf6a45f0f08e9fcd531bd98a"


@pytest.fixture
def copy_of(tmp_path):
    return lambda name: shutil.copytree(Path(__file__).parent / name, tmp_path / "run")


def test_a_run_of_format_1_is_read(cli, copy_of):
    stored = copy_of("stored_run")
    row = kband.open_run(stored).table().to_pylist()[0]
    assert (row["query_id"], row["target_id"], row["cigar"]) == ("one", "two", "2=1I12=1X2=")
    assert len(cli("export", stored, "--format", "paf").out.splitlines()) == 6


@pytest.mark.parametrize("name", DIGESTS)
def test_a_run_of_format_1_keeps_its_digest_when_its_parts_are_made_again(
    cli, copy_of, digest, name
):
    stored = copy_of(name)
    assert digest(stored) == DIGESTS[name]
    for part in (stored / "alignments").iterdir():
        part.unlink()
    assert cli("run", stored).status == 0
    assert digest(stored) == DIGESTS[name]


def test_a_half_finished_run_of_format_1_is_finished_in_format_1(cli, copy_of, digest):
    stored = copy_of("release_runs/half_finished")
    kept = {part: part.read_bytes() for part in (stored / "alignments").iterdir()}
    assert kband.open_run(stored).status().missing == (0, 3)
    assert cli("run", stored).status == 0
    assert digest(stored) == WHEN_FINISHED
    assert {part: part.read_bytes() for part in kept} == kept
    assert json.loads((stored / "manifest.json").read_text())["format_version"] == 1
