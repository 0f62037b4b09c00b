import doctest
import inspect
from pathlib import Path

import pytest

import kband

PUBLIC = {name: getattr(kband, name) for name in kband.__all__}


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_function_has_an_example_that_runs(name, tmp_path, monkeypatch):
    (tmp_path / "configs").mkdir()
    (tmp_path / "configs/data").symlink_to(Path(__file__).parents[1] / "configs/data")
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for test in doctest.DocTestFinder().find(PUBLIC[name], name, globs={"kband": kband}):
        runner.run(test)
    assert not runner.failures
    assert runner.tries or not inspect.isfunction(PUBLIC[name]), "its docstring has no example"
