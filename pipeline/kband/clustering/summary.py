"""What a clustering says on standard error."""

from kband.base.quantities import duration
from kband.base.text import counted
from kband.clustering.checkpoint import Checkpoint
from kband.clustering.clusters import Clusters
from kband.clustering.loading import Loaded
from kband.clustering.outputs import Outputs
from kband.clustering.request import Request
from kband.clustering.thresholds import cuts_of
from kband.config.clustering import Order
from kband.execute.summary import labelled

_ORDERS = {"abundance": "by abundance", "length": "by length", "input": "in input order"}


def opening_lines(
    request: Request, loaded: Loaded, order: Order, checkpoint: Checkpoint
) -> list[str]:
    """What is clustered, and how."""
    limits = ", ".join(each.described(cut) for each, cut in cuts_of(request.config).items())
    lines = [
        labelled("Input", f"{counted(len(loaded.inputs.queries), 'sequence')}, {_ORDERS[order]}"),
        labelled("Scoring", loaded.scoring.describe()),
        labelled("Linkage", f"{request.options.linkage}; {limits}"),
    ]
    return lines + [labelled("Resuming", f"from {checkpoint.folder}")] * checkpoint.resumed


def closing_lines(clusters: Clusters, outputs: Outputs, seconds: float) -> list[str]:
    """What was found, and where it is."""
    sizes = clusters.sizes
    found = (
        f"{len(sizes):,} in {duration(seconds)}: {counted(int((sizes == 1).sum()), 'singleton')}, "
        f"and the largest has {counted(int(sizes.max(initial=0)), 'sequence')}"
    )
    files = {"rows": outputs.table, "centroids": outputs.centroids}
    places = ", ".join(
        f"{what} in {'standard output' if str(path) == '-' else path}"
        for what, path in files.items()
        if path
    )
    return [labelled("Clusters", found)] + [labelled("Results", places)] * bool(places)
