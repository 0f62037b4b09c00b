import multiprocessing
import os
import random
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

import kband
from kband.base.atomic import temporary_in
from kband.runs.ledger import Ledger


@pytest.fixture(scope="module")
def forked():
    """Start a real driver without paying for its imports each time."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["kband.cli", "kband.job"])

    def start(*words):
        # As text, since the child cannot import a function of this file.
        code = f"from kband.cli import main; raise SystemExit(main({[*map(str, words), '-q']!r}))"
        process = context.Process(target=exec, args=(code, {}), daemon=True)
        process.start()
        return process

    return start


@pytest.fixture
def undisturbed(cli, workload, digest, tmp_path):
    assert cli(*workload.command(tmp_path / "undisturbed", parts=1)).status == 0
    return digest(tmp_path / "undisturbed")


def test_a_driver_killed_at_any_moment_loses_nothing(
    cli, forked, workload, until, digest, undisturbed, tmp_path
):
    chance = random.Random(0)
    finished_at_death = []
    for trial in range(20):
        out = tmp_path / f"out{trial}"
        if trial < 4:
            # The driver reads from a pipe, so it is surely in the middle of its input.
            os.mkfifo(pipe := tmp_path / f"pipe{trial}")
            driver = forked("align", pipe, "-o", out)
            with pipe.open("wb", buffering=0) as writer:
                writer.write(workload.path.read_bytes()[: chance.randrange(2000)])
                driver.kill()
        else:
            driver = forked(*workload.command(out))
            awaited = chance.randrange(16) if trial >= 10 else 0
            until(lambda: out.exists() and workload.receipts(out) >= awaited)  # noqa: B023
            time.sleep(chance.uniform(0, 0.004 if awaited else 0.04))
            driver.kill()
        driver.join()
        finished_at_death.append(workload.receipts(out))
        assert cli(*workload.command(out)).status == 0
        assert digest(out) == undisturbed
        assert not list(out.rglob("*.tmp"))
    assert any(0 < finished < 16 for finished in finished_at_death)


def test_resuming_removes_what_a_killed_process_was_writing_in_any_folder(
    cli, workload, fasta, tmp_path
):
    out = tmp_path / "out"
    assert cli(*workload.command(out)).status == 0
    assert cli("add", out, fasta("more.fa", {"new": "GATTACAGATTACA"})).status == 0
    folders = [out, *(path for path in out.rglob("*") if path.is_dir() and path.name != "added")]
    assert len(folders) == 6
    dead = (
        "import pathlib, sys; from kband.base.atomic import temporary_in\n"
        "for folder in sys.argv[1:]: temporary_in(pathlib.Path(folder)).touch()"
    )
    subprocess.run([sys.executable, "-c", dead, *folders], check=True)
    in_use = {temporary_in(folder) for folder in folders if folder.name != "alignments"}
    for path in in_use:
        path.touch()
    assert cli("run", out).status == 0
    assert set(out.rglob("*.tmp")) == in_use


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_run_inside_a_huge_pair(processes, fasta, until, tmp_path, number):
    # Unrelated, so that this pair would take minutes.
    chance = random.Random(0)
    huge = fasta("huge.fa", {id: "".join(chance.choices("ACGT", k=1_500_000)) for id in "ab"})
    out = tmp_path / "out"
    driver = processes.kband("align", huge, "-o", out)
    until(lambda: list(out.glob("alignments/.*.tmp")))
    busy_since = (process := psutil.Process(driver.pid)).cpu_times().user
    until(lambda: process.cpu_times().user > busy_since + 0.3)
    driver.send_signal(number)
    _, err = driver.communicate(timeout=10)
    assert driver.returncode == 130
    assert f"kband run {out}" in err and "Traceback" not in err
    assert not list((out / "alignments").iterdir())


def test_an_interrupted_file_is_resumed(cli, processes, workload, until, tmp_path):
    file, folder = tmp_path / "rows.tsv", tmp_path / "rows.tsv.kband"
    driver = processes.kband(*workload.command(file, parts=100))
    until(lambda: workload.receipts(folder))
    driver.terminate()
    assert driver.wait(30) == 130 and not file.exists()
    assert "already done" in cli(*workload.command(file, parts=100)).err
    assert file.read_text() == cli("align", workload.path).out
    assert not folder.exists()


def test_processes_that_do_the_same_shard_at_once_do_no_harm(
    cli, forked, workload, digest, undisturbed, tmp_path
):
    out = tmp_path / "out"
    shards = ("0/2", "0/2", "1/2", "1/2")
    for driver in [forked(*workload.command(out), "--shard", shard) for shard in shards]:
        driver.join()
        assert driver.exitcode == 0
    assert digest(out) == undisturbed


def test_shards_complete_a_run_in_any_order(cli, workload, digest, undisturbed, tmp_path):
    out = tmp_path / "out"
    assert cli("plan", "--query", workload.path, "-o", out, "--parts", 9).status == 0
    for shard in ("2/3", "1/3", "49/50"):
        assert cli("run", out, "--shard", shard).status == 0
    ended = cli("status", out)
    assert ended.status == 1 and "6 done, 3 missing and 0 failed" in ended.out
    for read in (kband.Run.table, kband.Run.dataset):
        with pytest.raises(kband.RunError, match="incomplete"):
            read(kband.open_run(out))
    assert "Run      complete" in cli("run", out, "--shard", "0/3").err
    assert '"kept": 190' in (out / "manifest.json").read_text()
    assert digest(out) == undisturbed


def test_a_partition_that_keeps_failing_is_named_and_the_others_finish(
    cli, workload, digest, undisturbed, tmp_path
):
    out = tmp_path / "out"
    cli("plan", "--query", workload.path, "-o", out, "--parts", 9)
    (obstacle := out / "alignments" / "part-00004.parquet").mkdir()
    ended = cli("run", out)
    assert ended.status == 1 and "part 4: IsADirectoryError" in ended.err
    ended = cli("status", out)
    assert "8 done, 0 missing and 1 failed" in ended.out and "IsADirectoryError" in ended.out
    obstacle.rmdir()
    assert cli("run", out).status == 0
    assert digest(out) == undisturbed


ON_A_SMALL_DISK = """
mount -t tmpfs -o size="$1" small small || exit 77
shift
"$@"
status=$?
cp -a small/out out
exit $status
"""


@pytest.mark.parametrize("size", ["8k", "100k"], ids=["while reading", "while aligning"])
def test_a_full_disk_is_named_and_loses_nothing(cli, workload, digest, undisturbed, tmp_path, size):
    unshare = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*unshare, "true"]).returncode:
        pytest.skip("mounting a small disk needs a mount namespace")
    (tmp_path / "small").mkdir()
    command = [sys.executable, "-m", "kband", *map(str, workload.command("small/out"))]
    ended = subprocess.run(
        [*unshare, "sh", "-c", ON_A_SMALL_DISK, "sh", size, *command],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    if ended.returncode == 77:
        pytest.skip("a small disk cannot be mounted here")
    assert ended.returncode == 1 and "no space left" in ended.stderr.lower()
    assert "Traceback" not in ended.stderr
    assert (workload.receipts(tmp_path / "out") > 0) == (size == "100k")
    assert cli(*workload.command(tmp_path / "out")).status == 0
    assert digest(tmp_path / "out") == undisturbed


def test_parts_that_vanish_during_a_run_are_not_called_done(cli, workload, tmp_path, monkeypatch):
    def write_and_lose(ledger, partition, *rest):
        receipt = write(ledger, partition, *rest)
        ledger.part(3).unlink(missing_ok=True)
        return receipt

    write = Ledger.write
    monkeypatch.setattr(Ledger, "write", write_and_lose)
    ended = cli(*workload.command(tmp_path / "out"), "--overwrite")
    assert ended.status == 1 and "1 missing" in ended.err
    assert "same command without --overwrite" in ended.err
