import shlex
import shutil
import subprocess

import pytest

from kband.cli.parsing import SUMMARIES


@pytest.fixture
def offered(cli, tmp_path):
    """What bash offers for the last word of a line."""
    script = cli("completion", "bash").out
    (tmp_path / "genes.fa").touch()

    def complete(line):
        words = line.split(" ")
        ask = f"""
            COMP_WORDS=({shlex.join(words)}) COMP_CWORD={len(words) - 1}
            $(complete -p kband | sed 's/.*-F //; s/ .*//')
            echo "${{COMPREPLY[@]}}"
        """
        done = subprocess.run(
            ["bash"], input=(script + ask).encode(), cwd=tmp_path, capture_output=True
        )
        return set(done.stdout.decode().split())

    return complete


def test_bash_completes_commands_flags_values_and_files(offered):
    assert offered("kband ") == set(SUMMARIES)
    assert offered("kband align --gap-") == {"--gap-open", "--gap-extend", "--gap-function"}
    assert offered("kband align --strand ") == {"forward", "both"}
    assert offered("kband align ge") == offered("kband run --pairs ge") == {"genes.fa"}
    assert offered("kband status --j") == {"--json"}


@pytest.mark.skipif(not shutil.which("zsh"), reason="needs zsh")
def test_the_script_for_zsh_parses_and_lists_values(cli):
    script = cli("completion", "zsh").out
    subprocess.run(["zsh", "-n"], input=script, text=True, check=True)
    assert script.startswith("#compdef kband") and "(forward both)" in script
