import re
import shutil
import subprocess

import pytest

from kband.cli.parsing import SUMMARIES


@pytest.mark.skipif(not shutil.which("groff"), reason="needs groff")
def test_the_page_renders_without_warnings_and_has_every_flag_and_example(cli):
    groff = ["groff", "-man", "-Tutf8", "-ww", "-P-cbou", "-rHY=0"]
    done = subprocess.run(groff, input=cli("man").out, capture_output=True, text=True, check=True)
    assert not done.stderr
    for name in SUMMARIES:
        help = cli(name, "--help").out
        flags = set(re.findall(r"^  (?:-\w.*, )?(--[a-z-]+)", help, re.MULTILINE)) - {"--help"}
        examples = help.partition("Examples:\n")[2].splitlines()
        assert examples and not [text for text in (*flags, *examples) if text not in done.stdout]
