"""Counting and listing the paths in the graph of a pair's optimal alignments."""

import heapq
from collections.abc import Iterator

from kband._kernels import OnePair

Node = tuple[int, int, int]
"""A row, a column, and the move into that cell."""

_START = 0


def count_paths(graph: OnePair) -> int:
    """From the ends backwards, each node adds its count to those of the nodes before it."""
    ways = dict.fromkeys(graph.ends(), 1)
    last_first = sorted((-i, -j, move) for i, j, move in ways)
    total = 0
    while last_first:
        i, j, move = heapq.heappop(last_first)
        count = ways.pop(node := (-i, -j, move))
        if move == _START:
            total += count
        for earlier in graph.before(node):
            if earlier not in ways:
                heapq.heappush(last_first, (-earlier[0], -earlier[1], earlier[2]))
            ways[earlier] = ways.get(earlier, 0) + count
    return total


def each_path(graph: OnePair) -> Iterator[list[Node]]:
    """Depth first, each from its end to its start.

    The graph leaves out paths that only lengthen another at no cost, so some nodes lead to no
    start. Each of those is tried only once.
    """
    nodes: list[Node] = []
    choices = [iter(graph.ends())]
    barren: set[Node] = set()
    fruitful = 0  # how many of the nodes have led to a start
    while choices:
        node = next((node for node in choices[-1] if node not in barren), None)
        if node is None:
            choices.pop()
            barren.update(nodes[max(fruitful, len(nodes) - 1) :])
            del nodes[-1:]
            fruitful = min(fruitful, len(nodes))
        elif node[2] == _START:
            fruitful = len(nodes)
            yield [*nodes, node]
        else:
            nodes.append(node)
            choices.append(iter(graph.before(node)))
