import random

import pytest

from kband.clustering import aligned, centroid, hierarchical
from sequence_sets import mutated


@pytest.fixture
def small_steps(monkeypatch):
    """So that a few dozen sequences take many rounds, of many tasks."""
    monkeypatch.setattr(centroid, "FIRST_BLOCK", 2)
    monkeypatch.setattr(hierarchical, "FIRST_CELLS", 30)
    monkeypatch.setattr(aligned, "TASK_CELLS", 20_000)


@pytest.fixture(scope="session")
def swarms():
    """Make short sequences that descend from each other, so that ties and copies are common."""

    def make(seed, count=40, length=24, letters="ACGT"):
        rng = random.Random(seed)
        found = ["".join(rng.choices(letters, k=length)) for _ in range(3)]
        while len(found) < count:
            found.append(mutated(rng, rng.choice(found), rng.choice([0, 0.05, 0.1]), letters))
        rng.shuffle(found)
        return [each.lower() if rng.random() < 0.1 else each for each in found]

    return make
