import signal
import subprocess
import sys

import pytest

from kband.clustering import checkpoint
from kband.clustering.checkpoint import Checkpoint

pytestmark = pytest.mark.usefixtures("small_steps")


class Steps:
    """Saves after every step, counts them, and can stop the command after one."""

    def __init__(self, monkeypatch):
        self.count, self.last, save = 0, None, Checkpoint.save

        def counted_save(saver, *state):
            saver._due = 0
            save(saver, *state)
            self.count += 1
            if self.count == self.last:
                raise KeyboardInterrupt

        monkeypatch.setattr(checkpoint.Checkpoint, "save", counted_save)


@pytest.fixture
def steps(monkeypatch):
    return Steps(monkeypatch)


@pytest.fixture
def command(fasta, swarms, tmp_path):
    reads = fasta("reads.fa", {f"r{index}": each for index, each in enumerate(swarms(8, 60))})
    return ("cluster", reads, "--min-identity", 0.9, "-t", 1, "-o", tmp_path / "c.tsv")


@pytest.mark.parametrize("linkage", ["centroid", "single", "complete", "average"])
def test_a_clustering_resumes_after_any_step(cli, command, steps, tmp_path, linkage):
    command, output = (*command, "--linkage", linkage), tmp_path / "c.tsv"
    cli(*command)
    expected, total = output.read_text(), steps.count
    assert total >= 3
    for last in range(1, total + 1):
        output.unlink()
        steps.count, steps.last = 0, last
        stopped = cli(*command)
        assert (stopped.status, output.exists()) == (130, False)
        assert "To resume, run the same command again" in stopped.err
        assert "Resuming" in cli(*command).err
        assert output.read_text() == expected
        assert not (tmp_path / "c.tsv.clustering").exists()
    assert steps.count == total, "after the last step, none is done again"


# The command, in small steps, killed while it writes its third state.
DYING = """
import os, signal, sys
import numpy as np
from kband.cli import main
from kband.clustering import centroid, checkpoint, hierarchical

centroid.FIRST_BLOCK, hierarchical.FIRST_CELLS = 2, 30
checkpoint.SAVE_EVERY, checkpoint._SAVING_SHARE = 0, float("inf")
savez, lives = np.savez, [True, True, False]

def save(file, **arrays):
    savez(file, **arrays)
    if not lives.pop(0):
        os.kill(os.getpid(), signal.SIGKILL)

np.savez = save
main(sys.argv[1:])
"""


@pytest.mark.parametrize("linkage", ["centroid", "single", "average"])
def test_a_clustering_resumes_after_sigkill(cli, command, tmp_path, linkage):
    command, output = (*command, "--linkage", linkage), tmp_path / "c.tsv"
    cli(*command)
    expected = output.read_text()
    output.unlink()
    killed = subprocess.run([sys.executable, "-c", DYING, *map(str, command)], check=False)
    assert (killed.returncode, output.exists()) == (-signal.SIGKILL, False)
    assert "Resuming" in cli(*command).err
    assert output.read_text() == expected
    assert not (tmp_path / "c.tsv.clustering").exists()


def test_the_state_of_another_job_is_kept_until_overwritten(cli, command, steps, tmp_path):
    steps.last = 1
    cli(*command)
    for change in (("--order", "input"), ("--linkage", "single"), ("--mismatch", 3)):
        assert "is of other sequences or options" in cli(*command, *change).err
    state = tmp_path / "c.tsv.clustering/state.npz"
    state.write_bytes(state.read_bytes()[:-40])
    assert "cannot be read" in cli(*command).err
    afresh = cli(*command, "--overwrite")
    assert (afresh.status, "Resuming" in afresh.err, state.exists()) == (0, False, False)
