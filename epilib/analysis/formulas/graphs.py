"""The little graph theory that the analyses share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from sympy.utilities.iterables import strongly_connected_components

Node = TypeVar("Node")


def components(nodes: Sequence[Node], edges: Mapping[Node, Iterable[Node]]) -> list[list[Node]]:
    """The strongly connected components, each in the nodes' order and after all that it has an edge to."""
    place = {node: k for k, node in enumerate(nodes)}
    pairs = sorted((place[a], place[b]) for a in nodes for b in edges.get(a, ()) if b in place)
    found = strongly_connected_components((list(range(len(nodes))), pairs))
    return [[nodes[k] for k in sorted(component)] for component in found]


def reachable(starts: Iterable[Node], edges: Mapping[Node, Iterable[Node]]) -> set[Node]:
    seen = set(starts)
    stack = list(seen)
    while stack:
        new = set(edges.get(stack.pop(), ())) - seen
        seen |= new
        stack += new
    return seen
