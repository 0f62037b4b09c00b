import random

import pytest

from kband import text_files
from kband.read import limits


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, by default one whose name says nothing of its format."""

    def write(content, name="input"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(params=range(20))
def chance(request, monkeypatch):
    """A seeded generator, and blocks and batches so small that short files cross many."""
    generator = random.Random(request.param)
    monkeypatch.setattr(text_files, "BLOCK_BYTES", generator.choice([17, 64, 301, 1 << 20]))
    monkeypatch.setattr(limits, "BATCH_ROWS", generator.choice([4, 7, 1 << 16]))
    monkeypatch.setattr(limits, "BATCH_BYTES", generator.choice([100, 1 << 20]))
    return generator
