"""The report's HTML. Every value passes through `_text`; charts are embedded as images."""

from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from html import escape
from importlib.resources import files

import numpy as np

import kband
from kband.base.text import printable
from kband.config.alignment import AlignmentOptions
from kband.config.inputs import InputOptions
from kband.export.report import figures
from kband.export.report.survey import Sample, Survey, survey
from kband.results.drawing import percent
from kband.runs.run import Run

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_LABEL_LENGTH = 24
_CELL_LENGTH = 200


def page(run: Run) -> str:
    """The whole page, which runs no script and fetches nothing."""
    found = survey(run)
    name = _text(run.path.resolve().name)
    sections = [
        _map(run, found, found.sample) if found.sample else "",
        _charts(found),
        _closest(run, found),
        f"<div>{_methods(found)}{_settings(run)}</div>",
    ]
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{name}: kband report</title>
<style>
{files(__package__).joinpath("style.css").read_text("utf-8")}</style>
</head>
<body>
<h1>{name}</h1>
<p>kband {kband.__version__} &middot; {_text(run.scoring.describe())}</p>
{_totals(run, found)}
<main>
{"".join(sections)}</main>
</body>
</html>
"""


def _totals(run: Run, found: Survey) -> str:
    inputs, rows = run.inputs, found.methods.total()
    if inputs.queries is inputs.targets:
        totals = {"sequences": f"{len(inputs.queries):,}"}
    else:
        totals = {"queries": f"{len(inputs.queries):,}", "targets": f"{len(inputs.targets):,}"}
    totals["pairs"] = f"{len(inputs.pairing):,}"
    if rows < len(inputs.pairing):
        totals["kept by the filters"] = f"{rows:,}"
    totals["proven optimal"] = f"{rows - found.unproven:,}"
    if found.mean is not None:
        mean = percent(found.mean) if found.column == "identity" else f"{found.mean:,.1f}"
        totals[f"mean {found.column}"] = mean
    items = (f"<div><dt>{name}</dt><dd>{value}</dd></div>" for name, value in totals.items())
    return f"<dl>{''.join(items)}</dl>"


def _map(run: Run, found: Survey, sample: Sample) -> str:
    title = f"Clustered {found.column}"
    pairs = sample.values[np.triu_indices_from(sample.values, 1)]
    size, sequences = len(sample.index), len(run.inputs.queries)
    note = (
        f"All {size:,}" if size == sequences else f"A random sample of {size} of the {sequences:,}"
    )
    if np.isnan(pairs).all():
        return _section("no-map", title, f"{note} sequences: no pair of them has a value.", "")
    note += " sequences, ordered by average linkage."
    if np.isnan(pairs).any():
        note += " Grey pairs have no value."
    ids = run.inputs.queries.ids.take(sample.index).to_pylist()
    labels = [printable(name, _LABEL_LENGTH) for name in ids]
    chart = figures.heat_map(sample.values, labels, found.column)
    return _section("map", title, note, _image(chart, f"Heat map of {found.column}"))


def _charts(found: Survey) -> str:
    title = f"Distribution of {found.column}"
    if not found.counts_by_k:
        return _section("no-distribution", title, "No pair has a value.", "")
    histogram = _image(figures.distribution(found), f"Histogram of {found.column}")
    bands = _image(figures.k_against_value(found), f"Pairs by k and {found.column}")
    return _section("distribution", title, "", histogram) + _section(
        "k", f"k against {found.column}", "k is the half-width of the band.", bands
    )


def _closest(run: Run, found: Survey) -> str:
    fractions = [] if run.config.score_only else ["identity"]
    rows = [
        (
            run.inputs.queries.ids[row["query_index"]].as_py(),
            run.inputs.targets.ids[row["target_index"]].as_py(),
            *("" if row[name] is None else percent(row[name]) for name in fractions),
            f"{row['score']:,.15g}",
            f"{row['k']:,}",
        )
        for row in found.closest.to_pylist()
    ]
    table = _table(("query", "target", *fractions, "score", "k"), rows, words=2)
    return _section("closest", "Closest pairs", f"By {found.ranked_by}.", table)


def _methods(found: Survey) -> str:
    rows = [
        (method, f"{count:,}", percent(count / found.methods.total()))
        for method, count in found.methods.most_common()
    ]
    return _section("methods", "Pairs by method", "", _table(("method", "pairs", "share"), rows))


def _settings(run: Run) -> str:
    declared = (*fields(InputOptions), *fields(AlignmentOptions))
    settings: Mapping[str, object] = {f.name: getattr(run.config, f.name) for f in declared}
    rows = [
        (name, _setting(value))
        for name, value in settings.items()
        if value is not None and value is not False and value != ()
    ]
    return _section("settings", "Settings", "", _table(("option", "value"), rows, words=2))


def _setting(value: object) -> object:
    if isinstance(value, tuple):
        return ", ".join(value)
    return f"{value:.15g}" if isinstance(value, float) else value


def _section(name: str, title: str, note: str, body: str) -> str:
    return f'<section id="{name}">\n<h2>{title}</h2>\n<p>{note}</p>\n{body}\n</section>\n'


def _table(heading: Sequence[str], rows: Iterable[Sequence[object]], words: int = 1) -> str:
    """The first `words` columns are set to the left, and the rest as numbers."""

    def line(tag: str, cells: Sequence[object]) -> str:
        kinds = [tag] * words + [f'{tag} class="number"'] * (len(cells) - words)
        marked = (f"<{kind}>{_text(cell)}</{tag}>" for kind, cell in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(marked)}</tr>\n"

    return f"<table>\n{line('th', heading)}{''.join(line('td', row) for row in rows)}</table>"


def _image(svg: bytes, description: str) -> str:
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{b64encode(svg).decode()}">'


def _text(value: object) -> str:
    return escape(printable(value, _CELL_LENGTH))
