"""The commands that submit, list and cancel the jobs of a queue system.

dask-jobqueue can submit and cancel too, but it drops LSF's error messages and never asks what
became of a job.
"""

import getpass
import re
import shlex
import subprocess
import tempfile
from contextlib import suppress
from typing import Any, NamedTuple

from kband.base.text import printable

_ANSWER_WITHIN = 45


class _Listing(NamedTuple):
    command: str
    """Prints a line for each job of the user, starting with its id."""
    ended: str
    """Matches the state of a job that will not run, or not any more."""


_LISTINGS = {
    "slurm": _Listing(
        "squeue --noheader --all --states=all --user={user} '--format=%i %T %r'",
        "BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT",
    ),
    "pbs": _Listing("qstat -u {user}", r"[CF](?=\s+\S+\s*$)"),
    "sge": _Listing("qstat -u {user}", "Eh?R?qw"),
    "lsf": _Listing("bjobs -a -w", "DONE|EXIT|ZOMBI"),
}


class Refusal(Exception):
    """A command failed. The message is what it printed."""


class Listed(NamedTuple):
    """A job as the queue lists it."""

    line: str
    ended: bool


def submit(job: Any) -> str:
    """Submit a dask-jobqueue `Job`, and return its id."""
    command = shlex.split(job.submit_command)
    with tempfile.NamedTemporaryFile("w", prefix="kband-", suffix=".sh") as script:
        script.write(job.job_script())
        script.flush()
        if getattr(job, "use_stdin", False):
            answer = _call(command, job.job_script())
        else:
            answer = _call([*command, script.name])
    if found := re.search(job.job_id_regexp, answer.stdout):
        return found["job_id"]
    raise Refusal(_words(answer.stderr, answer.stdout) or "it printed no job id")


def cancel(job: Any, job_id: str) -> None:
    """Cancel a job, which may have ended already."""
    with suppress(Refusal):
        _call([*shlex.split(job.cancel_command), job_id])


def listed_jobs(system: str) -> dict[str, Listed] | None:
    """The user's jobs by id, or None if the queue does not answer."""
    listing = _LISTINGS[system]
    try:
        command = listing.command.format(user=shlex.quote(getpass.getuser()))
        lines = _call(shlex.split(command)).stdout.splitlines()
    except (Refusal, KeyError, OSError):  # a user id may have no name
        return None
    return {
        found[1]: Listed(_words(line), bool(re.search(rf"\s({listing.ended})(\s|$)", line)))
        for line in lines
        if (found := re.match(r"\s*(\d+)", line))
    }


def _call(command: list[str], standard_input: str = "") -> subprocess.CompletedProcess[str]:
    try:
        answer = subprocess.run(
            command,
            input=standard_input,
            capture_output=True,
            errors="replace",
            timeout=_ANSWER_WITHIN,
            # Ctrl-C must not end a submission before its job id is known.
            start_new_session=True,
        )
    except subprocess.TimeoutExpired as error:
        said = _words((error.stderr or b"").decode(errors="replace"))
        raise Refusal(f"no answer in {_ANSWER_WITHIN} s. {said}".strip()) from None
    except OSError as error:
        raise Refusal(error.strerror) from None
    if answer.returncode:
        raise Refusal(_words(answer.stderr, answer.stdout) or f"exit status {answer.returncode}")
    return answer


def _words(*texts: str) -> str:
    return printable(" ".join(" ".join(texts).split()), 500)
