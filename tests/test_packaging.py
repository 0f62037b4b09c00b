"""The files that repeat the version and the dependencies agree with pyproject.toml."""

import re
import tomllib
from pathlib import Path

import kband

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
RECIPE = (ROOT / "scripts/packaging/conda/meta.yaml").read_text()
CONDA_NAMES = {"dask": "dask-core", "xxhash": "python-xxhash"}


def test_the_version_is_the_same_everywhere():
    assert kband.__version__ == PROJECT["version"]
    for text in (RECIPE, (ROOT / "CITATION.cff").read_text()):
        assert re.findall(r'^ *version: "(.*)"', text, re.MULTILINE) == [PROJECT["version"]]


def test_the_conda_recipe_has_the_same_dependencies():
    declared = (dependency.split(">=") for dependency in PROJECT["dependencies"])
    expected = {f"{CONDA_NAMES.get(name, name)} >={floor}" for name, floor in declared}
    section = RECIPE.partition("\n  run:\n")[2].partition("\n\n")[0]
    assert set(re.findall(r"- (.*)", section)) == expected | {"python"}
