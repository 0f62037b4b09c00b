"""A run's summary as JSON, for scripts: `kband status --json` and the option `summary`."""

import json
from pathlib import Path

import kband
from kband.base.atomic import publish_text
from kband.base.errors import ConfigError
from kband.base.text import printable
from kband.runs.run import Run
from kband.runs.status import Status

_FORMAT = "kband-summary"


def summary_json(run: Run, status: Status, **more: object) -> str:
    """The text of the summary. Scripts rely on these keys, so they are only added to."""
    pairing = run.inputs.pairing
    summary = {
        "format": _FORMAT,
        "version": kband.__version__,
        "complete": status.complete,
        "queries": pairing.queries,
        "targets": pairing.targets,
        "pairs": status.pairs,
        "kept": status.kept,
        "dropped": status.dropped,
        "methods": status.methods,
        "bytes": status.bytes,
        "parts": status.parts,
        "done": len(status.done),
        "missing": status.missing,
        "failed": [{"part": part, "cause": cause} for part, cause in status.failed.items()],
        "columns": run.schema.names,
        "settings": run.manifest.settings,
        **more,
    }
    return json.dumps(summary, indent=2) + "\n"


def check_summary_file(path: Path) -> None:
    """Refuse a file that cannot be written, or that holds something other than a summary."""
    if str(path) == "-" or not path.parent.is_dir():
        raise ConfigError(f"summary {printable(path)}: give a file in a folder that exists")
    if path.exists() and not (path.is_file() and _holds_summary(path)):
        raise ConfigError(
            f"summary {printable(path)} exists and is not an earlier summary, so it is not "
            "replaced: give another name"
        )


def write_summary(path: Path, text: str) -> None:
    """Write the file, unless the run has meanwhile put something else there."""
    check_summary_file(path)
    publish_text(path, text)


def _holds_summary(path: Path) -> bool:
    """An empty file counts, as `mktemp` makes one."""
    with path.open("rb") as file:
        start = file.read(64)
    return not start or f'"format": "{_FORMAT}"'.encode() in start
