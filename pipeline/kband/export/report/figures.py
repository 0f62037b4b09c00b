"""The report's charts, each as an SVG document."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator, StrMethodFormatter
from scipy.cluster.hierarchy import dendrogram, linkage

from kband.base.arrays import Floats
from kband.export.report.survey import Column, Survey

MOST_LABELS = 50

_INK, _ACCENT, _MISSING = "#33404d", "#2a6f97", "#e3e6ea"
_ROUND = [1, 2, 5, 10]
_COUNT = StrMethodFormatter("{x:,.0f}")


def distribution(survey: Survey) -> bytes:
    """A histogram of the charted column."""
    with _drawing(5.2, 3.0) as (figure, svg):
        axes = figure.subplots()
        counts = np.sum(list(survey.counts_by_k.values()), axis=0)
        axes.stairs(counts, survey.edges, fill=True, color=_ACCENT)
        axes.set(xlim=survey.edges[[0, -1]], xlabel=survey.column, ylabel="pairs")
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=_ROUND, integer=True))
        if counts.max() > counts.sum() / 2:
            # Among unrelated sequences, the few related pairs would be too low to see.
            axes.set(yscale="log", ylim=(0.5, None), ylabel="pairs (log scale)")
        axes.yaxis.set(major_formatter=_COUNT, minor_locator=NullLocator())
        _in_units(axes.xaxis, survey.column)
    return svg.getvalue()


def k_against_value(survey: Survey) -> bytes:
    """The pairs at each k and in each bin of the charted column."""
    with _drawing(5.2, 3.0) as (figure, svg):
        axes = figure.subplots()
        counts = np.ma.masked_equal(list(survey.counts_by_k.values()), 0)
        mesh = axes.pcolormesh(
            survey.edges,
            np.arange(len(counts) + 1) - 0.5,
            counts,
            norm=LogNorm(1, max(10, counts.max())),
            cmap=LinearSegmentedColormap.from_list("pairs", ["#d3e5f0", _ACCENT, "#0b2536"]),
            rasterized=True,
        )
        axes.set_yticks(range(len(counts)), [f"{k:,}" for k in survey.counts_by_k])
        axes.set(xlabel=survey.column, ylabel="k")
        _in_units(axes.xaxis, survey.column)
        bar = figure.colorbar(mesh, label="pairs", format=_COUNT)
        bar.minorticks_off()
    return svg.getvalue()


def heat_map(values: Floats, labels: list[str], column: Column) -> bytes:
    """A symmetric matrix in the order of its average-linkage tree, with the tree beside it."""
    pairs = values[np.triu_indices_from(values, 1)]
    low, high = np.nanmin(pairs), np.nanmax(pairs)
    tree = linkage(high - np.nan_to_num(pairs, nan=low), "average", optimal_ordering=True)
    branches = dendrogram(tree, no_plot=True)
    order = branches["leaves"]
    labelled = len(order) <= MOST_LABELS

    with _drawing(7.6, 6.6) as (figure, svg):
        beside, axes = figure.subplots(1, 2, width_ratios=[1, 6], sharey=True)
        _draw_tree(beside, branches["dcoord"], branches["icoord"])
        image = axes.imshow(
            values[np.ix_(order, order)],
            cmap=matplotlib.colormaps["viridis"].with_extremes(bad=_MISSING),
            vmin=min(low, high - 0.01),
            vmax=high,
            aspect="auto",
            interpolation="none",
        )
        axes.set(xticks=[], frame_on=False)
        axes.set_yticks(range(len(order)), [labels[leaf] for leaf in order])
        axes.tick_params(left=False, labelleft=False, labelright=labelled, labelsize=7)
        bar = figure.colorbar(image, ax=axes, label=column, shrink=0.5)
        _in_units(bar.ax.yaxis, column)
    return svg.getvalue()


def _draw_tree(axes: Axes, heights: list[list[float]], places: list[list[float]]) -> None:
    # SciPy puts leaf i at 10 i + 5.
    axes.plot(np.transpose(heights), (np.transpose(places) - 5) / 10, color=_INK, linewidth=0.5)
    axes.invert_xaxis()
    axes.margins(x=0.01)
    axes.set_axis_off()


def _in_units(axis: Axis, column: Column) -> None:
    axis.set_major_locator(MaxNLocator(6, steps=_ROUND))
    if column == "identity":
        axis.set_major_formatter(lambda value, _: f"{100 * value:.4g}%")


@contextmanager
def _drawing(width: float, height: float) -> Iterator[tuple[Figure, io.BytesIO]]:
    style: dict[Any, Any] = {
        "axes.edgecolor": _INK,
        "axes.linewidth": 0.6,
        "axes.spines.right": False,
        "axes.spines.top": False,
        "font.size": 9,
        "savefig.dpi": 200,
        "svg.fonttype": "none",  # The browser sets the text, in any script.
        "svg.hashsalt": "kband",  # The same run gives the same page.
        "text.parse_math": False,  # An id may hold dollar signs.
        "text.usetex": False,
    }
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure, svg = Figure((width, height), layout="constrained"), io.BytesIO()
        yield figure, svg
        figure.savefig(svg, format="svg", metadata={"Date": None})
