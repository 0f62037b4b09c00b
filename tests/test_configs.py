from pathlib import Path

import pytest

import kband

CONFIGS = Path(__file__).parents[1] / "configs"


@pytest.mark.parametrize(
    ("name", "rows"), [("example", 4950), ("proteins", 180), ("pairs", 200), ("classic", 66)]
)
def test_the_shipped_configs_work(cli, digest, tmp_path, name, rows):
    assert cli("run", CONFIGS / f"{name}.toml", "-o", tmp_path / "out").status == 0
    assert len(digest(tmp_path / "out")) == 64
    status = kband.open_run(tmp_path / "out").status()
    assert status.kept == rows
    if name == "classic":
        assert status.methods == {"kband": 8 * 7 // 2 + 4 * 3 // 2, "four-russians": 8 * 4}
