import gzip
import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from kband.base import text_files
from kband.base.errors import InputError, RunError
from kband.config.inputs import InputOptions
from kband.runs.stored_inputs import damaged_inputs, open_inputs, store_inputs, stored_hashes
from kband.sequences import buffers
from reading import as_fasta, random_records, records_of

RECORDS = [("a", "ACGT"), ("b", "GGA"), ("c", "T")]

STORE_STANDARD_INPUT = """
import sys
from pathlib import Path
from kband.config.inputs import InputOptions
from kband.runs.stored_inputs import store_inputs

store_inputs(InputOptions(query=Path("-")), Path(sys.argv[1]), lambda n: print(n, flush=True))
print("pandas" in sys.modules)
"""


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "inputs"


@pytest.fixture
def options_for(tmp_path):
    def write(**contents):
        for name, content in contents.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return InputOptions(**{name: tmp_path / name for name in contents})

    return write


@pytest.mark.parametrize("seed", range(5))
def test_stored_inputs_open_as_they_were_read(folder, options_for, monkeypatch, seed):
    monkeypatch.setattr(text_files, "BLOCK_BYTES", 100)
    monkeypatch.setattr(buffers, "_SMALL_FILE", 0)
    queries = random_records(random.Random(seed))
    listed = f"{queries[1][0]} a\n{queries[0][0]} c\n"
    options = options_for(query=as_fasta(queries), target=as_fasta(RECORDS), pairs=listed)
    hashes = store_inputs(options, folder)
    assert hashes == stored_hashes(folder)
    assert set(hashes) == {"query", "target", "pairs"}
    inputs = open_inputs(folder)
    inputs.release()
    assert (records_of(inputs.queries), records_of(inputs.targets)) == (queries, RECORDS)
    assert [side.tolist() for side in inputs.pairing.indices(0, 2)] == [[0, 1], [2, 0]]


def test_the_hash_follows_the_records_and_not_their_format(folder, options_for):
    def hash_of(content):
        return store_inputs(options_for(query=content), folder)["query"]

    clean = hash_of(">a\nACGT\n>b\nGG\n")
    assert hash_of(gzip.compress(b">a x\r\nAC\r\nGT\r\n>b\r\nGG")) == clean
    assert hash_of("id,seq\na,ACGT\nb,GG\n") == clean
    changed = [">a\nACGA\n>b\nGG\n", ">a\nACG\n>b\nTGG\n", ">a\nACGT\n>c\nGG\n"]
    assert len({clean, *map(hash_of, changed)}) == 4
    assert stored_hashes(folder) == {"query": clean}
    assert records_of(open_inputs(folder).queries) == [("a", "ACGT"), ("b", "GG")]


@pytest.mark.parametrize("name", ["query.letters", "query.ids.offsets", "index.json"])
@pytest.mark.parametrize("fault", ["flipped", "truncated", "deleted"])
def test_damage_is_found_and_storing_again_repairs_it(folder, options_for, name, fault):
    options = options_for(query=as_fasta(RECORDS))
    store_inputs(options, folder)
    data = bytearray((folder / name).read_bytes())
    data[len(data) // 2] ^= 1
    (folder / name).write_bytes(data if fault == "flipped" else data[:3])
    if fault == "deleted":
        (folder / name).unlink()
    assert damaged_inputs(folder) == [name]
    if fault != "flipped":
        with pytest.raises(RunError, match="missing or damaged"):
            open_inputs(folder)
    store_inputs(options, folder)
    assert damaged_inputs(folder) == []
    assert records_of(open_inputs(folder).queries) == RECORDS


def test_bad_input_leaves_nothing_behind(folder, options_for):
    with pytest.raises(InputError):
        store_inputs(options_for(query=as_fasta(RECORDS), target=">a\nA!\n"), folder)
    assert not folder.exists()


def test_a_missing_file_is_refused_before_another_is_read(folder, options_for, tmp_path):
    query = options_for(query=">a\nA!\n").query
    with pytest.raises(InputError, match="absent: no such file"):
        store_inputs(InputOptions(query=query, pairs=tmp_path / "absent"), folder)


def test_several_may_store_the_same_inputs_at_once(folder, options_for):
    options = options_for(query=as_fasta(RECORDS))
    with ThreadPoolExecutor(4) as pool:
        hashes = list(pool.map(lambda _: store_inputs(options, folder), range(8)))
    assert hashes == [stored_hashes(folder)] * 8
    assert damaged_inputs(folder) == []


def test_a_kill_while_reading_loses_nothing_and_leaves_nothing(folder):
    many = [(f"s{number}", "ACGT" * 250) for number in range(8000)]
    content = as_fasta(many).encode()
    command = [sys.executable, "-c", STORE_STANDARD_INPUT, folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(content)
        process.stdin.flush()
        assert 0 < int(process.stdout.readline()) < len(many)
        process.kill()
    assert stored_hashes(folder) is None
    assert any(folder.iterdir())

    finished = subprocess.run(command, input=content, capture_output=True, check=True)
    assert finished.stdout.split()[-2:] == [b"8000", b"False"], "pandas is slow to import"
    assert records_of(open_inputs(folder).queries) == many
    assert all(path.is_file() for path in folder.iterdir())


def test_another_machines_scratch_goes_only_after_long_silence(folder, options_for):
    old, recent = (folder / f".kband-00000000-1-{digit * 12}.tmp" for digit in "12")
    old.mkdir(parents=True)
    recent.mkdir()
    os.utime(old, (0, 0))
    store_inputs(options_for(query=as_fasta(RECORDS)), folder)
    assert (old.exists(), recent.exists()) == (False, True)
