"""Inputs held in memory, for calls from Python."""

from kband.config.inputs import InputOptions
from kband.read.objects import read_objects, source_name
from kband.store.buffers import MemoryBuffers
from kband.store.gather import Source, gather
from kband.store.inputs import Inputs


def collect_inputs(
    query: object, target: object | None = None, options: InputOptions | None = None
) -> Inputs:
    """Read paths or Python objects. `options` gives the pairs and columns, not the paths."""
    settings = options or InputOptions()

    def source(given: object, argument: str) -> Source:
        name = source_name(given, argument)
        return Source(name, read_objects(given, name, settings))

    buffers = MemoryBuffers()
    targets = None if target is None else source(target, "targets")
    queries = source(query, "sequences" if targets is None else "queries")
    return gather(queries, targets, settings, buffers).inputs(buffers)
