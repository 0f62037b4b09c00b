"""Includes go one way in the C++ code, as imports do in the Python code."""

import re
from pathlib import Path

KERNELS = Path(__file__).parents[2] / "kernels"
# A folder includes only from itself and from those before it.
LAYERS = ["core", "simd", "intra", "inter", "methods", "textbook", "index", "records", "engine"]


def includes(path):
    return re.findall(r'^#include ["<](.+)[">]', path.read_text(), re.MULTILINE)


def test_every_folder_has_a_layer():
    assert {path.name for path in KERNELS.iterdir() if path.is_dir()} <= set(LAYERS)


def test_no_file_includes_from_a_later_layer():
    upwards = [
        f"{path.relative_to(KERNELS)} includes {header}"
        for place, layer in enumerate(LAYERS)
        for path in (KERNELS / layer).glob("*.?pp")
        for header in includes(path)
        if header.split("/")[0] in [*LAYERS[place + 1 :], "..", "nanobind"]
    ]
    assert not upwards
