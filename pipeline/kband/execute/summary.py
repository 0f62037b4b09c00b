"""What the commands say of a run: before it, as it opens and closes, and after it."""

import shutil

from kband.base.quantities import duration, rate, size
from kband.base.storage import file_sizes
from kband.base.text import counted
from kband.base.urls import Url
from kband.config import Config
from kband.execute.estimate import estimate, wall_seconds
from kband.execute.resources import PROCESS_BYTES, budget_of
from kband.pairs.pairing import AllOthers, AllVsAll, Cross, Paired
from kband.runs.layout import INDEX
from kband.runs.run import Run, resume_command
from kband.runs.staging import export_command
from kband.runs.status import Status, named

# Seconds to start Python and import Arrow and Dask.
_START_UP = 1.0


def labelled(label: str, text: str) -> str:
    """One line of a summary."""
    return f"{label:9}{text}"


def job_lines(run: Run) -> list[str]:
    """What a run aligns, and how."""
    pairing = run.stored.pairing()
    sources = {
        AllVsAll: f"{counted(pairing.queries, 'sequence')}, all-vs-all",
        AllOthers: f"{counted(pairing.queries, 'sequence')}, each with all the others",
        Cross: f"{pairing.queries:,} by {counted(pairing.targets, 'sequence')}",
        Paired: "query i with target i",
    }.get(type(pairing), "from a list")
    parts = counted(len(run.manifest.plan), "part")
    lines = [labelled("Pairs", f"{len(pairing):,} ({sources}) in {parts}")]
    if skipped := sum(segment.skipped for segment in run.manifest.segments):
        lines.append(labelled("Skipped", f"{counted(skipped, 'record')}, blank or unusable"))
    return [*lines, labelled("Scoring", run.scoring.describe())]


def opening_lines(run: Run, share: Status, config: Config) -> list[str]:
    """The job, and what this attempt has left to do of it."""
    lines = job_lines(run)
    if config.share:
        text = f"{config.shard}: {counted(share.pairs, 'pair')} in {counted(share.parts, 'part')}"
        lines.append(labelled("Shard", text))
    if share.done:
        done = f"{len(share.done):,} of {counted(share.parts, 'part')} already done"
        lines.append(labelled("Resuming", done))
    return lines + [labelled("Redoing", line) for line in share.failures()]


def closing_lines(
    run: Run, before: Status, after: Status, seconds: float, destination: object
) -> list[str]:
    """What an attempt did."""
    pairs = after.kept + after.dropped - before.kept - before.dropped
    speed = f" ({rate(pairs, seconds)})" if pairs else ""
    verb = "Aligned" if after.aligned - before.aligned == pairs else "Searched"
    lines = [labelled(verb, f"{counted(pairs, 'pair')} in {duration(seconds)}{speed}")]
    results = labelled("Results", f"{counted(after.kept, 'row')} in {destination}")
    return [*lines, *_row_lines(run, after), results]


def _row_lines(run: Run, status: Status) -> list[str]:
    """The rows of the finished parts."""
    lines = []
    if spared := status.kept + status.dropped - status.aligned:
        fate = "ruled out, or equal to another" if run.config.filtered else "equal to another"
        lines.append(labelled("Index", f"aligned {status.aligned:,}; {spared:,} were {fate}"))
    if run.config.filtered:
        lines.append(labelled("Filters", f"kept {status.kept:,}, dropped {status.dropped:,}"))
    if status.methods:
        methods = ", ".join(f"{name} {count:,}" for name, count in status.methods.items())
        lines.append(labelled("Methods", methods))
    return lines


def status_lines(run: Run, status: Status) -> list[str]:
    """How far a run has come, and what it lacks."""
    done = f"{status.kept + status.dropped:,} of {counted(status.pairs, 'pair')}"
    lines = [
        labelled("Status", str(status)),
        labelled("Done", f"{done}; {counted(status.kept, 'row')} in {size(status.bytes)}"),
        *_row_lines(run, status),
    ]
    if status.missing:
        lines.append(labelled("Missing", named(status.missing)))
    lines += [labelled("Failed", line) for line in status.failures()]
    if not status.complete:
        return [*lines, labelled("Next", resume_command(run.path)), *export_lines(run, "Then")]
    return lines + export_lines(run)


def export_lines(run: Run, label: str = "Next") -> list[str]:
    """How to write the file that a run was started for, if it was."""
    export = export_command(run.path)
    return [labelled(label, export)] if export else []


def plan_lines(run: Run, config: Config) -> list[str]:
    """The job, and what it will take."""
    budget = budget_of(config)
    expected = estimate(run, config)
    plan = run.manifest.plan
    # A part is the work of one thread, so any further threads are idle.
    threads = min(config.cluster.cores if config.cluster else budget.threads, len(plan))
    all_threads = min(threads * (config.cluster.jobs if config.cluster else 1), len(plan))
    shared, alone = (_START_UP + wall_seconds(expected.seconds, plan, n) for n in (all_threads, 1))
    time = (
        f"about {duration(shared)} on {counted(all_threads, 'thread')} of this CPU "
        f"({duration(alone)} on one)"
    )
    memory = PROCESS_BYTES + threads * expected.thread_memory
    stored = sum(sum(file_sizes(folder).values()) for folder, _ in run.stored.places)
    stored += sum(file_sizes(run.path / INDEX).values())
    disk = f"about {size(expected.bytes)} for {counted(round(expected.rows), 'row')}"
    if not expected.timed:
        time, disk = f"{time}, by size alone: no pair ended in the sample", "unknown for the rows"
    lines = [
        *job_lines(run),
        labelled("Time", time),
        labelled("Memory", f"about {size(memory)} for a process of {counted(threads, 'thread')}"),
        labelled("Disk", f"{disk}, and {size(stored)} for the stored inputs"),
    ]
    on_disk = config.writes_folder and not isinstance(run.path, Url)
    if on_disk and (free := shutil.disk_usage(run.path).free) < expected.bytes:
        lines.append(labelled("", f"only {size(free)} are free"))
    return lines
